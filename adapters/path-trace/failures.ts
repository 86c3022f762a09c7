import { sessionTable } from '../bfd/clients/session-table.js';
import type { SessionChange } from '../bfd/spec.js';
import type { EngineServices } from '../runtime/engine/engine.js';
import { initiatorTable } from '../sbfd/initiator/table.js';
import type { InitiatorChange } from '../sbfd/spec.js';
import type { Failure } from './spec.js';

/** Reports those of every kind of session in the process. Returns what ends that. */
export function watchFailures(services: EngineServices, onFailure: (failure: Failure) => void) {
  function onSession({ failed, path, source, date }: SessionChange) {
    if (!failed) return;
    const name = path.kind === 'single-hop' ? path.interface : undefined;
    const target = { destination: path.destination, source, interface: name };
    onFailure({ type: path.kind, target, date });
  }
  function onInitiator({ failed, target, name, date }: InitiatorChange) {
    if (failed) onFailure({ type: 'sbfd', target, initiator: name, date });
  }

  const [sessions, initiators] = [services.shared(sessionTable), services.shared(initiatorTable)];
  sessions.listeners.add(onSession);
  initiators.listeners.add(onInitiator);
  return () => {
    sessions.listeners.delete(onSession);
    initiators.listeners.delete(onInitiator);
  };
}
