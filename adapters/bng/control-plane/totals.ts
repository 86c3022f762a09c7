import type { AdapterContext } from '../../index.js';
import { LAST_READINGS, type Model, type Statistics } from './model.js';
import type { Records } from './records.js';

const COUNTERS = ['ingress-packets', 'ingress-bytes', 'egress-packets', 'egress-bytes'] as const;

export interface LastReading {
  readonly id: string;
  readonly statistics?: Statistics;
}

export function sumOf(...parts: (Statistics | undefined)[]): Statistics | undefined {
  const entries = parts.flatMap((part) => part ?? []);
  const sums = (['ipv4', 'ipv6'] as const).flatMap((type) => {
    const all = entries.filter((entry) => entry.type === type);
    const totalOf = (name: (typeof COUNTERS)[number]) =>
      String(all.reduce((sum, entry) => sum + BigInt(entry[name] ?? 0), 0n));
    return all.length > 0
      ? { type, ...Object.fromEntries(COUNTERS.map((name) => [name, totalOf(name)])) }
      : [];
  });
  return sums.length > 0 ? sums : undefined;
}

/** Carries subscribers' counters from one user plane to the next, and gives them out at the end. */
export class Totals {
  /** Deleted, and their user plane's reading has not come. The id may be another subscriber's by then. */
  readonly #awaited = new Set<string>();

  constructor(
    private readonly context: AdapterContext<Model>,
    private readonly records: Records,
    private readonly isSubscriber: (id: string) => boolean,
  ) {}

  carriedFor(id: string): Statistics | undefined {
    return this.records.get('carried', id);
  }

  deleted(id: string, willBeRead: boolean): void {
    if (willBeRead) this.#awaited.add(id);
    else if (this.carriedFor(id)) this.#giveOut([{ id }]);
  }

  /** From a user plane that has let them go. */
  take(readings: readonly LastReading[]): void {
    const ended = readings.filter(({ id, statistics }) => {
      if (this.#awaited.delete(id) || !this.isSubscriber(id)) return true;
      const hasTraffic = statistics?.some((entry) => COUNTERS.some((name) => entry[name] !== '0'));
      if (hasTraffic) this.records.set('carried', id, sumOf(this.carriedFor(id), statistics));
      return false;
    });
    if (ended.length > 0) this.#giveOut(ended);
  }

  #giveOut(readings: readonly LastReading[]): void {
    const subscriber = readings.map(({ id, statistics }) => ({
      id,
      statistics: sumOf(this.carriedFor(id), statistics),
    }));
    this.context.notify(LAST_READINGS, { subscriber });
    for (const { id } of readings) this.records.set('carried', id, undefined);
  }
}
