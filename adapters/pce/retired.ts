import type { Memo } from '../index.js';
import { lspKey, type LspName, parseLspKey } from './spec.js';

/**
 * The initiated LSPs that have left the configuration and may still be on their routers. The C flag
 * alone does not make an LSP ours to remove: FRR also sets it on its own dynamic paths.
 */
export class Retired {
  readonly #keys: Set<string>;
  #isSaved = true;

  constructor(private readonly memo: Memo) {
    const stored = memo.read();
    this.#keys = new Set(Array.isArray(stored) ? stored.map(String) : []);
  }

  all(): LspName[] {
    return Array.from(this.#keys, parseLspKey);
  }

  has(lsp: LspName): boolean {
    return this.#keys.has(lspKey(lsp));
  }

  add(lsp: LspName): void {
    this.#keys.add(lspKey(lsp));
    this.#isSaved = false;
  }

  delete(lsp: LspName): void {
    if (this.#keys.delete(lspKey(lsp))) this.#isSaved = false;
  }

  retain(keeps: (lsp: LspName) => boolean): void {
    for (const lsp of this.all()) if (!keeps(lsp)) this.delete(lsp);
  }

  save(): void {
    if (!this.#isSaved) this.memo.write([...this.#keys]);
    this.#isSaved = true;
  }
}
