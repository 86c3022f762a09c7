import type { Delta, LspSpec, PairSpec } from './spec.js';

/** The configured LSPs, and the bidirectional pairs that they form. */
export class Intent {
  readonly lsps = new Map<string, LspSpec>();
  readonly pairs = new Map<number, PairSpec>();
  readonly #pairOf = new Map<string, PairSpec>();

  lspOn(peer: string, name: string): LspSpec | undefined {
    const lsp = this.lsps.get(name);
    return lsp?.peer === peer ? lsp : undefined;
  }

  pairOf(name: string): PairSpec | undefined {
    return this.#pairOf.get(name);
  }

  partnerOf(name: string): LspSpec | undefined {
    const pair = this.pairOf(name);
    return pair && this.lsps.get(pair.forward === name ? pair.reverse : pair.forward);
  }

  /** Returns the names of the LSPs that were or are in these pairs. */
  applyPairs({ removed, set }: Delta<PairSpec>): string[] {
    const old = [...removed, ...set].flatMap(({ id }) => this.pairs.get(id) ?? []);
    for (const pair of old) {
      this.pairs.delete(pair.id);
      for (const name of namesIn(pair)) this.#pairOf.delete(name);
    }
    for (const pair of set) {
      this.pairs.set(pair.id, pair);
      for (const name of namesIn(pair)) this.#pairOf.set(name, pair);
    }
    return [...old, ...set].flatMap(namesIn);
  }
}

const namesIn = ({ forward, reverse }: PairSpec) => [forward, reverse];
