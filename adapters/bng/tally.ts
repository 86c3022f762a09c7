/** How many users need each thing. */
export class Tally {
  readonly #counts = new Map<string, number>();

  of(key: string): number {
    return this.#counts.get(key) ?? 0;
  }

  /** Returns whether the key has just come or gone. */
  add(key: string, step: 1 | -1): boolean {
    const count = this.of(key) + step;
    if (count === 0) this.#counts.delete(key);
    else this.#counts.set(key, count);
    return count === 0 || count === step;
  }

  keys(): Iterable<string> {
    return this.#counts.keys();
  }
}
