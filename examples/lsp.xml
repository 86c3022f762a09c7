<lsps xmlns="urn:yangway:lsp">
  <ingress>
    <fec>198.51.100.2/32</fec>
    <label>16002</label>
    <next-hop>192.0.2.2</next-hop>
    <source-addr>192.0.2.1</source-addr>
  </ingress>
</lsps>
<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <control-plane-protocols>
    <control-plane-protocol>
      <type xmlns:bfd-types="urn:ietf:params:xml:ns:yang:ietf-bfd-types">bfd-types:bfdv1</type>
      <name>main</name>
      <bfd xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd">
        <mpls xmlns="urn:ietf:params:xml:ns:yang:ietf-bfd-mpls">
          <session-groups>
            <session-group>
              <mpls-fec>198.51.100.2/32</mpls-fec>
              <local-multiplier>10</local-multiplier>
              <min-interval>300000</min-interval>
            </session-group>
          </session-groups>
        </mpls>
      </bfd>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
