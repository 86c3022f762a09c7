<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <control-plane-protocols>
    <control-plane-protocol>
      <type xmlns:rt="urn:ietf:params:xml:ns:yang:ietf-routing">rt:static</type>
      <name>main</name>
      <static-routes>
        <ipv4 xmlns="urn:ietf:params:xml:ns:yang:ietf-ipv4-unicast-routing">
          <route>
            <destination-prefix>0.0.0.0/0</destination-prefix>
            <next-hop>
              <next-hop-list>
                <next-hop>
                  <index>fibre</index>
                  <outgoing-interface>wan0</outgoing-interface>
                  <next-hop-address>192.0.2.2</next-hop-address>
                  <bfd xmlns="urn:yangway:rib">
                    <min-interval>100000</min-interval>
                  </bfd>
                </next-hop>
                <next-hop>
                  <index>mobile</index>
                  <next-hop-address>203.0.113.1</next-hop-address>
                  <preference xmlns="urn:yangway:rib">10</preference>
                </next-hop>
              </next-hop-list>
            </next-hop>
          </route>
        </ipv4>
      </static-routes>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>wan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
  </interface>
</interfaces>
