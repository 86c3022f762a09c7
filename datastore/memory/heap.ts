import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const MIB = 2 ** 20;

/** What a budget needs to know of the process's memory. */
export interface Heap {
  /** The most that it can hold before the process ends. */
  readonly limit: number;
  /** Garbage included. */
  used(): number;
  /** Frees the garbage, unless that has taken too much of the time lately. */
  collect(): void;
}

/** V8 counts its young generation in the heap's limit, though nothing can stay there. */
const YOUNG_GENERATION_BYTES = 48 * MIB;
/** A cgroup also pays for code, the young generation, and the store's pages during a commit. */
const BYTES_BESIDE_HEAP = 64 * MIB;
const HEAP_SHARE_OF_CGROUP = 0.6;

/** `cgroup` is 0 or undefined where there is no limit. */
export function heapLimitOf(v8: number, cgroup: number | undefined): number {
  const inCgroup = cgroup ? (cgroup - BYTES_BESIDE_HEAP) * HEAP_SHARE_OF_CGROUP : Infinity;
  return Math.floor(Math.min(v8 - YOUNG_GENERATION_BYTES, inCgroup));
}

/** A collection stops everything, so clients must not be able to cause one after another. */
const SHARE_OF_TIME_FOR_COLLECTING = 1 / 4;
const MOST_SAVED_MILLISECONDS = 2000;

export class ProcessHeap implements Heap {
  readonly limit = heapLimitOf(getHeapStatistics().heap_size_limit, process.constrainedMemory());
  private collectGarbage: NodeJS.GCFunction | undefined;
  private savedMilliseconds = MOST_SAVED_MILLISECONDS;
  private savedAt = performance.now();

  /** With buffers, and without the young generation, most of which is gone in a moment. */
  used(): number {
    const { used_heap_size: inHeap, external_memory: outside } = getHeapStatistics();
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
    return inHeap + outside - (young?.space_used_size ?? 0);
  }

  collect(): void {
    const start = performance.now();
    const earned = (start - this.savedAt) * SHARE_OF_TIME_FOR_COLLECTING;
    this.savedMilliseconds = Math.min(MOST_SAVED_MILLISECONDS, this.savedMilliseconds + earned);
    this.savedAt = start;
    if (this.savedMilliseconds <= 0) return;
    const collectGarbage = (this.collectGarbage ??= globalThis.gc ?? exposedCollector());
    collectGarbage();
    // Buffers are freed beside the program, and counted only by the next collection.
    collectGarbage({ type: 'minor' });
    this.savedMilliseconds -= performance.now() - start;
  }
}

function exposedCollector(): NodeJS.GCFunction {
  setFlagsFromString('--expose-gc');
  const collector = runInNewContext('gc') as NodeJS.GCFunction;
  setFlagsFromString('--no-expose-gc');
  return collector;
}
