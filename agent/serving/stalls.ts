// When a client that takes nothing of what waits for it is dropped, under either protocol.
import type { Log } from '../../datastore/log.js';

/** In `hello-seconds`. Looks are counted, not seconds, so that an agent that was busy drops nobody. */
export const LOOKS_AT_REPLY = 4;
/** A subscription is first suspended, and may still recover (RFC 8639 2.4.1). */
export const LOOKS_AT_EVENTS = 3 * LOOKS_AT_REPLY;

export const millisecondsBetweenLooks = (helloSeconds: number): number =>
  (helloSeconds * 1000) / LOOKS_AT_REPLY;

export function logStalledReader(log: Log, client: object): void {
  log.warn({ ...client, limit: 'hello-seconds' }, 'stalled reader dropped');
}
