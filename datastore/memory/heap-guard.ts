import type { Meter } from '../../yang/meter.js';
import { SetupError } from '../setup-error.js';
import { ProcessHeap } from './heap.js';

const MIB = 2 ** 20;
/** V8 gives up before its heap is quite full. */
const USABLE_SHARE = 0.8;

/** For work that has the heap to itself: it ends in a sentence where V8 would abort the process. */
export function heapGuard(work: string): Meter {
  const heap = new ProcessHeap();
  const isFull = () => heap.used() > heap.limit * USABLE_SHARE;
  let unmeasured = 0;
  return {
    charge(bytes) {
      if ((unmeasured += bytes) < MIB) return;
      unmeasured = 0;
      if (isFull()) heap.collect();
      if (!isFull()) return;
      const mib = Math.round(heap.limit / MIB);
      throw new SetupError(
        `${work} needs more than the ${mib} MiB of heap that this process may use. Nothing has ` +
          `been changed. Start once with more, as with NODE_OPTIONS=--max-old-space-size=${3 * mib}, ` +
          'and with a higher memory limit if its container or service has one.',
      );
    },
  };
}
