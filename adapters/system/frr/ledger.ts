import { isDeepStrictEqual } from 'node:util';
import type { Memo } from '../../runtime/contract/adapter.js';
import { Running } from './running.js';
import { commandsFor, keyOf, type Stanza } from './stanza.js';
import { Refused, type Vty } from './vty.js';

export type Stanzas = ReadonlyMap<string, Stanza>;

interface Saved {
  readonly directory?: string;
  readonly stanzas?: readonly Stanza[];
}

export const byKey = (stanzas: readonly Stanza[]): Map<string, Stanza> =>
  new Map(stanzas.map((stanza) => [keyOf(stanza), stanza]));

/** For stanzas whose removal depends on the rest of FRR: looks at that, and gives the commands. */
export type Removal = (directory: string) => Promise<(stanza: Stanza) => readonly string[]>;

/** What an adapter has added to one daemon. Nothing else there is ever changed or removed. */
export class Ledger {
  directory?: string;
  readonly #owned: Map<string, Stanza>;
  /** The keys of those that the daemon is known to have as they are noted here. */
  readonly #known = new Set<string>();
  #saved: Saved;

  constructor(
    private readonly memo: Memo,
    private readonly removal?: Removal,
  ) {
    this.#saved = (memo.read() as Saved | undefined) ?? {};
    this.directory = this.#saved.directory;
    this.#owned = byKey(this.#saved.stanzas ?? []);
  }

  get isEmpty(): boolean {
    return this.#owned.size === 0;
  }

  owns(key: string): boolean {
    return this.#owned.has(key);
  }

  /** The daemon may have restarted. */
  doubt(): void {
    this.#known.clear();
  }

  /** Starts afresh, with another FRR. */
  moveTo(directory: string): void {
    this.directory = directory;
    this.#owned.clear();
    this.doubt();
  }

  /** Brings the daemon to `wanted` as far as it can, and returns the refusals by key. */
  async reconcile(vty: Vty, wanted: Stanzas): Promise<Map<string, Refused>> {
    const refusals = new Map<string, Refused>();
    const attempt = (key: string, work: Promise<void>) =>
      work.catch((error) => {
        if (!(error instanceof Refused)) throw error;
        refusals.set(key, error);
      });

    let running = new Running(vty);
    const unwanted = [...this.#owned].filter(([key]) => !wanted.has(key)).reverse();
    if (unwanted.length > 0) {
      const commandsOf = await this.removal?.(this.directory ?? '');
      for (const [key, stanza] of unwanted) {
        await attempt(key, this.#remove(vty, stanza, running, commandsOf?.(stanza)));
      }
      running = new Running(vty);
    }

    const due: [key: string, stanza: Stanza, before?: Stanza][] = [];
    for (const [key, stanza] of wanted) {
      const before = this.#owned.get(key);
      if (!(await running.has(stanza))) {
        this.#known.delete(key);
        this.#owned.set(key, stanza);
        due.push([key, stanza]);
      } else if (before) {
        if (!this.#known.has(key) || !isDeepStrictEqual(before, stanza)) {
          due.push([key, stanza, before]);
        }
      } else if (!stanza.isHolder) {
        const reason = `${stanza.title} is in FRR's own configuration. Remove it there first.`;
        refusals.set(key, new Refused(reason));
      }
    }
    // Noted before it is added, so that a crash leaves nothing that looks like another's.
    this.#save();
    for (const [key, stanza, before] of due) await attempt(key, this.#set(vty, stanza, before));
    this.#save();
    return refusals;
  }

  async #set(vty: Vty, stanza: Stanza, before?: Stanza): Promise<void> {
    const key = keyOf(stanza);
    const commands = commandsFor(stanza, before, this.#known.delete(key));
    // If this fails half way, the settings of both versions may have to be undone.
    const added = stanza.settings.filter(([set]) => !before?.settings.some(([had]) => had === set));
    this.#owned.set(key, { ...stanza, settings: [...(before?.settings ?? []), ...added] });
    await vty.configure(commands);
    this.#owned.set(key, stanza);
    this.#known.add(key);
  }

  async #remove(
    vty: Vty,
    stanza: Stanza,
    running: Running,
    commands = stanza.remove,
  ): Promise<void> {
    const isDue = stanza.isHolder
      ? await new Running(vty).hasEmpty(stanza)
      : await running.has(stanza);
    if (isDue) await vty.configure(commands);
    this.#owned.delete(keyOf(stanza));
    this.#known.delete(keyOf(stanza));
  }

  #save(): void {
    const saved = { directory: this.directory, stanzas: [...this.#owned.values()] };
    if (!isDeepStrictEqual(saved, this.#saved)) this.memo.write(saved);
    this.#saved = saved;
  }
}
