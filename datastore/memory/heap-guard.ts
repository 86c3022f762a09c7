import { type Meter, metered } from '../../yang/meter.js';
import { atOnce, type Work } from '../../yang/work.js';
import { SetupError } from '../setup-error.js';
import { collectGarbage, ProcessHeap, youngBytes } from './heap.js';

const MIB = 2 ** 20;
/** V8 gives up before its heap is quite full. */
const USABLE_SHARE = 0.8;
/** With less than this left, the work would be one collection after another. */
const LEAST_FREE_SHARE = 0.04;
/** What is charged may be far less than what is taken. */
const BYTES_PER_MEASURING = 16 * 1024;

export class HeapError extends SetupError {}

/** For work that has the heap to itself: it ends in a sentence where V8 would abort the process. */
export function heapGuard(work: string): Meter {
  const heap = new ProcessHeap();
  let unmeasured = 0;
  return {
    charge(bytes) {
      if ((unmeasured += bytes) < BYTES_PER_MEASURING) return;
      unmeasured = 0;
      // All that is young may live on, and in a small heap that is the whole margin.
      if (heap.used() + youngBytes() < heap.limit * USABLE_SHARE) return;
      collectGarbage();
      if (heap.used() < heap.limit * (USABLE_SHARE - LEAST_FREE_SHARE)) return;
      const mib = Math.round(heap.limit / MIB);
      throw new HeapError(
        `${work} needs more than the ${mib} MiB of heap that this process may use. Nothing has ` +
          `been changed. Start once with more, as with NODE_OPTIONS=--max-old-space-size=${3 * mib}, ` +
          'and with a higher memory limit if its container or service has one.',
      );
    },
  };
}

const BYTES_PER_STEP = 256;

export const guarded = <T>(work: Work<T>, guard: Meter): T =>
  atOnce(metered(work, BYTES_PER_STEP, guard));
