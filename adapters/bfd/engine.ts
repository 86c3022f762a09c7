import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { Leases } from './clients/leases.js';
import { CONFIGURATION, sessionTable } from './clients/session-table.js';
import { governor } from './load/governor.js';
import type { State } from './packet.js';
import { demultiplexer, type DropReason } from './sockets/demultiplexer.js';
import type { BfdItem, Overload, SessionChange, SessionStatus } from './spec.js';

export interface BfdProtocol {
  readonly item: BfdItem;
  /** Of every session, configured or not. */
  readonly event: SessionChange;
  readonly calls: {
    states(none: undefined): ReadonlyMap<string, State>;
    statuses(pathKeys: readonly string[]): SessionStatus[];
    dropped(none: undefined): ReadonlyMap<DropReason, number>;
    overload(none: undefined): Overload;
  };
}

/** Runs the configured sessions, and reports on all. */
export function startBfdEngine(context: EngineContext<BfdProtocol>): Engine<BfdProtocol> {
  const table = context.shared(sessionTable);
  const leases = new Leases(table);
  const interfaces = new Map<string, string>();
  const emit = (change: SessionChange) => context.emit(change);
  table.listeners.add(emit);

  return {
    set(key, item) {
      if (item.kind === 'session') {
        leases.set(key, { client: CONFIGURATION, spec: item.spec });
      } else {
        interfaces.set(key, item.name);
        table.authenticateInterface(item.name, item.spec);
      }
    },
    delete(key) {
      const name = interfaces.get(key);
      if (name !== undefined) table.authenticateInterface(name, undefined);
      interfaces.delete(key);
      leases.delete(key);
    },
    calls: {
      states: () => table.states(),
      statuses: (keys) => keys.flatMap((key) => table.status(key) ?? []),
      dropped: () => context.shared(demultiplexer).dropped,
      overload: () => context.shared(governor).overload,
    },
    recap: () => table.recap(),
    stop: () => leases.releaseAll().finally(() => table.listeners.delete(emit)),
  };
}
