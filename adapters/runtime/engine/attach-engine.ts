import { packagePath } from '../../../yang/files/package-root.js';
import type { AdapterContext } from '../contract/adapter.js';
import { EngineProcess } from './engine-process.js';
import type { EngineProtocol } from './engine.js';
import type { ItemChange } from './messages.js';

export type EngineHost = Pick<AdapterContext, 'log' | 'shared'>;

export interface EngineListener<Event> {
  onEvent(event: Event, date?: number): void;
  /** How a session stands in engines that have been taken over. It is no change. */
  onRecap?(event: Event): void;
  /** The process has died with all its state. A new one will be given the items again. */
  onLost(): void;
}

type CallName<P extends EngineProtocol> = keyof P['calls'] & string;
type Argument<P extends EngineProtocol, Name extends CallName<P>> = Parameters<P['calls'][Name]>[0];
type Answer<P extends EngineProtocol, Name extends CallName<P>> = Awaited<
  ReturnType<P['calls'][Name]>
>;

/** An adapter's end of its engine. */
export interface AttachedEngine<P extends EngineProtocol> {
  /** False while nothing is configured. There is no state then. */
  readonly isRunning: boolean;
  /** Resolves when the engine has the changes. Rejects with the reason if it refuses one. */
  update(changes: readonly ItemChange<P['item']>[]): Promise<void>;
  /** Starts the process if need be. */
  call<Name extends CallName<P>>(name: Name, argument: Argument<P, Name>): Promise<Answer<P, Name>>;
  /** For reading state: it never starts the process, and without one there is no answer. */
  read<Name extends CallName<P>>(
    name: Name,
    argument: Argument<P, Name>,
  ): Promise<Answer<P, Name> | undefined>;
  /** Stops the engine, and the process if no other has work. */
  detach(): Promise<void>;
}

export const engineProgram = (): string => packagePath('dist/adapters/engine-main.js');

/** For `shared`. */
export const processSlot = (): { process?: EngineProcess } => ({});

/**
 * Joins the agent's one engine process, which starts only when it is given an item or a call. The
 * next agent finds a kept engine by `name`.
 */
export function attachEngine<P extends EngineProtocol>(
  host: EngineHost,
  engine: string,
  listener: EngineListener<P['event']>,
  name = engine,
): AttachedEngine<P> {
  const slot = host.shared(processSlot);
  const process = (slot.process ??= new EngineProcess(engineProgram(), host.log));
  const channel = process.attach({
    engine,
    name,
    log: host.log,
    items: new Map(),
    onEvent: (event, date) => listener.onEvent(event, date),
    onRecap: (event) => listener.onRecap?.(event),
    onLost: () => listener.onLost(),
  });
  const call = (name: string, argument: unknown) =>
    process.call(channel, name, argument) as Promise<never>;
  return {
    get isRunning() {
      return process.isRunning;
    },
    update: (changes) => process.update(channel, changes),
    call,
    read: async (name, argument) => (process.isRunning ? call(name, argument) : undefined),
    detach: () => process.detach(channel),
  };
}
