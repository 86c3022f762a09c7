<sbfd xmlns="urn:yangway:sbfd">
  <reflector>
    <discriminator>
      <value>1</value>
    </discriminator>
    <allowed-source>10.0.0.0/16</allowed-source>
    <allowed-source>2001:db8::/32</allowed-source>
  </reflector>
  <initiator>
    <name>far-end</name>
    <dest-addr>10.0.3.2</dest-addr>
    <remote-discriminator>5</remote-discriminator>
    <desired-min-tx-interval>100000</desired-min-tx-interval>
    <local-multiplier>10</local-multiplier>
  </initiator>
</sbfd>
