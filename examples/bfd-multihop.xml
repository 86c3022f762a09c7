<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <control-plane-protocols>
    <control-plane-protocol>
      <type xmlns:bfd-types="urn:ietf:params:xml:ns:yang:ietf-bfd-types">bfd-types:bfdv1</type>
      <name>main</name>
      <bfd xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd">
        <ip-mh xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-ip-mh">
          <session-groups>
            <session-group>
              <source-addr>192.0.2.1</source-addr>
              <dest-addr>198.51.100.1</dest-addr>
              <min-interval>300000</min-interval>
              <rx-ttl>250</rx-ttl>
              <passive xmlns="urn:yangway:bfd">true</passive>
            </session-group>
          </session-groups>
        </ip-mh>
      </bfd>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
