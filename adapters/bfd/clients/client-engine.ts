import type { Engine, EngineContext } from '../../runtime/engine/engine.js';
import type { SessionChange, SessionSpec } from '../spec.js';
import { Leases } from './leases.js';
import { type Lease, sessionTable } from './session-table.js';

export type Liveness = Pick<SessionChange, 'state' | 'failed'>;

export interface ClientProtocol {
  readonly item: { readonly client: string; readonly spec: SessionSpec };
  readonly event: Liveness & { readonly key: string };
  readonly calls: Record<string, never>;
}

/** Holds sessions for an adapter that has no engine of its own; see client.ts. */
export function startClientEngine(context: EngineContext<ClientProtocol>): Engine<ClientProtocol> {
  const leases = new Leases(context.shared(sessionTable));
  const held = new Map<string, Lease>();
  return {
    set(key, item) {
      const onChange = ({ state, failed }: Liveness) => context.emit({ key, state, failed });
      const lease = leases.set(key, { ...item, onChange });
      held.set(key, lease);
      onChange({ state: lease.status().state, failed: false });
    },
    delete(key) {
      leases.delete(key);
      held.delete(key);
    },
    calls: {},
    recap: () =>
      Array.from(held, ([key, lease]) => ({ key, state: lease.status().state, failed: false })),
    stop: () => leases.releaseAll(),
  };
}
