import { announcingLoss } from '../../runtime/engine/announce-loss.js';
import { attachEngine, type EngineHost } from '../../runtime/engine/attach-engine.js';
import { inBatches } from '../../runtime/engine/in-batches.js';
import type { BfdProtocol } from '../engine.js';
import { DIAGNOSTIC, isAlive } from '../packet.js';
import type { SessionChange } from '../spec.js';
import type { Backend } from './backend.js';

const STATUSES_PER_CALL = 100;

/** Our own engine, in the engine process. */
export function engineBackend(
  host: EngineHost,
  onChange: (change: SessionChange) => void,
): Backend {
  const lost = { state: 'down', diagnostic: DIAGNOSTIC.none, failed: false } as const;
  const listener = announcingLoss<SessionChange>({
    announce: onChange,
    keyOf: ({ index }) => index,
    isAlive: ({ state }) => isAlive(state),
    lost: (last) => ({ ...last, ...lost, date: Date.now() }),
  });
  const engine = attachEngine<BfdProtocol>(host, 'bfd', listener);

  return {
    update: (changes) => engine.update(changes),
    states: async () => (await engine.read('states', undefined)) ?? new Map(),
    dropped: async () => (await engine.read('dropped', undefined)) ?? new Map(),
    overload: () => engine.read('overload', undefined),
    statuses: (pathKeys) =>
      inBatches(engine, pathKeys, STATUSES_PER_CALL, (keys) => engine.call('statuses', keys)),
    close: () => engine.detach(),
  };
}
