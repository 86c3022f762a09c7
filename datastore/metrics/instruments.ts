// Counting is a few additions. Prometheus's library is loaded only for a scrape.
import type { Labels, Sample } from './metrics.js';

/** Counts events by their labels, which must have few values. */
export class Tally {
  private readonly samples = new Map<string, { labels: Labels; value: number }>();

  /** A series that is there from the start lets `rate` see its first event. */
  constructor(known: readonly Labels[] = []) {
    for (const labels of known) this.add(labels, 0);
  }

  add(labels: Labels, count = 1): void {
    const key = Object.values(labels).join('\n');
    const sample = this.samples.get(key);
    if (sample) sample.value += count;
    else this.samples.set(key, { labels, value: count });
  }

  collect = (): Sample[] => Array.from(this.samples.values(), (sample) => ({ ...sample }));
}

const BOUNDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60, Infinity];

/** A histogram of seconds. */
export class Durations {
  private readonly buckets = BOUNDS.map((bound) => ({ bound, count: 0 }));
  private sum = 0;

  add(seconds: number): void {
    this.sum += seconds;
    for (const bucket of this.buckets) if (seconds <= bucket.bound) bucket.count++;
  }

  collect = () => [
    ...this.buckets.map(({ bound, count }) => ({
      suffix: '_bucket',
      labels: { le: bound === Infinity ? '+Inf' : `${bound}` },
      value: count,
    })),
    { suffix: '_sum', value: this.sum },
    { suffix: '_count', value: this.buckets.at(-1)?.count ?? 0 },
  ];
}
