import type { AdapterContext, Changes, Memo } from '../../index.js';
import { memoSection } from '../../runtime/contract/memo-section.js';
import { KEY_CHAIN, type Model } from '../model.js';
import { keyStates } from './key-chains.js';

/** The operational side of ietf-key-chain. The times of change outlive a restart. */
export class KeyChainState {
  readonly #memo: Memo;
  readonly #modified: Map<string, string>;

  constructor(private readonly context: Pick<AdapterContext<Model>, 'configuration' | 'memo'>) {
    this.#memo = memoSection(context.memo, 'key-chains');
    this.#modified = new Map(this.#memo.read() as [string, string][] | undefined);
  }

  follow(changes: Changes<Model>): void {
    if (changes.initial || changes.of(KEY_CHAIN).length === 0) return;
    for (const { keys, kind } of changes.of(KEY_CHAIN)) {
      if (kind === 'removed') this.#modified.delete(String(keys[0]));
      else this.#modified.set(String(keys[0]), new Date().toISOString());
    }
    this.#memo.write([...this.#modified]);
  }

  report(): Model['state'][typeof KEY_CHAIN][] {
    return Array.from(this.context.configuration.all(KEY_CHAIN), ({ value: chain }) => ({
      name: chain.name,
      'last-modified-timestamp': this.#modified.get(chain.name),
      key: keyStates(chain, Date.now()),
    }));
  }
}
