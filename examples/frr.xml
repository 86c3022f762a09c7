<frr xmlns="urn:yangway:frr">
  <bfd>true</bfd>
</frr>
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>lan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
  </interface>
</interfaces>
<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <control-plane-protocols>
    <control-plane-protocol>
      <type xmlns:bfd-types="urn:ietf:params:xml:ns:yang:ietf-bfd-types">bfd-types:bfdv1</type>
      <name>main</name>
      <bfd xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd">
        <ip-sh xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-ip-sh">
          <sessions>
            <session>
              <interface>lan0</interface>
              <dest-addr>192.0.2.2</dest-addr>
              <local-multiplier>10</local-multiplier>
              <min-interval>100000</min-interval>
            </session>
          </sessions>
        </ip-sh>
      </bfd>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
<bgp xmlns="urn:yangway:bgp">
  <as>64496</as>
  <router-id>192.0.2.1</router-id>
  <neighbor>
    <address>192.0.2.2</address>
    <peer-as>64497</peer-as>
    <connect-retry-interval>2</connect-retry-interval>
    <bfd>
      <enabled>true</enabled>
      <local-multiplier>10</local-multiplier>
      <min-interval>100000</min-interval>
    </bfd>
  </neighbor>
</bgp>
