import { type Range, rangeOf, Ranges } from './ranges.js';

const byFirst = (a: Range, b: Range) => (a.first < b.first ? -1 : a.first > b.first ? 1 : 0);

/** Prefixes that are held back. They come in parts, and may overlap. */
export class Reservations {
  readonly #parts = new Map<number, readonly Range[]>();
  /** Made when it is next needed, since a commit may change many parts. */
  #merged: Ranges<Range> | undefined;

  set(part: number, prefixes: readonly string[]): void {
    this.#parts.set(part, prefixes.map(rangeOf));
    this.#merged = undefined;
  }

  find(range: Range): Range | undefined {
    return (this.#merged ??= this.#merge()).find(range);
  }

  #merge(): Ranges<Range> {
    const merged = new Ranges<Range>();
    let end = -1n;
    for (const { first, last } of [...this.#parts.values()].flat().sort(byFirst)) {
      if (last <= end) continue;
      merged.add({ first: first > end ? first : end + 1n, last });
      end = last;
    }
    return merged;
  }
}
