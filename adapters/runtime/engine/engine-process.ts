import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import { EngineConnection, type News } from './engine-connection.js';
import { fingerprintOf } from './fingerprint.js';
import type { Command, ItemChange, Keeping, Refusal } from './messages.js';
import { happenedAt } from './outbox.js';
import { type KeptEngines, takeOver } from './take-over.js';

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
  /** By default the engine's. */
  readonly name?: string;
  /** For the engine's lines. By default that of the process. */
  readonly log?: Log;
  readonly items: Map<string, unknown>;
  onEvent(event: unknown, date: number): void;
  onRecap?(event: unknown): void;
  onLost(): void;
}

/** Keeps the engine process running, and configured, for as long as there is work for it. */
export class EngineProcess {
  readonly #channels = new Map<string, Channel>();
  /** For each channel that is open in the process, the keys whose items it does not have. */
  readonly #owed = new Map<string, Set<string>>();
  /** From `takeOver` until `settle`: the items of kept engines that no adapter has spoken of yet. */
  #unclaimed?: KeptEngines['items'];
  #connection?: EngineConnection;
  #callsUnderWay = 0;
  #turn: Promise<unknown> = Promise.resolve();
  #upkeep?: NodeJS.Timeout;
  #retryMs = FIRST_RETRY_MS;

  constructor(
    private readonly program: string,
    private readonly log: Log,
    private readonly keeping?: Keeping,
    private readonly options: { readonly isWorker?: boolean } = {},
  ) {}

  get isRunning(): boolean {
    return this.#connection !== undefined;
  }

  /** Before the adapters start. Kept engines go on as they are, and their events wait for `settle`. */
  async takeOver(): Promise<void> {
    const { program, keeping, log } = this;
    const kept = keeping && (await takeOver({ program, keeping, log }));
    if (!kept) return;
    this.#connection = this.#follow(kept.connection);
    this.#unclaimed = kept.items;
    for (const channel of kept.items.keys()) this.#owed.set(channel, new Set());
  }

  /** Every adapter has given its items, so whatever else was kept is no longer wanted. */
  settle(): Promise<void> {
    return this.#inTurn(async () => {
      const unclaimed = this.#unclaimed;
      this.#unclaimed = undefined;
      if (!unclaimed) return;
      const lost = await this.#request({ kind: 'listen' });
      if (lost) this.log.warn({ lost }, 'the oldest events of the kept engines have been dropped');
      for (const [channel, items] of [...unclaimed].reverse()) {
        if (!this.#channels.has(channel)) await this.#close(channel);
        for (const key of items.keys()) this.#owed.get(channel)?.add(key);
      }
      await this.#synchronize();
    }).catch(this.#warn);
  }

  /** The subscribers are about to go, so the events of kept engines wait for the next agent. */
  holdEvents(): void {
    const { keeping } = this;
    // A new attachment hears nothing until it listens.
    if (keeping?.seconds) this.#request({ kind: 'attach', keeping }).catch(() => undefined);
  }

  /** Before the adapters stop. If the engines are to be kept, nothing reaches them from now on. */
  release(): Promise<void> {
    return this.#inTurn(async () => {
      const [connection, seconds] = [this.#connection, this.keeping?.seconds];
      if (!seconds) return;
      if (connection && this.#hasWork()) {
        this.log.info({ enginePid: connection.pid, seconds }, 'the engines are kept running');
      } else {
        await this.#stop();
      }
      this.#forgetProcess();
      this.#channels.clear();
      await connection?.release();
    });
  }

  /** After the adapters have stopped. A start that failed may have left kept engines unclaimed. */
  stop(): Promise<void> {
    return this.#inTurn(() => {
      this.#channels.clear();
      return this.#stop();
    });
  }

  attach(channel: Channel): string {
    let id = channel.name ?? channel.engine;
    while (this.#channels.has(id)) id += '+';
    this.#channels.set(id, channel);
    return id;
  }

  update(id: string, changes: readonly ItemChange[]): Promise<void> {
    return this.#inTurn(async () => {
      const items = this.#channels.get(id)?.items;
      if (!items) return;
      const kept = this.#unclaimed?.get(id);
      for (const [key, item] of changes) {
        if (item === undefined) items.delete(key);
        else items.set(key, item);
        if (!kept?.has(key) || !isDeepStrictEqual(kept.get(key), item))
          this.#owed.get(id)?.add(key);
        kept?.delete(key);
      }
      if (!this.#connection && !this.#hasWork()) return;
      const refusals = (await this.#synchronize()).get(id);
      const refused = changes.find(([key]) => refusals?.has(key));
      if (refused) throw new Error(refusals?.get(refused[0]));
    });
  }

  async call(channel: string, name: string, argument: unknown): Promise<unknown> {
    if (!this.#channels.has(channel)) throw new Error('The engine has stopped.');
    this.#callsUnderWay++;
    try {
      if (!this.#owed.has(channel)) await this.#inTurn(() => this.#synchronize());
      return await this.#request({ kind: 'call', channel, name, argument });
    } finally {
      if (--this.#callsUnderWay === 0 && !this.#hasWork()) this.#planUpkeep();
    }
  }

  detach(channel: string): Promise<void> {
    return this.#inTurn(async () => {
      try {
        await this.#close(channel);
      } finally {
        this.#channels.delete(channel);
        if (!this.#hasWork()) await this.#stop();
      }
    });
  }

  async #close(channel: string): Promise<void> {
    this.#unclaimed?.delete(channel);
    if (this.#owed.delete(channel)) await this.#request({ kind: 'close', channel });
  }

  /** Starts the process if need be, and gives it what it lacks. Returns what it refused. */
  async #synchronize(): Promise<Map<string, Map<string, string>>> {
    if (!this.#connection) await this.#start();
    const refusals = new Map<string, Map<string, string>>();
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

  async #start(): Promise<void> {
    const { program, keeping } = this;
    const detached = Boolean(keeping?.seconds);
    this.#connection = this.#follow(
      EngineConnection.start(program, this.log, { ...this.options, detached }),
    );
    const fingerprint = detached ? fingerprintOf(program) : undefined;
    await this.#request({ kind: 'attach', keeping, fingerprint });
    await this.#request({ kind: 'listen' });
  }

  #follow(connection: EngineConnection): EngineConnection {
    const startedAt = performance.now();
    connection.onNews = (news) => this.#hear(news);
    void connection.ended.then((how) => {
      if (this.#connection !== connection) return;
      this.log.error(how, `${this.options.isWorker ? 'a worker' : 'the engine process'} has died`);
      this.#forgetProcess();
      if (performance.now() - startedAt > LONGEST_RETRY_MS) this.#retryMs = FIRST_RETRY_MS;
      for (const channel of this.#channels.values()) channel.onLost();
      this.#planUpkeep();
    });
    return connection;
  }

  #hear(news: News): void {
    const channel = news.channel === undefined ? undefined : this.#channels.get(news.channel);
    if (news.kind === 'log') {
      // A kept engine whose adapter no longer runs has only its name, which is the adapter's.
      const origin = news.channel !== undefined && !channel && { adapter: news.channel };
      const fields = { ...origin, ...happenedAt(news.date), ...news.fields };
      (channel?.log ?? this.log)[news.level](fields, news.message);
    } else if (news.kind === 'event') channel?.onEvent(news.event, news.date);
    else channel?.onRecap?.(news.event);
  }

  async #stop(): Promise<void> {
    const connection = this.#connection;
    this.#forgetProcess();
    await connection?.stop();
  }

  #forgetProcess(): void {
    this.#connection = this.#unclaimed = undefined;
    this.#owed.clear();
  }

  #request(command: Command): Promise<unknown> {
    return (
      this.#connection?.request(command) ?? Promise.reject(new Error('The engine is not running.'))
    );
  }

  #hasWork(): boolean {
    const isConfigured = [...this.#channels.values()].some(({ items }) => items.size > 0);
    return isConfigured || this.#callsUnderWay > 0 || this.#unclaimed !== undefined;
  }

  #planUpkeep(): void {
    clearTimeout(this.#upkeep);
    if (!this.#hasWork()) {
      if (this.#connection)
        this.#after(IDLE_MS, () => (this.#hasWork() ? undefined : this.#stop()));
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
    this.#upkeep = setTimeout(() => void this.#inTurn(work).catch(this.#warn), delay);
  }

  readonly #warn = (thrown: unknown): void =>
    this.log.warn({ reason: messageOf(thrown) }, 'the engine lacks some of its configuration');

  #inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    const result = this.#turn.then(work).finally(() => this.#planUpkeep());
    this.#turn = result.catch(() => undefined);
    return result;
  }
}
