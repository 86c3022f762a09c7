import type { Log } from '../../../datastore/log.js';
import type { Clock, RandomSource } from './clock.js';

/** What an adapter and its engine say to each other. Values cross by structured clone. */
export interface EngineProtocol {
  /** One unit of configuration, such as a session. The adapter gives each a key. */
  readonly item: unknown;
  readonly event: unknown;
  /** Questions and commands, by name. */
  readonly calls: Record<string, (argument: never) => unknown>;
}

/**
 * State that goes on in a process of newer code. That process is first given the same items, and
 * then `restore`, before any of its timers has run or any packet has been read.
 */
export interface Carried<State = unknown> {
  /** All that the items do not say. It crosses by structured clone, and times of the clock hold. */
  save(): State;
  /** Peers wait meanwhile, so what is slow belongs in `set`. It announces nothing. */
  restore(saved: State): void;
}

export type Saved<Part extends { save(): unknown }> = ReturnType<Part['save']>;

/** The half of an adapter that runs in the engine process. Nothing here may take long. */
export interface Engine<P extends EngineProtocol = EngineProtocol> extends Partial<Carried> {
  /** Creates an item or changes it. If it throws, it is tried again until the item is replaced. */
  set(key: string, item: P['item']): void;
  /** The item may be unknown. */
  delete(key: string): void;
  readonly calls: P['calls'];
  /** For a new agent: each session's latest event, or one that says the same. */
  recap?(): Iterable<P['event']>;
  /** Takes leave of the peers: the adapter has stopped, or the agent has died. */
  stop(): void | Promise<void>;
}

/** What all the engines of a process have in common. */
export interface EngineServices {
  readonly clock: Clock;
  readonly random: RandomSource;
  readonly log: Log;
  /** What `create` returns, made once for all the engines that pass it. */
  shared<T>(create: (services: EngineServices) => T): T;
  /** Has a shared part saved, and restored after the engines. The name must never change. */
  carry<Part extends Carried>(name: string, part: Part): Part;
  /** True until `restore` is over. What the kernel holds is then in use, and not left over. */
  isInheriting(): boolean;
}

export interface EngineContext<P extends EngineProtocol = EngineProtocol> extends EngineServices {
  /** Sends an event to the adapter. It never waits, however busy the agent is. */
  emit(event: P['event']): void;
}

export type StartEngine = (context: EngineContext) => Engine;

type Basics = Pick<EngineServices, 'clock' | 'random' | 'log'> &
  Partial<Pick<EngineServices, 'isInheriting'>>;

/** `carried` gets the shared parts that are to be saved. */
export function createServices(
  basics: Basics,
  carried = new Map<string, Carried>(),
): EngineServices {
  const made = new Map<unknown, unknown>();
  const services: EngineServices = {
    isInheriting: () => false,
    ...basics,
    shared<T>(create: (services: EngineServices) => T) {
      if (!made.has(create)) made.set(create, create(services));
      return made.get(create) as T;
    },
    carry(name, part) {
      carried.set(name, part);
      return part;
    },
  };
  return services;
}
