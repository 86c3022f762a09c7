<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>lan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
  </interface>
</interfaces>
<key-chains xmlns="urn:ietf:params:xml:ns:yang:ietf-key-chain">
  <key-chain>
    <name>lan</name>
    <key>
      <key-id>1</key-id>
      <crypto-algorithm>sha-1</crypto-algorithm>
      <key-string>
        <keystring>replace this key</keystring>
      </key-string>
    </key>
  </key-chain>
</key-chains>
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
              <min-interval>100000</min-interval>
              <authentication>
                <key-chain>lan</key-chain>
                <meticulous>true</meticulous>
              </authentication>
            </session>
            <session>
              <interface>lan0</interface>
              <dest-addr>2001:db8::3</dest-addr>
              <min-interval>100000</min-interval>
            </session>
          </sessions>
        </ip-sh>
      </bfd>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
