<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>lan0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
    <ipv4 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <forwarding>true</forwarding>
      <address>
        <ip>192.0.2.1</ip>
        <prefix-length>24</prefix-length>
      </address>
      <vrrp xmlns="urn:ietf:params:xml:ns:yang:ietf-vrrp">
        <vrrp-instance>
          <vrid>1</vrid>
          <version>vrrp-v3</version>
          <log-state-change>true</log-state-change>
          <priority>200</priority>
          <accept-mode>true</accept-mode>
          <virtual-ipv4-addresses>
            <virtual-ipv4-address>
              <ipv4-address>192.0.2.254</ipv4-address>
            </virtual-ipv4-address>
          </virtual-ipv4-addresses>
          <bfd xmlns="urn:yangway:vrrp">
            <point-to-point>
              <enabled>true</enabled>
              <min-interval>20000</min-interval>
            </point-to-point>
          </bfd>
        </vrrp-instance>
      </vrrp>
    </ipv4>
    <ipv6 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip">
      <forwarding>true</forwarding>
      <address>
        <ip>2001:db8::1</ip>
        <prefix-length>64</prefix-length>
      </address>
      <vrrp xmlns="urn:ietf:params:xml:ns:yang:ietf-vrrp">
        <vrrp-instance>
          <vrid>1</vrid>
          <version>vrrp-v3</version>
          <log-state-change>true</log-state-change>
          <priority>200</priority>
          <accept-mode>true</accept-mode>
          <virtual-ipv6-addresses>
            <virtual-ipv6-address>
              <ipv6-address>fe80::254</ipv6-address>
            </virtual-ipv6-address>
            <virtual-ipv6-address>
              <ipv6-address>2001:db8::254</ipv6-address>
            </virtual-ipv6-address>
          </virtual-ipv6-addresses>
          <bfd xmlns="urn:yangway:vrrp">
            <multipoint>
              <enabled>true</enabled>
              <desired-min-tx-interval>20000</desired-min-tx-interval>
            </multipoint>
          </bfd>
        </vrrp-instance>
      </vrrp>
    </ipv6>
  </interface>
</interfaces>
