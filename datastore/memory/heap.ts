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

/** A cgroup also pays for code, the young generation, and the store's pages during a commit. */
const BYTES_BESIDE_HEAP = 64 * MIB;
const HEAP_SHARE_OF_CGROUP = 0.6;

/** Libraries reserve this much in buffers at the start, and hardly touch it. */
const STANDING_BUFFER_BYTES = 40 * MIB;

/** V8 counts its young generation in the heap's limit, though nothing can stay there. */
function oldGenerationLimit(): number {
  const options = [process.env.NODE_OPTIONS ?? '', ...process.execArgv].join(' ');
  const given = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const { heap_size_limit: whole } = getHeapStatistics();
  return Math.min(
    Number(given) * MIB || Infinity,
    whole - Math.max(48 * MIB, given ? 0 : whole / 16),
  );
}

/** `cgroup` is 0 or undefined where there is no limit. */
export function heapLimitOf(v8: number, cgroup: number | undefined): number {
  const inCgroup = cgroup ? (cgroup - BYTES_BESIDE_HEAP) * HEAP_SHARE_OF_CGROUP : Infinity;
  return Math.floor(Math.min(v8, inCgroup));
}

export const youngBytes = (): number =>
  getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')?.space_used_size ??
  0;

/** A collection stops everything, so clients must not be able to cause one after another. */
const SHARE_OF_TIME_FOR_COLLECTING = 1 / 4;
const MOST_SAVED_MILLISECONDS = 2000;

export class ProcessHeap implements Heap {
  readonly limit = heapLimitOf(oldGenerationLimit(), process.constrainedMemory());
  private savedMilliseconds = MOST_SAVED_MILLISECONDS;
  private savedAt = performance.now();

  /** With buffers, and without the young generation, most of which is gone in a moment. */
  used(): number {
    const { used_heap_size: inHeap, external_memory: outside } = getHeapStatistics();
    return inHeap - youngBytes() + Math.max(0, outside - STANDING_BUFFER_BYTES);
  }

  collect(): void {
    const start = performance.now();
    const earned = (start - this.savedAt) * SHARE_OF_TIME_FOR_COLLECTING;
    this.savedMilliseconds = Math.min(MOST_SAVED_MILLISECONDS, this.savedMilliseconds + earned);
    this.savedAt = start;
    if (this.savedMilliseconds <= 0) return;
    collectGarbage();
    this.savedMilliseconds -= performance.now() - start;
  }
}

let collector: NodeJS.GCFunction | undefined;

export function collectGarbage(): void {
  collector ??= globalThis.gc ?? exposedCollector();
  collector();
  // Buffers are freed beside the program, and counted only by the next collection.
  collector({ type: 'minor' });
}

function exposedCollector(): NodeJS.GCFunction {
  setFlagsFromString('--expose-gc');
  const exposed = runInNewContext('gc') as NodeJS.GCFunction;
  setFlagsFromString('--no-expose-gc');
  return exposed;
}
