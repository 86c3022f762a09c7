import { setTimeout as sleep } from 'node:timers/promises';
import type { Ledger } from '../../../datastore/ledger/ledger.js';
import { openLedger } from '../../../datastore/ledger/open-ledger.js';
import { messageOf } from '../../../yang/error.js';
import type { AdapterContext } from '../../index.js';
import { ledgerSlot } from '../../runtime/host/ledger-slot.js';
import type { Statistics, UserPlaneConfig } from './model.js';

const RETRY_MS = 2000;

interface Kinds {
  /** By address and port: a removed user plane that is not yet empty. */
  removed: UserPlaneConfig;
  /** By subscriber: what its earlier user planes have counted. */
  carried: Statistics;
}

/** What the next leader must know, and neither the configuration nor a user plane can tell it. */
export class Records {
  readonly #values = new Map<string, unknown>();
  readonly #unwritten = new Set<string>();
  #ledger: Ledger | undefined;
  #isLoaded = false;
  #working: Promise<void> | undefined;
  #isClosing = false;

  constructor(
    private readonly context: Pick<AdapterContext, 'shared' | 'log' | 'memo'>,
    private readonly onLoaded: () => void,
  ) {
    if (context.memo.read() !== undefined) this.open();
  }

  /** An agent without user planes never does. */
  open(): void {
    const isDue = !this.#isLoaded || this.#unwritten.size > 0;
    if (isDue && !this.#isClosing) this.#working ??= this.#work();
  }

  get<Kind extends keyof Kinds>(kind: Kind, key: string): Kinds[Kind] | undefined {
    return this.#values.get(`${kind}/${key}`) as Kinds[Kind] | undefined;
  }

  all<Kind extends keyof Kinds>(kind: Kind): Kinds[Kind][] {
    return [...this.#values].flatMap(([key, value]) =>
      key.startsWith(`${kind}/`) ? [value as Kinds[Kind]] : [],
    );
  }

  /** It is written soon. */
  set<Kind extends keyof Kinds>(kind: Kind, key: string, value: Kinds[Kind] | undefined): void {
    const name = `${kind}/${key}`;
    if (value) this.#values.set(name, value);
    else if (!this.#values.delete(name)) return;
    this.#unwritten.add(name);
    this.open();
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#working;
    await this.#ledger?.close();
  }

  async #work(): Promise<void> {
    let hasWarned = false;
    do {
      try {
        await (this.#isLoaded ? this.#write() : this.#load());
      } catch (error) {
        if (!hasWarned)
          this.context.log.warn({ reason: messageOf(error) }, 'its records are not stored yet');
        hasWarned = true;
        if (!this.#isClosing) await sleep(RETRY_MS);
        if (this.#isClosing) break;
      }
    } while (!this.#isLoaded || this.#unwritten.size > 0);
    this.#working = undefined;
  }

  async #load(): Promise<void> {
    const { log, memo } = this.context;
    const { place } = this.context.shared(ledgerSlot);
    this.#ledger ??= await (place && openLedger(place, 'bng-control-plane', log));
    for (const [key, text] of (await this.#ledger?.load()) ?? [])
      if (!this.#unwritten.has(key)) this.#values.set(key, JSON.parse(text));
    // So that they are read also after the last user plane has been removed.
    if (memo.read() === undefined) memo.write({});
    this.#isLoaded = true;
    if (!this.#isClosing) this.onLoaded();
  }

  async #write(): Promise<void> {
    // Those of one turn go together.
    await Promise.resolve();
    const keys = [...this.#unwritten];
    this.#unwritten.clear();
    try {
      await this.#ledger?.write(keys.map((key) => [key, JSON.stringify(this.#values.get(key))]));
    } catch (error) {
      for (const key of keys) this.#unwritten.add(key);
      throw error;
    }
  }
}
