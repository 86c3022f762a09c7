import type { Link } from '../linux/rtnetlink/links.js';
import { type ArpFilter, type Counter, COUNTERS } from './filter.js';
import type { ReportedArpIfStatistics, ReportedGlobalStatistics } from './model.generated.js';

/** Stands for all the links that have gone; no link has this index. */
const DEPARTED = 0;

type Counts = Record<Counter, bigint>;

const noCounts = () => Object.fromEntries(COUNTERS.map((name) => [name, 0n])) as Counts;

/** ARP packets since the agent started: those that nftables counted, and those that it cannot see. */
export class ArpStatistics {
  readonly #own = new Map<number, Counts>();

  /** Without a filter there is nothing to report. */
  constructor(private readonly filter: ArpFilter | undefined) {}

  count(link: number, counter: Counter, packets = 1n): void {
    add(this.#own, link, counter, packets);
  }

  /** Keeps the counts of links that have gone only in the totals. */
  retainOnly(present: ReadonlySet<number>): void {
    for (const counter of COUNTERS) {
      const gone = [...(this.filter?.read(counter) ?? [])].filter(([link]) => !present.has(link));
      this.filter?.dropCounters(
        counter,
        gone.map(([link]) => link),
      );
      for (const [, packets] of gone) this.count(DEPARTED, counter, packets);
    }
    for (const [link, counts] of this.#own) {
      if (link === DEPARTED || present.has(link)) continue;
      this.#own.delete(link);
      for (const counter of COUNTERS) this.count(DEPARTED, counter, counts[counter]);
    }
  }

  report(links: readonly Link[]): {
    total: ReportedGlobalStatistics;
    perLink: ReportedArpIfStatistics[];
  } {
    if (!this.filter) return { total: {}, perLink: [] };
    const byLink = new Map([...this.#own].map(([link, counts]) => [link, { ...counts }]));
    const total = noCounts();
    for (const counter of COUNTERS) {
      for (const [link, packets] of this.filter.read(counter)) add(byLink, link, counter, packets);
      for (const counts of byLink.values()) total[counter] += counts[counter];
    }
    const all = (way: 'received' | 'sent') =>
      total[`requests-${way}`] +
      total[`replies-${way}`] +
      total[`gratuitous-${way}`] +
      total[`others-${way}`];
    // The draft ends these three one short of 2^32 - 1.
    const wrapEarly = (count: bigint) => Number(count % 0xffff_ffffn);
    return {
      total: {
        ...byKind(total),
        'drops-received': wrapEarly(total['drops-received']),
        'total-received': wrapEarly(all('received')),
        'total-sent': wrapEarly(all('sent')),
      },
      perLink: links.map(({ index, name }) => ({
        'if-name': name,
        ...byKind(byLink.get(index) ?? noCounts()),
      })),
    };
  }
}

function add(byLink: Map<number, Counts>, link: number, counter: Counter, packets: bigint): void {
  const counts = byLink.get(link) ?? noCounts();
  counts[counter] += packets;
  byLink.set(link, counts);
}

function byKind(counts: Counts) {
  const wrapped = (counter: Counter) => Number(BigInt.asUintN(32, counts[counter]));
  return {
    'requests-received': wrapped('requests-received'),
    'replies-received': wrapped('replies-received'),
    'gratuitous-received': wrapped('gratuitous-received'),
    'requests-sent': wrapped('requests-sent'),
    'replies-sent': wrapped('replies-sent'),
    'gratuitous-sent': wrapped('gratuitous-sent'),
  };
}
