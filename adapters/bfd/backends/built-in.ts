import { attachEngine, type EngineHost } from '../../engine/attach-engine.js';
import { inBatches } from '../../engine/in-batches.js';
import type { BfdProtocol } from '../engine.js';
import { DIAGNOSTIC } from '../packet.js';
import type { SessionChange } from '../spec.js';
import type { Backend } from './backend.js';

const STATUSES_PER_CALL = 100;

/** Our own engine, in the engine process. */
export function engineBackend(
  host: EngineHost,
  onChange: (change: SessionChange) => void,
): Backend {
  const alive = new Map<number, SessionChange>();
  const engine = attachEngine<BfdProtocol>(host, 'bfd', {
    onEvent(change) {
      if (change.state === 'up' || change.state === 'init') alive.set(change.index, change);
      else alive.delete(change.index);
      onChange(change);
    },
    onLost() {
      const lost = { state: 'down', diagnostic: DIAGNOSTIC.none, failed: false } as const;
      for (const last of alive.values()) onChange({ ...last, ...lost, date: Date.now() });
      alive.clear();
    },
  });

  return {
    update: (changes) => engine.update(changes),
    states: async () => (engine.isRunning ? engine.call('states', undefined) : new Map()),
    dropped: async () => (engine.isRunning ? engine.call('dropped', undefined) : new Map()),
    statuses: (pathKeys) =>
      inBatches(engine, pathKeys, STATUSES_PER_CALL, (keys) => engine.call('statuses', keys)),
    close: () => engine.detach(),
  };
}
