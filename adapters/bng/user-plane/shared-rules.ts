// The chains that static users and sessions have alike. `links` is a name or a set, as nft(8) has them.
import type { Settings } from './model.js';

export type OpenPorts = Partial<Pick<Settings, 'open-tcp-port' | 'open-udp-port'>>;

const DHCP_PORTS = [67, 547];

/** What subscribers reach of the user plane itself. Its own connections to them get their answers. */
export function localRules(links: string, open: OpenPorts = {}): string[] {
  const { 'open-tcp-port': tcp = [], 'open-udp-port': udp = [] } = open;
  return [
    'type filter hook input priority -10',
    `iifname != ${links} accept`,
    'meta l4proto { icmp, ipv6-icmp } accept',
    'tcp flags & (syn | ack) != syn accept',
    ...(tcp.length > 0 ? [`tcp dport { ${tcp.join(', ')} } accept`] : []),
    `udp dport { ${[...new Set([...DHCP_PORTS, ...udp])].join(', ')} } accept`,
    'drop',
  ];
}

export const clampingRules = (links: string): string[] => [
  'type filter hook forward priority -150',
  ...['iifname', 'oifname'].map(
    (way) => `${way} ${links} tcp flags & syn == syn tcp option maxseg size set rt mtu`,
  ),
];
