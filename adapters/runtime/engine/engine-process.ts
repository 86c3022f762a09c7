import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import { EngineChild } from './engine-child.js';
import type { Command, ItemChange, Refusal } from './messages.js';

/** Items go a few at a time, so that a large commit does not hold up the engine's timers. */
const ITEMS_PER_MESSAGE = 25;
const PAUSE_MS = 10;
/** Long enough for a deleted session to say goodbye. */
const IDLE_MS = 5000;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 5000;

/** One adapter's attachment, with all that a new process must be told. */
export interface Channel {
  readonly engine: string;
  readonly items: Map<string, unknown>;
  onEvent(event: unknown): void;
  onLost(): void;
}

/** Keeps the engine process running, and configured, for as long as there is work for it. */
export class EngineProcess {
  readonly #channels = new Map<number, Channel>();
  /** For each channel that is open in the child, the keys whose items it does not have. */
  readonly #owed = new Map<number, Set<string>>();
  #child?: EngineChild;
  #lastChannel = 0;
  #callsUnderWay = 0;
  #turn: Promise<unknown> = Promise.resolve();
  #upkeep?: NodeJS.Timeout;
  #retryMs = FIRST_RETRY_MS;

  constructor(
    private readonly program: string,
    private readonly log: Log,
  ) {}

  get isRunning(): boolean {
    return this.#child !== undefined;
  }

  attach(channel: Channel): number {
    this.#channels.set(++this.#lastChannel, channel);
    return this.#lastChannel;
  }

  update(id: number, changes: readonly ItemChange[]): Promise<void> {
    return this.#inTurn(async () => {
      const items = this.#channels.get(id)?.items;
      if (!items) return;
      for (const [key, item] of changes) {
        if (item === undefined) items.delete(key);
        else items.set(key, item);
        this.#owed.get(id)?.add(key);
      }
      if (!this.#child && !this.#hasWork()) return;
      const refusals = (await this.#synchronize()).get(id);
      const refused = changes.find(([key]) => refusals?.has(key));
      if (refused) throw new Error(refusals?.get(refused[0]));
    });
  }

  async call(channel: number, name: string, argument: unknown): Promise<unknown> {
    this.#callsUnderWay++;
    try {
      if (!this.#owed.has(channel)) await this.#inTurn(() => this.#synchronize());
      return await this.#request({ kind: 'call', channel, name, argument });
    } finally {
      if (--this.#callsUnderWay === 0 && !this.#hasWork()) this.#planUpkeep();
    }
  }

  detach(channel: number): Promise<void> {
    return this.#inTurn(async () => {
      try {
        if (this.#owed.has(channel)) await this.#request({ kind: 'close', channel });
      } finally {
        this.#owed.delete(channel);
        this.#channels.delete(channel);
        if (!this.#hasWork()) await this.#stop();
      }
    });
  }

  /** Starts the process if need be, and gives it what it lacks. Returns what it refused. */
  async #synchronize(): Promise<Map<number, Map<string, string>>> {
    this.#child ??= this.#start();
    const refusals = new Map<number, Map<string, string>>();
    for (const [channel, { engine, items }] of this.#channels) {
      const owed = this.#owed.get(channel) ?? new Set(items.keys());
      if (!this.#owed.has(channel)) await this.#request({ kind: 'open', channel, engine });
      this.#owed.set(channel, owed);
      const due = Array.from(owed, (key): ItemChange => [key, items.get(key)]);
      const refused: Refusal[] = [];
      for (let at = 0; at < due.length; at += ITEMS_PER_MESSAGE) {
        if (at > 0) await sleep(PAUSE_MS);
        const changes = due.slice(at, at + ITEMS_PER_MESSAGE);
        refused.push(...((await this.#request({ kind: 'update', channel, changes })) as Refusal[]));
      }
      this.#owed.set(channel, new Set(refused.map(([key]) => key)));
      refusals.set(channel, new Map(refused));
    }
    return refusals;
  }

  #start(): EngineChild {
    const startedAt = performance.now();
    const child = new EngineChild(this.program, this.log, (channel, event) =>
      this.#channels.get(channel)?.onEvent(event),
    );
    void child.ended.then((how) => {
      if (this.#child !== child) return;
      this.log.error(how, 'the engine process has died');
      this.#forgetChild();
      if (performance.now() - startedAt > LONGEST_RETRY_MS) this.#retryMs = FIRST_RETRY_MS;
      for (const channel of this.#channels.values()) channel.onLost();
      this.#planUpkeep();
    });
    return child;
  }

  async #stop(): Promise<void> {
    const child = this.#child;
    this.#forgetChild();
    await child?.stop();
  }

  #forgetChild(): void {
    this.#child = undefined;
    this.#owed.clear();
  }

  #request(command: Command): Promise<unknown> {
    return this.#child?.request(command) ?? Promise.reject(new Error('The engine is not running.'));
  }

  #hasWork(): boolean {
    const isConfigured = [...this.#channels.values()].some(({ items }) => items.size > 0);
    return isConfigured || this.#callsUnderWay > 0;
  }

  #planUpkeep(): void {
    clearTimeout(this.#upkeep);
    if (!this.#hasWork()) {
      if (this.#child) this.#after(IDLE_MS, () => (this.#hasWork() ? undefined : this.#stop()));
    } else if ([...this.#channels.keys()].some((id) => this.#owed.get(id)?.size !== 0)) {
      this.#after(this.#retryMs, () => this.#retry());
    }
  }

  async #retry(): Promise<void> {
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    if (!this.#hasWork()) return;
    for (const refusals of (await this.#synchronize()).values()) {
      const [reason] = refusals.values();
      if (reason) throw new Error(reason);
    }
  }

  #after(delay: number, work: () => Promise<void> | undefined): void {
    const warn = (thrown: unknown) =>
      this.log.warn({ reason: messageOf(thrown) }, 'the engine lacks some of its configuration');
    this.#upkeep = setTimeout(() => void this.#inTurn(work).catch(warn), delay);
  }

  #inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    const result = this.#turn.then(work).finally(() => this.#planUpkeep());
    this.#turn = result.catch(() => undefined);
    return result;
  }
}
