import type { Engine, EngineContext, Saved } from '../runtime/engine/engine.js';
import { Leases } from './clients/leases.js';
import { CONFIGURATION, sessionTable } from './clients/session-table.js';
import { governor } from './load/governor.js';
import type { State } from './packet.js';
import { demultiplexer, type DropReason } from './sockets/demultiplexer.js';
import type { BfdItem, Overload, SessionChange, SessionStatus } from './spec.js';
import { UnsolicitedSessions } from './unsolicited/sessions.js';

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
  const unsolicited = new UnsolicitedSessions(context);
  /** What undoes each item of an interface. */
  const undoers = new Map<string, () => void>();
  const emit = (change: SessionChange) => context.emit(change);
  table.listeners.add(emit);

  return {
    set(key, item) {
      if (item.kind === 'session') {
        leases.set(key, { client: CONFIGURATION, spec: item.spec });
      } else if (item.kind === 'unsolicited') {
        unsolicited.enable(item.name, item.spec);
        undoers.set(key, () => unsolicited.disable(item.name));
      } else {
        undoers.set(key, () => table.authenticateInterface(item.name, undefined));
        table.authenticateInterface(item.name, item.spec);
      }
    },
    delete(key) {
      undoers.get(key)?.();
      undoers.delete(key);
      leases.delete(key);
    },
    calls: {
      states: () => table.states(),
      statuses: (keys) => keys.flatMap((key) => table.status(key) ?? []),
      dropped: () => context.shared(demultiplexer).dropped,
      overload: () => context.shared(governor).overload,
    },
    recap: () => table.recap(),
    save: () => unsolicited.save(),
    restore: (saved: Saved<UnsolicitedSessions>) => unsolicited.restore(saved),
    stop() {
      unsolicited.stop();
      return leases.releaseAll().finally(() => table.listeners.delete(emit));
    },
  };
}
