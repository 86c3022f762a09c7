<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>lan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
    <ipv4 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <address>
        <ip>192.0.2.1</ip>
        <prefix-length>24</prefix-length>
      </address>
    </ipv4>
  </interface>
</interfaces>
<arp xmlns="urn:ietf:params:xml:ns:yang:ietf-arp">
  <arp-static-tables>
    <arp-static-table>
      <vrf-name>__public__</vrf-name>
      <ip-address>192.0.2.2</ip-address>
      <mac-address>00:00:5e:00:53:02</mac-address>
      <if-name>lan0</if-name>
    </arp-static-table>
  </arp-static-tables>
  <arp-interfaces>
    <arp-interface>
      <if-name>lan0</if-name>
      <expire-time>1200</expire-time>
      <probe-interval>5</probe-interval>
      <probe-times>3</probe-times>
      <arp-if-limits>
        <arp-if-limit>
          <vlan-id>0</vlan-id>
          <limit-number>500</limit-number>
          <threshold-value>80</threshold-value>
        </arp-if-limit>
      </arp-if-limits>
    </arp-interface>
  </arp-interfaces>
</arp>
