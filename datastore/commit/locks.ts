import { YangError } from '../../yang/error.js';
import { Listeners } from '../events/listeners.js';
import type { Log } from '../log.js';
import type { WritableDatastore } from '../names.js';
import type { Session } from '../session.js';

export interface Lock {
  readonly session: Session;
  /** Milliseconds since 1970. */
  readonly time: number;
}

/** RFC 6241 7.5. */
export class Locks {
  readonly changes: Listeners<void>;
  private readonly held = new Map<WritableDatastore, Lock>();

  constructor(log: Log) {
    this.changes = new Listeners(log);
  }

  of(datastore: WritableDatastore): Lock | undefined {
    return this.held.get(datastore);
  }

  heldBy(session: Session): WritableDatastore[] {
    return [...this.held]
      .filter(([, lock]) => lock.session.id === session.id)
      .map(([name]) => name);
  }

  checkFree(datastore: WritableDatastore): void {
    const holder = this.of(datastore)?.session;
    if (holder) throw lockDenied(lockedBy(datastore, holder), holder.id);
  }

  checkWritable(datastore: WritableDatastore, session: Session): void {
    if (datastore === 'candidate' && session.hasPrivateCandidate) return;
    const holder = this.of(datastore)?.session;
    if (holder && holder.id !== session.id) throw inUse(lockedBy(datastore, holder), holder.id);
  }

  take(datastore: WritableDatastore, session: Session): void {
    this.held.set(datastore, { session, time: Date.now() });
    this.changes.emit();
  }

  clear(): void {
    this.held.clear();
    this.changes.emit();
  }

  release(datastore: WritableDatastore, session: Session): void {
    const holder = this.of(datastore)?.session;
    if (!holder) throw notLocked(datastore);
    if (holder.id !== session.id) throw lockDenied(lockedBy(datastore, holder), holder.id);
    this.held.delete(datastore);
    this.changes.emit();
  }
}

const lockedBy = (datastore: WritableDatastore, { id, user }: Session) =>
  `The ${datastore} datastore is locked by session ${id} of user "${user}".`;

export const lockDenied = (message: string, sessionId: number): YangError =>
  new YangError({ tag: 'lock-denied', layer: 'protocol', message, info: { sessionId } });

export const inUse = (message: string, sessionId: number, appTag?: string): YangError =>
  new YangError({ tag: 'in-use', layer: 'protocol', appTag, message, info: { sessionId } });

export function notLocked(datastore: WritableDatastore): YangError {
  const message = `The ${datastore} datastore is not locked.`;
  return new YangError({ tag: 'operation-failed', layer: 'protocol', message });
}
