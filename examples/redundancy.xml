<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
  <interface>
    <name>eth0</name>
    <type xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">ianaift:ethernetCsmacd</type>
  </interface>
</interfaces>
<redundancy xmlns="urn:yangway:redundancy">
  <local-node>node1</local-node>
  <failover>per-service</failover>
  <bfd>
    <interface>eth0</interface>
    <min-interval>100000</min-interval>
  </bfd>
  <node>
    <name>node1</name>
    <address>192.0.2.1</address>
  </node>
  <node>
    <name>node2</name>
    <address>192.0.2.2</address>
  </node>
  <service>
    <id>0</id>
    <primary>node1</primary>
    <backup>node2</backup>
    <interface>eth0</interface>
    <address>192.0.2.100</address>
  </service>
  <service>
    <id>1</id>
    <primary>node2</primary>
    <backup>node1</backup>
    <revertive>true</revertive>
    <interface>eth0</interface>
    <address>192.0.2.101</address>
  </service>
</redundancy>
