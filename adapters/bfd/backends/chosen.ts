import type { ItemChange } from '../../runtime/engine/messages.js';
import type { AdapterContext } from '../../index.js';
import type { FrrConfig } from '../model.js';
import type { BfdItem, SessionChange } from '../spec.js';
import type { Backend } from './backend.js';
import { BfddBackend } from './bfdd.js';
import { engineBackend } from './built-in.js';

/** The built-in engine or FRR's bfdd, whichever the configuration asks for. */
export class ChosenBackend implements Backend {
  readonly #items = new Map<string, BfdItem>();
  readonly #builtIn: Backend;
  readonly #bfdd: BfddBackend;
  #current: Backend;

  constructor(
    host: Pick<AdapterContext, 'log' | 'memo' | 'shared'>,
    onChange: (change: SessionChange) => void,
  ) {
    this.#current = this.#builtIn = engineBackend(host, onChange);
    this.#bfdd = new BfddBackend(host, onChange);
  }

  get isFrr(): boolean {
    return this.#current === this.#bfdd;
  }

  /** With new settings for FRR, all items move to the backend that those name. */
  async update(changes: readonly ItemChange<BfdItem>[], frr?: FrrConfig): Promise<void> {
    for (const [key, item] of changes) {
      if (item) this.#items.set(key, item);
      else this.#items.delete(key);
    }
    if (!frr) return this.#current.update(changes);

    const keys = new Set([...this.#items.keys(), ...changes.map(([key]) => key)]);
    this.#bfdd.directory = frr['socket-directory'];
    const previous = this.#current;
    this.#current = frr.bfd ? this.#bfdd : this.#builtIn;
    // bfdd is told even if it was not in use: it may hold what an earlier run added.
    const other = frr.bfd ? this.#builtIn : this.#bfdd;
    if (other === previous || other === this.#bfdd) {
      await other.update(Array.from(keys, (key) => [key, undefined]));
    }
    const all = Array.from(keys, (key): ItemChange<BfdItem> => [key, this.#items.get(key)]);
    await this.#current.update(previous === this.#current ? changes : all);
  }

  states() {
    return this.#current.states();
  }

  statuses(pathKeys: readonly string[]) {
    return this.#current.statuses(pathKeys);
  }

  dropped() {
    return this.#current.dropped();
  }

  async overload() {
    return this.#current.overload?.();
  }

  async close(): Promise<void> {
    await Promise.all([this.#builtIn.close(), this.#bfdd.close()]);
  }
}
