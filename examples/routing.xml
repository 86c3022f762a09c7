<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>eth0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
  </interface>
</interfaces>
<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <control-plane-protocols>
    <control-plane-protocol>
      <type xmlns:rt="urn:ietf:params:xml:ns:yang:ietf-routing">rt:static</type>
      <name>main</name>
      <static-routes>
        <ipv4 xmlns="urn:ietf:params:xml:ns:yang:ietf-ipv4-unicast-routing">
          <route>
            <destination-prefix>198.51.100.0/24</destination-prefix>
            <next-hop>
              <next-hop-address>192.0.2.2</next-hop-address>
            </next-hop>
          </route>
          <route>
            <destination-prefix>203.0.113.0/24</destination-prefix>
            <next-hop>
              <special-next-hop>blackhole</special-next-hop>
            </next-hop>
          </route>
        </ipv4>
        <ipv6 xmlns="urn:ietf:params:xml:ns:yang:ietf-ipv6-unicast-routing">
          <route>
            <destination-prefix>2001:db8:7::/48</destination-prefix>
            <next-hop>
              <outgoing-interface>eth0</outgoing-interface>
              <next-hop-address>fe80::2</next-hop-address>
            </next-hop>
          </route>
        </ipv6>
      </static-routes>
    </control-plane-protocol>
  </control-plane-protocols>
</routing>
