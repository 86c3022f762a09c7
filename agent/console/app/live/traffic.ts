import type { JsonValue } from '../../../../yang/json/cursor.js';
import { total } from './pick.js';

/** A pair of byte counters: the resource that has them, and their paths in it. */
export interface Meter {
  readonly name: string;
  readonly path: string;
  readonly counters: readonly [received: string, sent: string];
}

export const interfaceMeter = (name: string): Meter => ({
  name,
  path: `/ietf-interfaces:interfaces/interface=${encodeURIComponent(name)}`,
  counters: ['statistics/in-octets', 'statistics/out-octets'],
});

export interface Sample {
  /** In milliseconds. */
  readonly time: number;
  readonly bytes: readonly (bigint | undefined)[];
}

export const sampleOf = (
  { counters }: Meter,
  json: JsonValue | undefined,
  time: number,
): Sample => ({
  time,
  bytes: counters.map((path) => total(json, path)),
});

export interface Point {
  readonly time: number;
  /** In bits a second. */
  readonly rate: number;
}

/** The rates of one counter, in runs: a counter that is absent or starts again leaves a gap. */
export function ratesOf(samples: readonly Sample[], counter: number): Point[][] {
  const runs: Point[][] = [[]];
  for (const [index, { time, bytes }] of samples.entries()) {
    const last = samples[index - 1];
    const [from, to] = [last?.bytes[counter], bytes[counter]];
    if (!last || from === undefined || to === undefined || to < from) runs.push([]);
    else runs.at(-1)?.push({ time, rate: (Number(to - from) * 8000) / (time - last.time) });
  }
  return runs.filter((run) => run.length > 0);
}

/** The round number at the top of an axis. */
export function ceilingFor(peak: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(peak, 1000)));
  return magnitude * ([1, 2, 4, 6].find((step) => step * magnitude >= peak) ?? 10);
}
