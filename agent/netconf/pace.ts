import { setImmediate as nextTurn } from 'node:timers/promises';
import { SLICE_MILLISECONDS } from '../../datastore/pacing/slices.js';

/** One slice for all sessions together. */
let busySince: number | undefined;

/**
 * Call it between steps of long work, and await the result. Promises alone never
 * let the event loop turn, and neither does a socket that always has more data or more room.
 */
export function pace(): Promise<void> | undefined {
  if (busySince !== undefined) {
    return performance.now() - busySince > SLICE_MILLISECONDS ? nextTurn() : undefined;
  }
  busySince = performance.now();
  setImmediate(() => (busySince = undefined));
  return undefined;
}
