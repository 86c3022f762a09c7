<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>lan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
    <ipv6 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <forwarding>true</forwarding>
    </ipv6>
  </interface>
  <interface>
    <name>wan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
    <ipv6 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <forwarding>true</forwarding>
      <address>
        <ip>2001:db8:a::2</ip>
        <prefix-length>64</prefix-length>
      </address>
    </ipv6>
  </interface>
  <interface>
    <name>wan1</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
    <ipv6 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <forwarding>true</forwarding>
      <address>
        <ip>2001:db8:b::2</ip>
        <prefix-length>64</prefix-length>
      </address>
    </ipv6>
  </interface>
</interfaces>
<multihoming xmlns="urn:yangway:multihoming">
  <provider>
    <name>a</name>
    <prefix>2001:db8:0:a000::/52</prefix>
    <preference>high</preference>
    <dns-server>2001:db8:0:5555::51</dns-server>
    <dns-search>a.example</dns-search>
  </provider>
  <provider>
    <name>b</name>
    <prefix>2001:db8:0:b000::/52</prefix>
    <preference>low</preference>
  </provider>
  <provider>
    <name>site</name>
    <prefix>fd00:db8:1::/48</prefix>
  </provider>
  <uplink>
    <name>fibre</name>
    <provider>a</provider>
    <interface>wan0</interface>
    <next-hop-address>2001:db8:a::1</next-hop-address>
    <bfd>
      <min-interval>300000</min-interval>
    </bfd>
  </uplink>
  <uplink>
    <name>cable</name>
    <provider>b</provider>
    <interface>wan1</interface>
    <next-hop-address>2001:db8:b::1</next-hop-address>
    <destination>::/0</destination>
    <destination>2001:db8:0:6666::/64</destination>
  </uplink>
  <lan>
    <interface>lan0</interface>
    <subnet>
      <provider>a</provider>
      <prefix>2001:db8:0:a010::/64</prefix>
    </subnet>
    <subnet>
      <provider>b</provider>
      <prefix>2001:db8:0:b010::/64</prefix>
    </subnet>
    <subnet>
      <provider>site</provider>
      <prefix>fd00:db8:1:10::/64</prefix>
    </subnet>
  </lan>
</multihoming>
