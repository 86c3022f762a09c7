import type { Memo } from '../index.js';

/**
 * The initiated LSPs that have left the configuration and may still be on their routers. The C flag
 * alone does not make an LSP ours to remove: FRR also sets it on its own dynamic paths.
 */
export class Retired {
  #names: ReadonlySet<string>;

  constructor(private readonly memo: Memo) {
    const stored = memo.read();
    this.#names = new Set(Array.isArray(stored) ? stored.map(String) : []);
  }

  has(peer: string, name: string): boolean {
    return this.#names.has(lspKey(peer, name));
  }

  add(lsps: readonly { peer: string; name: string }[]): void {
    this.#store([...this.#names, ...lsps.map(({ peer, name }) => lspKey(peer, name))]);
  }

  retain(mayExist: (peer: string, name: string) => boolean): void {
    const kept = [...this.#names].filter((key) => {
      const space = key.indexOf(' ');
      return mayExist(key.slice(0, space), key.slice(space + 1));
    });
    this.#store(kept);
  }

  #store(keys: readonly string[]): void {
    const names = new Set(keys);
    if (names.size !== this.#names.size) this.memo.write([...names]);
    this.#names = names;
  }
}

export const lspKey = (peer: string, name: string): string => `${peer} ${name}`;
