<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>lan0</name>
    <description>To the office switch</description>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
    <ipv4 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <forwarding>true</forwarding>
      <mtu>1400</mtu>
      <address>
        <ip>192.0.2.1</ip>
        <prefix-length>24</prefix-length>
      </address>
      <neighbor>
        <ip>192.0.2.7</ip>
        <link-layer-address>00:00:5e:00:53:07</link-layer-address>
      </neighbor>
    </ipv4>
    <ipv6 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <address>
        <ip>2001:db8::1</ip>
        <prefix-length>64</prefix-length>
      </address>
    </ipv6>
  </interface>
</interfaces>
