import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Saved } from '../../runtime/engine/engine.js';
import { messageOf } from '../../../yang/error.js';
import { familyOf, type IpFamily, isLinkLocal } from '../../system/linux/addresses.js';
import { groupBy } from '../../system/linux/group-by.js';
import { Nftables } from '../../system/linux/nftables/nftables.js';
import { readElements } from '../../system/linux/nftables/set-elements.js';
import {
  listSets,
  outlineOf,
  rulesetGeneration,
} from '../../system/linux/nftables/table-outline.js';

const NAME = 'yangway-vrrp';
const LIFELINE = `${NAME}-alive`;
/** Set on an answer by a table that dies with this process, and cleared again by the next. */
const ALIVE = 0x4000_0000;

/** How nftables speaks of address resolution in each family. */
const DIALECTS = {
  ipv4: {
    table: 'arp',
    type: 'ipv4_addr',
    question: 'arp operation request',
    answer: 'arp operation reply',
    sender: 'arp saddr ip',
  },
  ipv6: {
    table: 'ip6',
    type: 'ipv6_addr',
    question: 'icmpv6 type nd-neighbor-solicit',
    answer: 'icmpv6 type nd-neighbor-advert',
    sender: 'ip6 saddr',
  },
} as const;

type Dialect = (typeof DIALECTS)[IpFamily];

const lifelineTable = ({ table, answer }: Dialect, name: string) => `table ${table} ${name} {
  flags owner
  chain output { type filter hook output priority -11; ${answer} meta mark set meta mark | ${ALIVE}; }
}`;

const resolutionTable = ({ table, type, question, answer, sender }: Dialect) => `
table ${table} ${NAME} {
  set answering { type iface_index . ${type}; }
  set hidden { type iface_index . ${type}; }
  map senders { type iface_index . ${type} : ${type}; }
  chain output {
    type filter hook output priority -10
    ${answer} oif . ${sender} @hidden drop
    ${answer} oif . ${sender} @answering meta mark & ${ALIVE} == 0 drop
    ${answer} meta mark set meta mark & ${~ALIVE >>> 0}
    ${question} ${sender} set oif . ${sender} map @senders
  }
}`;

// A macvlan lets in only its own family, and no second copy of what the lower link takes too.
// RFC 9568 6.1: Neighbor Discovery passes whatever Accept_Mode says.
const ADMISSION_TABLE = `table inet ${NAME} {
  set macvlans-ipv4 { type iface_index; }
  set macvlans-ipv6 { type iface_index; }
  set not-forwarding-ipv6 { type iface_index; }
  set refused-ipv4 { type ipv4_addr; }
  set refused-ipv6 { type ipv6_addr; }
  set refused-link-local { type iface_index . ipv6_addr; }
  chain prerouting {
    type filter hook prerouting priority raw
    meta nfproto ipv4 iif @macvlans-ipv6 drop
    meta pkttype host accept
    icmpv6 type { nd-neighbor-solicit, nd-neighbor-advert, mld-listener-query } accept
    iif @macvlans-ipv4 drop
    iif @macvlans-ipv6 drop
  }
  chain forward {
    type filter hook forward priority -10
    iif @not-forwarding-ipv6 drop
  }
  chain input {
    type filter hook input priority -10
    icmpv6 type { nd-neighbor-solicit, nd-neighbor-advert } accept
    iif lo accept
    ip daddr @refused-ipv4 drop
    ip6 daddr @refused-ipv6 drop
    iif . ip6 daddr @refused-link-local drop
  }
}`;

const BOTH = Object.values(DIALECTS);
const FAMILIES = [...BOTH.map(({ table }) => table), 'inet'] as const;
const TABLES = FAMILIES.map((family) => `${family} ${NAME}`);

const outline = () => FAMILIES.map((family) => outlineOf({ family, table: NAME })).join();

const deletionOf = (tables: readonly string[]) =>
  tables.map((table) => `add table ${table}\ndelete table ${table}`);

const lifelinesNamed = (name: string) => BOTH.map((dialect) => lifelineTable(dialect, name));
const removalOfLifelines = (name: string) =>
  BOTH.map(({ table }) => `delete table ${table} ${name}`);
const FRESH_TABLES = [...deletionOf(TABLES), ...BOTH.map(resolutionTable), ADMISSION_TABLE];

/** Where a group's addresses are, whenever this router is its master. */
export interface Placement {
  readonly addresses: readonly string[];
  /** The indexes of the interface, and of the link that answers for it: a macvlan, or itself. */
  readonly lower: number;
  readonly answering: number;
  readonly accepts: boolean;
  /** The interface's IPv6 setting, which the kernel overrules while `all.forwarding` is on. */
  readonly forwards: boolean;
  /** An address of the interface that is not virtual, for its own ARP requests and solicitations. */
  readonly sender?: string;
}

/**
 * Keeps the kernel from naming the interface's own MAC for a virtual address, and from taking
 * packets that Accept_Mode forbids. The tables outlive this process, and then let no answer for a
 * virtual address out at all. They depend on no group's state, so a takeover never waits for them.
 */
export class Filter {
  readonly #placements = new Map<object, Placement>();
  #nftables?: Nftables;
  /** Each as the set's name and the element, parted by a tab. */
  #installed = new Set<string>();
  #isStale = false;
  #lifeline = LIFELINE;
  /** What made the tables, which in an heir may be another release's text. */
  #rules = FRESH_TABLES;
  /** As the kernel had the tables when they were made. */
  #outline = '';
  /** That of the ruleset in which they were last found whole. */
  #generation?: number;

  /** Replaces any tables that a dead engine left. Throws if a live one has them. */
  open(): void {
    try {
      this.#run([...lifelinesNamed(LIFELINE), ...FRESH_TABLES]);
    } catch (cause) {
      const needs = 'VRRP needs nftables, and no other agent running it in this network namespace';
      throw new Error(`${needs}: ${messageOf(cause)}`, { cause });
    }
    [this.#lifeline, this.#rules] = [LIFELINE, FRESH_TABLES];
    this.#outline = outline();
    this.#installed.clear();
  }

  /** Keeps answers flowing when a predecessor ends. Until then its lifeline has the proper name. */
  openAsHeir(): void {
    this.#lifeline = `${LIFELINE}-${randomUUID()}`;
    this.#run(lifelinesNamed(this.#lifeline));
  }

  save() {
    return { installed: this.#installed, rules: this.#rules, outline: this.#outline };
  }

  restore({ installed, rules, outline }: Saved<Filter>): void {
    [this.#installed, this.#rules, this.#outline] = [installed, rules, outline];
  }

  placementOf(group: object): Placement | undefined {
    return this.#placements.get(group);
  }

  place(group: object, placement: Placement | undefined): void {
    if (isDeepStrictEqual(placement, this.#placements.get(group))) return;
    if (placement) this.#placements.set(group, placement);
    else this.#placements.delete(group);
    this.#isStale = true;
  }

  /** Makes all that `place` has changed, in one transaction. */
  flush(): void {
    if (!this.#isStale) return;
    const wanted = new Set([...this.#placements.values()].flatMap((each) => [...elementsOf(each)]));
    const commands = [
      ...commandsTo('delete', this.#installed, wanted),
      ...commandsTo('add', wanted, this.#installed),
    ];
    if (commands.length > 0) this.#nftables?.run(commands.join('\n'));
    this.#installed = wanted;
    this.#isStale = false;
  }

  /** After a hand-over, or a firewall's reload. Returns whether others had changed the tables. */
  repair(): boolean {
    if (this.#lifeline !== LIFELINE) this.#succeed();
    const generation = rulesetGeneration();
    if (generation === this.#generation) return false;
    const isDamaged = this.#outline !== outline() || !this.#hasItsElements();
    if (isDamaged) {
      this.#rewrite();
      this.flush();
    }
    this.#generation = generation;
    return isDamaged;
  }

  close(): void {
    if (this.#nftables) this.#run([...deletionOf(TABLES), ...removalOfLifelines(this.#lifeline)]);
    this.#isStale = false;
  }

  /** Takes the lifeline's proper name, and puts this release's rules in force, in one transaction. */
  #succeed(): void {
    const lifelines = [...lifelinesNamed(LIFELINE), ...removalOfLifelines(this.#lifeline)];
    if (isDeepStrictEqual(this.#rules, FRESH_TABLES)) this.#run(lifelines);
    else this.#rewrite(lifelines);
    this.#lifeline = LIFELINE;
  }

  #rewrite(first: readonly string[] = []): void {
    this.#run([...first, ...FRESH_TABLES, ...commandsTo('add', this.#installed, new Set())]);
    [this.#rules, this.#outline] = [FRESH_TABLES, outline()];
  }

  #hasItsElements(): boolean {
    const wanted = groupBy([...this.#installed], (row) => row.split('\t')[0]);
    return FAMILIES.every((family) =>
      listSets({ family, table: NAME }).every(({ name: set, count }) => {
        const found = count ?? readElements({ family, table: NAME, set }).length;
        return found === (wanted.get(`${family} ${NAME} ${set}`)?.length ?? 0);
      }),
    );
  }

  #run(commands: readonly string[]): void {
    // Closing a session blocks for a while, so one serves for good.
    (this.#nftables ??= new Nftables()).run(commands.join('\n'));
  }
}

function* elementsOf({ addresses, lower, answering, accepts, forwards, sender }: Placement) {
  for (const ip of addresses) {
    const family = familyOf(ip);
    const table = `${DIALECTS[family].table} ${NAME}`;
    yield `${table} answering\t${answering} . ${ip}`;
    if (answering !== lower) {
      yield `inet ${NAME} macvlans-${family}\t${answering}`;
      if (family === 'ipv6' && !forwards) yield `inet ${NAME} not-forwarding-ipv6\t${answering}`;
      yield `${table} hidden\t${lower} . ${ip}`;
      // ARP can ask on behalf of nobody (RFC 5227 2.1.1); a solicitation would not be answered.
      const standIn = sender ?? (family === 'ipv4' ? '0.0.0.0' : undefined);
      if (standIn) yield `${table} senders\t${lower} . ${ip} : ${standIn}`;
    }
    if (accepts) continue;
    if (isLinkLocal(ip)) yield `inet ${NAME} refused-link-local\t${answering} . ${ip}`;
    else yield `inet ${NAME} refused-${family}\t${ip}`;
  }
}

function commandsTo(verb: string, these: ReadonlySet<string>, except: ReadonlySet<string>) {
  const rows = [...these].filter((row) => !except.has(row)).map((row) => row.split('\t'));
  return Array.from(
    groupBy(rows, ([set]) => set),
    ([set, elements]) => `${verb} element ${set} { ${elements.map(([, e]) => e).join(', ')} }`,
  );
}
