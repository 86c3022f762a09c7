import { crc32 } from 'node:zlib';

const PARTS = 128;

export const partOf = (key: string): number => crc32(key) % PARTS;

/** A long list as a few items for a worker, so that neither a start nor an edit takes long. */
export class Parts<Value> {
  readonly #parts = new Map<number, Map<string, Value>>();
  readonly #changed = new Set<number>();

  /** Undefined deletes. */
  set(key: string, value: Value | undefined): void {
    const number = partOf(key);
    const part = this.#parts.get(number) ?? new Map<string, Value>();
    if (value === undefined) part.delete(key);
    else part.set(key, value);
    this.#parts.set(number, part);
    this.#changed.add(number);
  }

  /** Copies of those that have changed since the last call. */
  takeChanged(): [part: number, entries: Map<string, Value>][] {
    const changed = [...this.#changed];
    this.#changed.clear();
    return changed.map((number) => [number, new Map(this.#parts.get(number))]);
  }
}
