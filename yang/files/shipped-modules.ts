// The modules in yang/modules that the agent implements, each with the features that work. The
// others there are only imported.
type FeaturesByModule = Readonly<Record<string, readonly string[]>>;

/** What the agent itself needs to speak its protocols. */
const PROTOCOL_MODULES: FeaturesByModule = {
  'ietf-datastores': [],
  'ietf-netconf': [
    'writable-running',
    'candidate',
    'confirmed-commit',
    'rollback-on-error',
    'validate',
    'xpath',
  ],
  'ietf-netconf-acm': [],
  'ietf-netconf-monitoring': [],
  'ietf-netconf-nmda': ['origin', 'with-defaults'],
  'ietf-netconf-notifications': [],
  'ietf-netconf-with-defaults': [],
  'ietf-origin': [],
  'ietf-restconf': [],
  'ietf-restconf-monitoring': [],
  'ietf-restconf-subscribed-notifications': [],
  'ietf-subscribed-notifications': ['encode-json', 'encode-xml', 'replay', 'subtree', 'xpath'],
  'ietf-yang-library': [],
  'ietf-yang-patch': [],
  'ietf-yang-push': ['on-change'],
  'nc-notifications': [],
  notifications: [],
  'yangway-agent': [],
  'yangway-history': [],
  'yangway-notifications': [],
  'yangway-protocols': [],
};

/** What adapters implement. A user's module of the same name replaces one of these. */
export const DEVICE_MODULES: FeaturesByModule = {
  'iana-if-type': [],
  'ietf-arp': [],
  'ietf-bfd': [],
  'ietf-bfd-ip-mh': [],
  'ietf-bfd-ip-sh': [],
  'ietf-bfd-mpls': [],
  'ietf-bfd-types': [
    'single-minimum-interval',
    'authentication',
    'demand-mode',
    'echo-mode',
    'client-base-cfg-parms',
  ],
  'ietf-interfaces': ['if-mib', 'pre-provisioning'],
  'ietf-ip': ['ipv6-privacy-autoconf'],
  'ietf-ipv4-unicast-routing': [],
  'ietf-ipv6-unicast-routing': [],
  'ietf-key-chain': [
    'hex-key-string',
    'accept-tolerance',
    'independent-send-accept-lifetime',
    'cleartext',
  ],
  'ietf-routing': [],
  'ietf-vrrp': ['validate-interval-errors', 'validate-address-list-errors'],
  'yangway-arp': [],
  'yangway-bfd': [],
  'yangway-bfd-optimized-auth': [],
  'yangway-bng': [],
  'yangway-bng-control-plane': [],
  'yangway-bng-user-plane': [],
  'yangway-interfaces': [],
  'yangway-path-trace': [],
  'yangway-lsp': [],
  'yangway-pce': [],
  'yangway-multihoming': [],
  'yangway-redundancy': [],
  'yangway-rib': [],
  'yangway-routing': [],
  'yangway-sbfd': [],
  'yangway-slice': [],
  'yangway-vrrp': [],
};

export const SHIPPED_MODULES: FeaturesByModule = { ...PROTOCOL_MODULES, ...DEVICE_MODULES };
