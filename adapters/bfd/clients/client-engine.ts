import type { Engine, EngineContext } from '../../runtime/engine/engine.js';
import type { SessionChange, SessionSpec } from '../spec.js';
import { Leases } from './leases.js';
import { sessionTable } from './session-table.js';

export type Liveness = Pick<SessionChange, 'state' | 'failed'>;

export interface ClientProtocol {
  readonly item: { readonly client: string; readonly spec: SessionSpec };
  readonly event: Liveness & { readonly key: string };
  readonly calls: Record<string, never>;
}

/** Holds sessions for an adapter that has no engine of its own; see client.ts. */
export function startClientEngine(context: EngineContext<ClientProtocol>): Engine<ClientProtocol> {
  const leases = new Leases(context.shared(sessionTable));
  return {
    set(key, item) {
      const onChange = ({ state, failed }: Liveness) => context.emit({ key, state, failed });
      const { state } = leases.set(key, { ...item, onChange }).status();
      onChange({ state, failed: false });
    },
    delete: (key) => leases.delete(key),
    calls: {},
    stop: () => leases.releaseAll(),
  };
}
