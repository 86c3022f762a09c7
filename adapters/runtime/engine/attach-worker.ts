import { type AttachedEngine, attachEngine, type EngineHost } from './attach-engine.js';
import type { EngineProtocol } from './engine.js';
import type { WorkerCalls } from './worker.js';

/** An engine that passes its calls on to a `Worker`. */
export interface Relayed<P extends EngineProtocol> {
  readonly item: P['item'];
  readonly event: P['event'];
  readonly calls: Pick<WorkerCalls, 'call' | 'read'>;
}

export type AttachedWorker<P extends EngineProtocol> = Omit<AttachedEngine<P>, 'isRunning'>;

/** Like `attachEngine`, but the calls are those of the engine's worker. */
export function attachWorker<P extends EngineProtocol>(
  host: EngineHost,
  name: string,
  onEvent: (event: P['event'], date?: number) => void,
): AttachedWorker<P> {
  const engine = attachEngine<Relayed<P>>(host, name, { onEvent, onLost: () => undefined });
  return {
    update: (changes) => engine.update(changes),
    call: (name, argument) => engine.call('call', [name, argument]) as Promise<never>,
    read: (name, argument) => engine.read('read', [name, argument]) as Promise<never>,
    detach: () => engine.detach(),
  };
}
