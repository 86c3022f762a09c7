<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <control-plane-protocols>
    <control-plane-protocol>
      <type xmlns:bfd-types="urn:ietf:params:xml:ns:yang:ietf-bfd-types">bfd-types:bfdv1</type>
      <name>main</name>
      <bfd xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd">
        <ip-sh xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-ip-sh">
          <interfaces>
            <interface>eth0</interface>
            <unsolicited xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-unsolicited">
              <enabled>true</enabled>
            </unsolicited>
          </interfaces>
          <unsolicited xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-unsolicited">
            <min-interval>300000</min-interval>
          </unsolicited>
        </ip-sh>
      </bfd>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>eth0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
  </interface>
</interfaces>
