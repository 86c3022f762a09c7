<sbfd xmlns="urn:yangway:sbfd">
  <reflector/>
</sbfd>
<path-trace xmlns="urn:yangway:path-trace">
  <on-failure>
    <session-type>sbfd</session-type>
    <session-type>multihop</session-type>
  </on-failure>
</path-trace>
