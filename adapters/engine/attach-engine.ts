import { packagePath } from '../../yang/files/package-root.js';
import type { EngineName } from '../engines.js';
import type { AdapterContext } from '../index.js';
import { EngineProcess } from './engine-process.js';
import type { EngineProtocol } from './engine.js';
import type { ItemChange } from './messages.js';

export type EngineHost = Pick<AdapterContext, 'log' | 'shared'>;

export interface EngineListener<P extends EngineProtocol> {
  onEvent(event: P['event']): void;
  /** The process has died with all its state. A new one will be given the items again. */
  onLost(): void;
}

/** An adapter's end of its engine. */
export interface AttachedEngine<P extends EngineProtocol> {
  /** False while nothing is configured: there is no state then, and a call starts the process. */
  readonly isRunning: boolean;
  /** Resolves when the engine has the changes. Rejects with the reason if it refuses one. */
  update(changes: readonly ItemChange<P['item']>[]): Promise<void>;
  call<Name extends keyof P['calls'] & string>(
    name: Name,
    argument: Parameters<P['calls'][Name]>[0],
  ): Promise<Awaited<ReturnType<P['calls'][Name]>>>;
  /** Stops the engine, and the process if no other has work. */
  detach(): Promise<void>;
}

const processSlot = (): { process?: EngineProcess } => ({});

/** Joins the agent's one engine process, which starts only when it is given an item or a call. */
export function attachEngine<P extends EngineProtocol>(
  host: EngineHost,
  engine: EngineName,
  listener: EngineListener<P>,
): AttachedEngine<P> {
  const program = packagePath('dist/adapters/engine-main.js');
  const process = (host.shared(processSlot).process ??= new EngineProcess(program, host.log));
  const channel = process.attach({
    engine,
    items: new Map(),
    onEvent: (event) => listener.onEvent(event),
    onLost: () => listener.onLost(),
  });
  return {
    get isRunning() {
      return process.isRunning;
    },
    update: (changes) => process.update(channel, changes),
    call: (name, argument) => process.call(channel, name, argument) as Promise<never>,
    detach: () => process.detach(channel),
  };
}
