import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';

/** The values at `a/b/c`, through every entry of the lists on the way. */
export function pickAll(from: JsonValue | undefined, path: string): JsonValue[] {
  const step = (values: JsonValue[], name: string) =>
    values.flatMap((value) => (value as JsonObject | null)?.[name] ?? []);
  return path.split('/').reduce(step, from === undefined ? [] : ([from].flat() as JsonValue[]));
}

/** The leaves at `path` as text, which is empty if there are none. */
export const pick = (from: JsonValue | undefined, path: string): string =>
  pickAll(from, path)
    .flatMap((value) => (typeof value === 'object' ? [] : String(value)))
    .join(', ');

/** Adds up 64-bit counters. Undefined if there are none. */
export function total(from: JsonValue | undefined, path: string): bigint | undefined {
  const counters = pickAll(from, path) as string[];
  return counters.length === 0 ? undefined : counters.reduce((sum, n) => sum + BigInt(n), 0n);
}
