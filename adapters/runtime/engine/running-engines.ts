import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import { type Carried, createServices, type Engine, type StartEngine } from './engine.js';
import type { ChannelCommand, Greeting, ItemChange, Refusal, Report } from './messages.js';
import type { Outbox } from './outbox.js';
import { SystemClock } from './system-clock.js';

export type AvailableEngines = Record<string, () => Promise<StartEngine>>;

/** Few enough not to hold up the timers. */
const ITEMS_PER_PAGE = 100;

interface Running {
  readonly name: string;
  readonly engine: Engine;
  /** Those that it has accepted. */
  readonly items: Map<string, unknown>;
}

export interface SavedEngines {
  readonly engines: ReadonlyMap<string, unknown>;
  readonly shared: ReadonlyMap<string, unknown>;
}

/** The engines of this process, by channel, and what they share. */
export class RunningEngines implements Carried<SavedEngines> {
  readonly log: Log = this.#logOf(undefined);
  isInheriting = false;
  readonly #running = new Map<string, Running>();
  readonly #carried = new Map<string, Carried>();
  readonly #clock = new SystemClock((late) =>
    this.log.warn({ milliseconds: Math.round(late) }, "the engine's timers ran late"),
  );
  readonly #services = createServices(
    {
      clock: this.#clock,
      random: Math.random,
      log: this.log,
      isInheriting: () => this.isInheriting,
    },
    this.#carried,
  );

  constructor(
    private readonly available: AvailableEngines,
    private readonly outbox: Outbox,
  ) {}

  get channels(): Greeting['channels'] {
    return Array.from(this.#running, ([channel, { name }]) => [channel, name]);
  }

  get hasItems(): boolean {
    return [...this.#running.values()].some(({ items }) => items.size > 0);
  }

  async open(channel: string, name: string): Promise<void> {
    const start = await this.available[name]?.();
    if (!start) throw new Error(`There is no engine "${name}".`);
    const emit = (event: unknown) => this.outbox.add({ kind: 'event', channel, event });
    const engine = start({ ...this.#services, log: this.#logOf(channel), emit });
    this.#running.set(channel, { name, engine, items: new Map() });
  }

  update(channel: string, changes: readonly ItemChange[]): Refusal[] {
    const { engine, items } = this.#find(channel);
    const refusals: Refusal[] = [];
    for (const [key, item] of changes) {
      try {
        if (item === undefined) {
          engine.delete(key);
          items.delete(key);
        } else {
          engine.set(key, item);
          items.set(key, item);
        }
      } catch (thrown) {
        refusals.push([key, messageOf(thrown)]);
      }
    }
    return refusals;
  }

  obey(command: ChannelCommand): unknown {
    const { channel } = command;
    if (command.kind === 'open') return this.open(channel, command.engine);
    const { engine, items } = this.#find(channel);
    switch (command.kind) {
      case 'update':
        return this.update(channel, command.changes);
      case 'call':
        return engine.calls[command.name]?.(command.argument as never);
      case 'items':
        return [...items].slice(command.from, command.from + ITEMS_PER_PAGE);
      case 'close':
        this.#running.delete(channel);
        return engine.stop();
    }
  }

  *recap(): Iterable<Report> {
    for (const [channel, { engine }] of this.#running) {
      for (const event of engine.recap?.() ?? []) yield { kind: 'recap', channel, event };
    }
  }

  save(): SavedEngines {
    return {
      engines: new Map(Array.from(this.#running, ([name, { engine }]) => [name, engine.save?.()])),
      shared: new Map(Array.from(this.#carried, ([name, part]) => [name, part.save()])),
    };
  }

  /** The engines first, since they may ask the shared parts for sessions. */
  restore({ engines, shared }: SavedEngines): void {
    for (const [channel, saved] of engines) {
      if (saved !== undefined) this.#find(channel).engine.restore?.(saved);
    }
    for (const [name, saved] of shared) this.#carried.get(name)?.restore(saved);
  }

  #find(channel: string): Running {
    const running = this.#running.get(channel);
    if (!running) throw new Error('The engine has stopped.');
    return running;
  }

  #logOf(channel: string | undefined): Log {
    const at = (level: keyof Log) => (fields: object, message: string) =>
      this.outbox.add({ kind: 'log', channel, level, fields, message });
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
  }
}
