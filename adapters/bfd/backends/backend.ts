import type { ItemChange } from '../../runtime/engine/messages.js';
import type { State } from '../packet.js';
import type { DropReason } from '../sockets/demultiplexer.js';
import type { BfdItem, Overload, SessionStatus } from '../spec.js';

/** What runs the sessions that the adapter derives from the configuration. */
export interface Backend {
  update(changes: readonly ItemChange<BfdItem>[]): Promise<void>;
  /** Of every session that is in effect, by path key. */
  states(): Promise<ReadonlyMap<string, State>>;
  statuses(pathKeys: readonly string[]): Promise<SessionStatus[]>;
  dropped(): Promise<ReadonlyMap<DropReason, number>>;
  /** Undefined unless it is one that slows down under overload, and runs. */
  overload?(): Promise<Overload | undefined>;
  close(): Promise<void>;
}
