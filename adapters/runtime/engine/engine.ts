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

/** The half of an adapter that runs in the engine process. Nothing here may take long. */
export interface Engine<P extends EngineProtocol = EngineProtocol> {
  /** Creates an item or changes it. If it throws, it is tried again until the item is replaced. */
  set(key: string, item: P['item']): void;
  /** The item may be unknown. */
  delete(key: string): void;
  readonly calls: P['calls'];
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
}

export interface EngineContext<P extends EngineProtocol = EngineProtocol> extends EngineServices {
  /** Sends an event to the adapter. It never waits, however busy the agent is. */
  emit(event: P['event']): void;
}

export type StartEngine = (context: EngineContext) => Engine;

export function createServices(basics: Omit<EngineServices, 'shared'>): EngineServices {
  const made = new Map<unknown, unknown>();
  const services: EngineServices = {
    ...basics,
    shared<T>(create: (services: EngineServices) => T) {
      if (!made.has(create)) made.set(create, create(services));
      return made.get(create) as T;
    },
  };
  return services;
}
