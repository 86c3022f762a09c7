import type { Column, View, ViewTable } from './view.js';

const column = (title: string, from: string | string[], more?: Partial<Column>): Column => ({
  title,
  from: [from].flat(),
  ...more,
});

const PROTOCOL = '/ietf-routing:routing/control-plane-protocols/control-plane-protocol';
const INTERFACE = '/ietf-interfaces:interfaces/interface';

const bfdTable = (title: string, list: string, name: Column[]): ViewTable => ({
  title,
  list: `${PROTOCOL}/bfd/${list}`,
  name,
  state: column('State', 'session-running/local-state'),
  reason: column('Diagnostic', 'session-running/local-diagnostic', { words: { none: '' } }),
  details: [
    column('Since', ['session-statistics/last-up-time', 'session-statistics/last-down-time'], {
      pick: 'latest',
      as: 'time',
    }),
    column('Sends', 'session-running/negotiated-tx-interval', { as: 'microseconds' }),
    column('Detects', 'session-running/detection-time', { as: 'microseconds' }),
    column('Downs', 'session-statistics/down-count'),
  ],
});

const vrrpTable = (family: 'ipv4' | 'ipv6'): ViewTable => ({
  title: `VRRP groups, IPv${family.at(-1)}`,
  list: `${INTERFACE}/${family}/vrrp/vrrp-instance`,
  name: [column('Interface', '../../../name'), column('Group', 'vrid')],
  state: column('State', 'state', { as: 'name' }),
  reason: column('Fault', 'fault'),
  details: [
    column('Addresses', `virtual-${family}-addresses/virtual-${family}-address/${family}-address`),
    column('Priority', ['effective-priority', 'priority'], { pick: 'first' }),
    column('Master', 'master-address'),
    column('Times master', 'statistics/master-transitions'),
  ],
});

const nextHop = (...leaves: string[]) =>
  leaves.flatMap((leaf) => [`next-hop/${leaf}`, `next-hop/next-hop-list/next-hop/${leaf}`]);

const NEXT_HOP = [
  column('Next hop', nextHop('next-hop-address', 'address', 'special-next-hop')),
  column('Interface', nextHop('outgoing-interface')),
];

const staticRoutes = (family: 'ipv4' | 'ipv6'): ViewTable => ({
  title: `Static routes, IPv${family.at(-1)}`,
  list: `${PROTOCOL}/static-routes/${family}/route`,
  name: [column('Destination', 'destination-prefix')],
  state: column('State', 'active', { words: { true: 'active', false: 'overridden' } }),
  reason: column('Overridden by', 'overridden-by/source-protocol', { as: 'name' }),
  details: [...NEXT_HOP, column('Next hop state', nextHop('state'))],
});

/** `at` leads from an entry to what its user plane reports. */
const subscribers = (title: string, list: string, at: string): ViewTable => ({
  title,
  list,
  name: [column('Subscriber', 'id')],
  state: column('State', [`${at}status`, 'placement/sync'], { pick: 'first' }),
  reason: column('Reason', [`${at}reason`, 'placement/reason'], { pick: 'first' }),
  details: [
    column('User plane', 'placement/user-plane'),
    column('Interface', 'interface'),
    column('MAC address', 'mac-address'),
    column('Addresses', ['ipv4/address', 'ipv6/address', 'ipv6/delegated-prefix']),
    column('In', `${at}statistics/ingress-bytes`, { as: 'bytes' }),
    column('Out', `${at}statistics/egress-bytes`, { as: 'bytes' }),
  ],
});

const SIGN_ON = '/yangway-bng-sign-on:sign-on';

const SIGN_ON_TABLES: readonly ViewTable[] = [
  {
    title: 'Subscriber groups',
    list: `${SIGN_ON}/group`,
    name: [column('Group', 'name')],
    state: column('State', 'state/serving', {
      words: { primary: 'up', standby: 'up', none: 'down' },
    }),
    reason: column('Reason', 'state/reason'),
    details: [
      column('Served by', 'state/serving', { words: { none: '' } }),
      column('Sessions', 'state/sessions'),
      column('Last failure', 'state/last-failure'),
    ],
  },
  {
    title: 'RADIUS servers',
    list: `${SIGN_ON}/radius/server`,
    name: [column('Server', 'name')],
    state: column('State', 'state/authentication', { words: { alive: 'up', dead: 'down' } }),
    details: [
      column('Address', 'address'),
      column('Accounting', 'state/accounting', { words: { alive: 'up', dead: 'down' } }),
      column('Requests', 'state/requests'),
      column('Timeouts', 'state/timeouts'),
    ],
  },
  {
    title: 'Address pools',
    list: `${SIGN_ON}/pool`,
    name: [column('Pool', 'name')],
    details: [
      column('Prefix', 'prefix'),
      column('Used', 'state/used'),
      column('Size', 'state/size'),
    ],
  },
  {
    // It has no state of its own, so that a summary need not read every session: its group tells.
    title: 'Sessions',
    list: `${SIGN_ON}/session`,
    name: [column('Session', 'id')],
    details: [
      column('Status', 'status'),
      column('User', 'username'),
      column('Group', 'group'),
      column('Access', 'access-type'),
      column('VLANs', ['outer-vlan-id', 'inner-vlan-id']),
      column('Addresses', ['ipv4-address', 'ipv6-address', 'link-prefix', 'delegated-prefix']),
      column('Since', 'start-time', { as: 'time' }),
      column('In', 'ingress-bytes', { as: 'bytes' }),
      column('Out', 'egress-bytes', { as: 'bytes' }),
    ],
  },
];

/** An adapter that is `off` was not asked for. */
export const ADAPTERS: ViewTable = {
  title: 'Adapters',
  list: '/yangway-agent:agent/adapter',
  name: [column('Adapter', 'name')],
  state: column('State', 'status'),
  reason: column('Reason', 'reason'),
  details: [],
};

export const VIEWS: readonly View[] = [
  {
    name: 'arp',
    description: 'ARP entries',
    adapters: ['arp'],
    tables: [
      {
        title: 'ARP entries',
        list: '/ietf-arp:arp/arp-tables/arp-table',
        name: [column('Address', 'ip-address')],
        details: [
          column('MAC address', 'mac-address'),
          column('Interface', 'if-name'),
          column('VRF', 'vrf-name'),
          column('Expires (min)', 'expire-time'),
        ],
      },
    ],
  },
  {
    name: 'bfd',
    description: 'BFD sessions',
    adapters: ['bfd'],
    tables: [
      bfdTable('BFD sessions, single-hop', 'ip-sh/sessions/session', [
        column('Peer', 'dest-addr'),
        column('Interface', 'interface'),
      ]),
      bfdTable('BFD sessions, multihop', 'ip-mh/session-groups/session-group/sessions', [
        column('Peer', '../dest-addr'),
        column('From', '../source-addr'),
      ]),
      bfdTable('BFD sessions, MPLS', 'mpls/session-groups/session-group/sessions', [
        column('FEC', '../mpls-fec'),
      ]),
    ],
  },
  {
    name: 'interfaces',
    description: 'interfaces',
    adapters: ['interfaces'],
    tables: [
      {
        title: 'Interfaces',
        list: INTERFACE,
        name: [column('Interface', 'name')],
        state: column('State', 'oper-status'),
        excuse: column('', ['admin-status', 'enabled'], {
          pick: 'first',
          words: { up: '', testing: '', true: '', down: 'disabled', false: 'disabled' },
        }),
        details: [
          column('Addresses', ['ipv4/address', 'ipv6/address'], { as: 'prefix' }),
          column('MAC address', 'phys-address'),
          column('In', 'statistics/in-octets', { as: 'bytes' }),
          column('Out', 'statistics/out-octets', { as: 'bytes' }),
          column('Errors', ['statistics/in-errors', 'statistics/out-errors'], { as: 'sum' }),
          column('Description', 'description'),
        ],
      },
    ],
  },
  {
    name: 'routes',
    description: 'routes',
    adapters: ['routing'],
    tables: [
      {
        title: 'Routes',
        list: '/ietf-routing:routing/ribs/rib/routes/route',
        name: [column('Destination', 'destination-prefix'), column('From', 'source-prefix')],
        details: [
          ...NEXT_HOP,
          column('Protocol', 'source-protocol', { as: 'name' }),
          column('Preference', 'route-preference'),
          column('Active', 'active', { words: { '': 'yes' } }),
          column('RIB', '../../name'),
        ],
      },
      staticRoutes('ipv4'),
      staticRoutes('ipv6'),
    ],
  },
  {
    name: 'sessions',
    description: 'sessions of subscribers who have signed on',
    adapters: ['bng-sign-on'],
    tables: SIGN_ON_TABLES,
  },
  {
    name: 'subscribers',
    description: 'subscribers',
    adapters: ['bng-user-plane', 'bng-control-plane', 'bng-sign-on'],
    tables: [
      {
        title: 'Subscribers who signed on',
        list: '/yangway-bng-sign-on:sign-on/session',
        name: [column('Session', 'id')],
        state: column('State', 'status'),
        details: [
          column('User', 'username'),
          column('Access', 'access-type'),
          column('MAC address', 'mac-address'),
          column('Addresses', ['ipv4-address', 'ipv6-address', 'delegated-prefix']),
          column('User plane', 'user-plane'),
          column('Since', 'start-time', { as: 'time' }),
          column('In', 'ingress-bytes', { as: 'bytes' }),
          column('Out', 'egress-bytes', { as: 'bytes' }),
        ],
      },
      subscribers('Subscribers of this user plane', '/yangway-bng-user-plane:user-plane/user', ''),
      subscribers(
        'Subscribers of this control plane',
        '/yangway-bng-control-plane:control-plane/subscriber',
        'forwarding/',
      ),
      {
        title: 'User planes',
        list: '/yangway-bng-control-plane:control-plane/user-plane',
        name: [column('User plane', 'name')],
        state: column('State', 'state/status'),
        reason: column('Reason', 'state/reason'),
        details: [
          column('Subscribers', 'state/subscribers'),
          column('Since', 'state/last-change', { as: 'time' }),
        ],
      },
    ],
  },
  {
    name: 'vrrp',
    description: 'VRRP groups',
    adapters: ['vrrp'],
    tables: [vrrpTable('ipv4'), vrrpTable('ipv6')],
  },
];
