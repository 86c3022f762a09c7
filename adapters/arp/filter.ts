import { Nftables } from '../system/linux/nftables/nftables.js';
import { readSetCounters } from '../system/linux/nftables/set-counters.js';
import { SENDER_IP, TARGET_IP } from './packet.js';

const NAME = 'yangway-arp';
const TABLE = `arp ${NAME}`;

/** Each is a set of link indexes, with a counter on every element. */
export const COUNTERS = [
  'requests-received',
  'replies-received',
  'gratuitous-received',
  'others-received',
  'drops-received',
  'requests-sent',
  'replies-sent',
  'gratuitous-sent',
  'others-sent',
] as const;

export type Counter = (typeof COUNTERS)[number];

// nftables cannot compare one field with another, so each pair of octets is sought among the equal pairs.
const octetPair = (n: number) => `@nh,${(SENDER_IP + n) * 8},8 . @nh,${(TARGET_IP + n) * 8},8`;
const EQUAL_PAIRS = Array.from({ length: 256 }, (_, octet) => `${octet} . ${octet}`);
const IS_GRATUITOUS = [3, 2, 1, 0].map((n) => `${octetPair(n)} @twins`).join(' ');

const countingChain = (direction: 'received' | 'sent', link: 'iif' | 'oif') => `
  chain count-${direction} {
    ${IS_GRATUITOUS} update @gratuitous-${direction} { ${link} } return
    arp operation request update @requests-${direction} { ${link} } return
    arp operation reply update @replies-${direction} { ${link} } return
    update @others-${direction} { ${link} }
  }`;

const RULES = `
  ${COUNTERS.map((name) => `set ${name} { type iface_index; flags dynamic; counter; }`).join('\n')}
  set twins { typeof ${octetPair(0)}; elements = { ${EQUAL_PAIRS.join(', ')} }; }
  set deaf { type iface_index; }
  ${countingChain('received', 'iif')}
  ${countingChain('sent', 'oif')}
  chain input {
    type filter hook input priority filter
    jump count-received
    iif @deaf ${IS_GRATUITOUS} update @drops-received { iif } drop
  }
  chain output {
    type filter hook output priority filter
    jump count-sent
  }`;

/** The adapter's nftables table. It counts every ARP packet without waking the agent. */
export class ArpFilter {
  readonly #nftables = Nftables.withTable(TABLE, RULES);
  #deaf: readonly string[] = [];

  /** These links, and no others, drop gratuitous ARP. */
  setDeaf(links: readonly number[]): void {
    const [was, is] = [this.#deaf, links.map(String)];
    this.#change(
      'deaf',
      true,
      is.filter((link) => !was.includes(link)),
    );
    this.#change(
      'deaf',
      false,
      was.filter((link) => !is.includes(link)),
    );
    this.#deaf = is;
  }

  /** By link index. */
  read(counter: Counter): Map<number, bigint> {
    const elements = readSetCounters({ family: 'arp', table: NAME, set: counter });
    return new Map(elements.map(({ key, packets }) => [key.readUInt32LE(), packets]));
  }

  dropCounters(counter: Counter, links: readonly number[]): void {
    this.#change(counter, false, links.map(String));
  }

  close(): void {
    this.#nftables.close();
  }

  #change(set: string, add: boolean, elements: readonly string[]): void {
    this.#nftables.changeSet(`${TABLE} ${set}`, add, elements);
  }
}
