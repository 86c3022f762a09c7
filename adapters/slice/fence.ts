// VXLAN follows the routes, and only the underlay has the slices' classes. So nftables drops what
// would leave by another link. Like the tunnels, the table stays while the agent is away.
import { familyOf } from '../system/linux/addresses.js';
import { Nftables } from '../system/linux/nftables/nftables.js';
import { readSetCounters } from '../system/linux/nftables/set-counters.js';
import { listRuleHandles } from '../system/linux/nftables/table-outline.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import { tolerating } from '../system/linux/system-error.js';
import type { Plan } from './spec.js';

const NAME = 'yangway-slice';
const TABLE = `inet ${NAME}`;
/** Each has an element for every slice, which counts the packets that it loses in that way. */
const SETS = ['misrouted', 'too_big'] as const;

type LossSet = (typeof SETS)[number];

const FAMILIES = {
  ipv4: { ip: 'ip', header: 20, tooBig: 'icmp type destination-unreachable icmp code frag-needed' },
  ipv6: { ip: 'ip6', header: 40, tooBig: 'icmpv6 type packet-too-big' },
};
const ICMP_HEADER = 8;
/** In octets from the start of the UDP header. The VNI is the first 24 bits of its word. */
const [PORT_AT, VNI_AT] = [2, 12];

const field = (octet: number, bits: number) => `@th,${8 * octet},${bits}`;

/** By VNI. */
function lossesOf(set: LossSet): Map<number, bigint> {
  const read = () => readSetCounters({ family: 'inet', table: NAME, set });
  const counters = tolerating(['ENOENT', 'EPROTONOSUPPORT', 'EINVAL'], read) ?? [];
  return new Map(counters.map(({ key, packets }) => [key.readUIntBE(0, 3), packets]));
}

export class Fence {
  /** The rules that were last written, and the handles that the kernel gave them. */
  #written = '';
  /** What an element starts from if another program has removed it. */
  readonly #lastRead = { misrouted: new Map<number, bigint>(), too_big: new Map<number, bigint>() };

  /** By VNI. */
  losses(set: LossSet): ReadonlyMap<number, bigint> {
    for (const [vni, packets] of lossesOf(set)) this.#lastRead[set].set(vni, packets);
    return this.#lastRead[set];
  }

  /** Writes only what differs, so that the counters go on. */
  ensure(plan: Plan, underlay: Link): void {
    const rules = rulesFor(plan, underlay);
    if (this.#written !== rules + ruleHandles()) {
      run(rules);
      this.#written = rules + ruleHandles();
    }
    const wanted = new Set(plan.slices.map(({ vni }) => vni));
    const commands = SETS.flatMap((set) => {
      const present = lossesOf(set);
      const counts = this.losses(set);
      for (const vni of counts.keys()) if (!wanted.has(vni)) this.#lastRead[set].delete(vni);
      const remove = (vni: number) => `delete element ${TABLE} ${set} { ${vni * 0x100} }`;
      const add = (vni: number) =>
        `add element ${TABLE} ${set} { ${vni * 0x100} counter packets ${counts.get(vni) ?? 0} bytes 0 }`;
      return [
        ...[...present.keys()].filter((vni) => !wanted.has(vni)).map(remove),
        ...[...wanted].filter((vni) => !present.has(vni)).map(add),
      ];
    });
    if (commands.length > 0) run(commands.join('\n'));
  }

  remove(): void {
    for (const set of SETS) this.#lastRead[set].clear();
    if (SETS.every((set) => lossesOf(set).size === 0) && !this.#written) return;
    run(`add table ${TABLE}\ndelete table ${TABLE}`);
    this.#written = '';
  }
}

const ruleHandles = () => listRuleHandles({ family: 'inet', table: NAME }).join();

/** In a session of its own, since libnftables goes on trusting its cache of a table that is gone. */
function run(commands: string): void {
  const nftables = new Nftables();
  try {
    nftables.run(commands);
  } finally {
    nftables.close();
  }
}

/** The ICMP error for a packet that is too big quotes it, and comes from this device or a router. */
function rulesFor({ local, port }: Plan, underlay: Link): string {
  const { ip, header, tooBig } = FAMILIES[familyOf(local)];
  const quoted = ICMP_HEADER + header;
  const vni = field(VNI_AT, 32);
  return [
    `add table ${TABLE}`,
    ...SETS.map((set) => `add set ${TABLE} ${set} { typeof ${vni}; counter; }`),
    `add chain ${TABLE} leaving { type filter hook postrouting priority 0; }`,
    `add chain ${TABLE} errors { type filter hook input priority 0; }`,
    `flush chain ${TABLE} leaving`,
    `flush chain ${TABLE} errors`,
    `add rule ${TABLE} leaving meta oif != ${underlay.index} ${ip} saddr ${local} udp dport ${port} ${vni} @misrouted drop`,
    `add rule ${TABLE} errors ${tooBig} ${ip} daddr ${local} ${field(quoted + PORT_AT, 16)} ${port} ${field(quoted + VNI_AT, 32)} @too_big`,
  ].join('\n');
}
