<!-- For the option ext-data: each network instance has routing of its own, over its own interfaces. -->
<schema-mounts xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-schema-mount">
  <namespace>
    <prefix>if</prefix>
    <uri>urn:ietf:params:xml:ns:yang:ietf-interfaces</uri>
  </namespace>
  <namespace>
    <prefix>ni</prefix>
    <uri>urn:ietf:params:xml:ns:yang:ietf-network-instance</uri>
  </namespace>
  <mount-point>
    <module>ietf-network-instance</module>
    <label>vrf-root</label>
    <shared-schema>
      <parent-reference>/if:interfaces/if:interface[ni:bind-ni-name = current()/../ni:name]/if:name</parent-reference>
      <parent-reference>/if:interfaces/if:interface[ni:bind-ni-name = current()/../ni:name]/if:type</parent-reference>
    </shared-schema>
  </mount-point>
</schema-mounts>
<yang-library xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library">
  <module-set>
    <name>vrf</name>
    <module>
      <name>ietf-routing</name>
      <revision>2018-03-13</revision>
      <namespace>urn:ietf:params:xml:ns:yang:ietf-routing</namespace>
    </module>
    <module>
      <name>ietf-ipv4-unicast-routing</name>
      <revision>2018-03-13</revision>
      <namespace>urn:ietf:params:xml:ns:yang:ietf-ipv4-unicast-routing</namespace>
    </module>
    <!-- yanglint needs the identities in what the parent references select. -->
    <module>
      <name>iana-if-type</name>
      <namespace>urn:ietf:params:xml:ns:yang:iana-if-type</namespace>
    </module>
  </module-set>
  <content-id>1</content-id>
</yang-library>
<modules-state xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library">
  <module-set-id>1</module-set-id>
</modules-state>
