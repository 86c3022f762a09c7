<key-chains xmlns="urn:ietf:params:xml:ns:yang:ietf-key-chain">
  <key-chain>
    <name>core</name>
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
        <ip-mh xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-ip-mh">
          <session-groups>
            <session-group>
              <source-addr>10.0.0.1</source-addr>
              <dest-addr>10.0.3.2</dest-addr>
              <rx-ttl>252</rx-ttl>
              <min-interval>100000</min-interval>
              <authentication>
                <key-chain>core</key-chain>
                <meticulous>true</meticulous>
                <optimized xmlns="urn:yangway:bfd-optimized-auth">
                  <interval>30</interval>
                </optimized>
              </authentication>
            </session-group>
          </session-groups>
        </ip-mh>
      </bfd>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
