import { type ArpFilter, type Counter, COUNTERS } from './filter.js';

/** Stands for all the links that have gone; no link has this index. */
const DEPARTED = 0;

export type Counts = Record<Counter, bigint>;

export const noCounts = () => Object.fromEntries(COUNTERS.map((name) => [name, 0n])) as Counts;

/** ARP packets since the agent started: those that nftables counted, and those that it cannot see. */
export class ArpStatistics {
  readonly #own = new Map<number, Counts>();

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

  /** Undefined without a filter, since most packets then go uncounted. */
  read(): { total: Counts; byLink: ReadonlyMap<number, Counts> } | undefined {
    if (!this.filter) return undefined;
    const byLink = new Map([...this.#own].map(([link, counts]) => [link, { ...counts }]));
    const total = noCounts();
    for (const counter of COUNTERS) {
      for (const [link, packets] of this.filter.read(counter)) add(byLink, link, counter, packets);
      for (const counts of byLink.values()) total[counter] += counts[counter];
    }
    return { total, byLink };
  }
}

function add(byLink: Map<number, Counts>, link: number, counter: Counter, packets: bigint): void {
  const counts = byLink.get(link) ?? noCounts();
  counts[counter] += packets;
  byLink.set(link, counts);
}
