// The chains, in the language of nft(8). A packet's mark carries its user's slot from one lookup to
// the next, and is cleared afterwards.
import { formatIp, type IpFamily } from '../../system/linux/addresses.js';
import {
  type BngSet,
  buckets,
  COUNTERS,
  type Direction,
  DIRECTIONS,
  FAMILIES,
  IPV6_LENGTHS,
  ON_DETOUR,
  TABLE,
  type TableFamily,
  type Trigger,
  TRIGGERS,
  userMap,
} from './sets.js';
import type { Settings } from './model.js';
import { clampingRules, localRules, type OpenPorts } from './shared-rules.js';

export const LOG_GROUP = 8830;

/** Before connection tracking on the way in, and after address translation on the way out. */
const PRIORITY = { ingress: -300, egress: 300 };
const HEADER = { ipv4: 'ip', ipv6: 'ip6' };
const DSCPS = Array.from({ length: 64 }, (_, dscp) => dscp);
const DISCOVERY = 'icmpv6 type { nd-router-solicit, nd-neighbor-solicit, nd-neighbor-advert }';
const ON_LINK = 'ip6 daddr { fe80::/10, ff02::/16 }';

/** All that the rules depend on. */
export interface Layout {
  readonly sets: ReadonlySet<BngSet>;
  readonly settings: OpenPorts & Pick<Settings, 'marked-down-dscp'>;
}

/** Both tables, without elements. Declaring a set that is there already leaves it as it is. */
export function tablesFor(layout: Layout): string {
  const table = (family: TableFamily, chains: string[]) => {
    const sets = [...layout.sets].filter((set) => set.family === family).map(declaration);
    return `table ${family} ${TABLE} {\n${[...sets, REPORT_BUDGET, ...chains].join('\n')}\n}\n`;
  };
  return table('inet', ipChains(layout)) + table('arp', arpChains());
}

/** Every element brings its own limit, but nft(8) wants one of the same kind on the set. */
const STATEMENT = { counters: 'counter;', limits: 'limit rate 1 bytes/second burst 1 bytes;' };

function declaration({ set, key, holds }: BngSet): string {
  const type = `type ${key.join(' . ')}`;
  if (holds === 'slots') return `map ${set} { ${type} : mark; }`;
  return `set ${set} { ${type}; ${holds ? STATEMENT[holds] : ''} }`;
}

const chain = (name: string, rules: string[]) => `chain ${name} {\n  ${rules.join('\n  ')}\n}`;

const ipChains = (layout: Layout) => [
  ...TRIGGERS.map(reportChain),
  chain(
    'mark-down',
    FAMILIES.map((family) => `${HEADER[family]} dscp set ${layout.settings['marked-down-dscp']}`),
  ),
  ...DIRECTIONS.flatMap((direction) => meterChains(direction, layout)),
  chain('from-known-user', [
    `${DISCOVERY} ${ON_LINK} meta mark set 0 accept`,
    'goto ingress-meter',
  ]),
  chain('from-user', [
    'icmpv6 type { nd-router-advert, nd-redirect } drop',
    ...lookups('ingress', layout).map((lookup) => `${lookup} goto from-known-user`),
    `ip6 saddr { ::, fe80::/10 } ${ON_LINK} iifname . ether saddr @ipv6-hosts goto from-link-local`,
    // RFC 4861 7.3.3: a probe of a global gateway goes to that address.
    `ip6 saddr fe80::/10 ${DISCOVERY} ip6 hoplimit 255 iifname . ether saddr @ipv6-hosts accept`,
    'ip saddr 0.0.0.0 ip daddr 255.255.255.255 udp dport 67 iifname . ether saddr @ipv4-hosts accept',
    'meta nfproto ipv4 goto report-ipv4',
    `${DISCOVERY} goto report-nd`,
    'goto report-ipv6',
  ]),
  chain('from-link-local', ['meta l4proto ipv6-icmp accept', 'udp dport 547 accept', 'drop']),
  chain('to-user', [
    // Users on one interface must not be sent to each other, past the meters.
    'icmp type redirect drop',
    'icmpv6 type nd-redirect drop',
    `${DISCOVERY} ip6 hoplimit 255 accept`,
    ...lookups('egress', layout).map((lookup) => `${lookup} goto egress-meter`),
    `${ON_LINK} accept`,
    'ip daddr { 224.0.0.0/24, 255.255.255.255 } accept',
    'drop',
  ]),
  chain('prerouting', [
    `type filter hook prerouting priority ${PRIORITY.ingress}`,
    'iifname @ports goto from-user',
  ]),
  chain('input', localRules('@ports', layout.settings)),
  ...(layout.sets.has(ON_DETOUR) ? [chain('forward', clampingRules('@ports'))] : []),
  chain('postrouting', [
    `type filter hook postrouting priority ${PRIORITY.egress}`,
    'oifname @ports goto to-user',
  ]),
];

const arpChains = () => [
  reportChain('ipv4'),
  chain('input', [
    'type filter hook input priority -100',
    'iifname != @ports accept',
    'iifname . ether saddr . arp saddr ip @senders accept',
    // A probe (RFC 5227) is no sign of a new user, and a proxy's answer would look like a conflict.
    'arp saddr ip 0.0.0.0 drop',
    'goto report-ipv4',
  ]),
];

function lookups(direction: Direction, { sets }: Layout): string[] {
  const [link, field] =
    direction === 'ingress' ? ['iifname . ether saddr', 'saddr'] : ['oifname', 'daddr'];
  const lookup = (family: IpFamily, length: number) => {
    const map = userMap(direction, family, length);
    const address = `${HEADER[family]} ${field}`;
    const key = family === 'ipv6' && length < 128 ? `(${address} & ${maskOf(length)})` : address;
    return sets.has(map) ? [`meta mark set ${link} . ${key} map @${map.set}`] : [];
  };
  return [...lookup('ipv4', 32), ...IPV6_LENGTHS.flatMap((length) => lookup('ipv6', length))];
}

function maskOf(length: number): string {
  const mask = Buffer.alloc(16);
  mask.writeBigInt64BE(-1n << BigInt(64 - length));
  return formatIp(mask);
}

/** RFC 2698 3, colour-blind: red packets take no tokens, and yellow ones only from the peak bucket. */
function meterChains(direction: Direction, { sets }: Layout): string[] {
  const meets = ({ set }: BngSet) => `meta mark @${set}`;
  const perClass = (kind: 'peak' | 'committed', verdict: string) =>
    DSCPS.flatMap((dscp) => {
      const set = buckets(direction, kind, dscp);
      if (!sets.has(set)) return [];
      return FAMILIES.map((family) => `${HEADER[family]} dscp ${dscp} ${meets(set)} ${verdict}`);
    });
  const isCounted =
    direction === 'egress' && sets.has(ON_DETOUR) ? `meta mark != @${ON_DETOUR.set} ` : '';
  const overCommitted = meets(buckets(direction, 'committed'));
  return [
    chain(`${direction}-guaranteed`, [overCommitted, 'meta mark set 0']),
    chain(`${direction}-meter`, [
      ...perClass('peak', 'drop'),
      `${meets(buckets(direction, 'peak'))} drop`,
      ...FAMILIES.map(
        (family) => `${isCounted}meta nfproto ${family} ${meets(COUNTERS[direction][family])}`,
      ),
      ...perClass('committed', `goto ${direction}-guaranteed`),
      `${overCommitted} jump mark-down`,
      'meta mark set 0',
    ]),
  ];
}

/** The sets that the kernel fills by itself have names that start with this. */
export const SELF_FILLED = 'reported-';

const selfFilled = (name: string, type: string, timeout: string) =>
  `set ${SELF_FILLED}${name} { type ${type}; flags dynamic, timeout; timeout ${timeout}; size 65535; }`;

const REPORT_BUDGET = selfFilled('ports', 'ifname', '1m');

/** A flood wakes the agent once a second for each host, and 1,000 times for each interface. */
function reportChain(trigger: Trigger): string {
  const reported = `@${SELF_FILLED}${trigger}`;
  const report = [
    `iifname @${trigger}-trigger iifname . ether saddr != ${reported}`,
    `update @${SELF_FILLED}ports { iifname limit rate 1000/second burst 1000 packets }`,
    `add ${reported} { iifname . ether saddr }`,
    `log prefix "${trigger}" group ${LOG_GROUP} snaplen 40 queue-threshold 1`,
  ];
  return `${selfFilled(trigger, 'ifname . ether_addr', '1s')}\n${chain(`report-${trigger}`, [report.join(' '), 'drop'])}`;
}
