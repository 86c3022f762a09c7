/**
 * The modules in yang/modules that the agent implements, each with the features that work. The
 * others there are only imported.
 */
export const SHIPPED_MODULES: Readonly<Record<string, readonly string[]>> = {
  'iana-if-type': [],
  'ietf-arp': [],
  'ietf-datastores': [],
  'ietf-interfaces': ['if-mib', 'pre-provisioning'],
  'ietf-ip': ['ipv6-privacy-autoconf'],
  'ietf-netconf': [
    'writable-running',
    'candidate',
    'confirmed-commit',
    'rollback-on-error',
    'validate',
    'xpath',
  ],
  'ietf-netconf-monitoring': [],
  'ietf-netconf-nmda': ['origin', 'with-defaults'],
  'ietf-netconf-with-defaults': [],
  'ietf-origin': [],
  'ietf-restconf': [],
  'ietf-restconf-monitoring': [],
  'ietf-yang-library': [],
  'ietf-yang-patch': [],
  'yangway-agent': [],
  'yangway-arp': [],
  'yangway-history': [],
  'yangway-interfaces': [],
};
