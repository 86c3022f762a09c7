// The few calls of the C library that the store needs and Node lacks. Only Linux has them here.
import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import type Koffi from 'koffi';

const [LOCK_SH, LOCK_EX, LOCK_NB, F_TEST, LINE_BUFFERED] = [1, 2, 4, 3, 1];
const BUFFER_BYTES = 4096;

type Call = (...args: unknown[]) => number;

function bind() {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = koffi.load(null);
  const call = (prototype: string) => library.func(prototype) as Call;
  return {
    errno: () => koffi.errno(),
    flock: call('int flock(int, int)'),
    lockf: call('int lockf(int, int, long)'),
    lseek: call('long lseek(int, long, int)'),
    setvbuf: call('int setvbuf(void *, void *, int, size_t)'),
    purge: call('void __fpurge(void *)'),
    stderr: koffi.decode(library.symbol('stderr'), 'void *') as unknown,
    buffer: koffi.alloc('char', BUFFER_BYTES) as unknown,
  };
}

let bound: ReturnType<typeof bind> | null | undefined;

function libc() {
  try {
    if (bound === undefined) bound = process.platform === 'linux' ? bind() : null;
  } catch {
    // The addon is not built for every processor, and the store works without it.
    bound = null;
  }
  return bound;
}

/** False if another has the lock. It takes no room on the disk, and holds between containers. */
export const lockExclusively = (handle: number): boolean => lock(handle, LOCK_EX);

/** False if another has the lock exclusively. */
export const lockShared = (handle: number): boolean => lock(handle, LOCK_SH);

function lock(handle: number, kind: number): boolean {
  const c = libc();
  // Any other failure is that of a file system without such locks.
  return !c || c.flock(handle, kind | LOCK_NB) === 0 || c.errno() !== constants.errno.EAGAIN;
}

/** Whether another process has locked this byte. Asking drops this process's locks on the file. */
export function isByteLocked(file: string, offset: number): boolean {
  const c = libc();
  let handle: number | undefined;
  try {
    handle = openSync(file, 'r');
    c?.lseek(handle, offset, 0);
    return !!c && c.lockf(handle, F_TEST, 1) !== 0 && c.errno() === constants.errno.EACCES;
  } catch {
    return false;
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

let isBuffered = false;

/** What C code prints to standard error without ending the line, the returned function discards. */
export function muteNativeCode(): () => void {
  const c = libc();
  if (!isBuffered) c?.setvbuf(c.stderr, c.buffer, LINE_BUFFERED, BUFFER_BYTES);
  isBuffered = true;
  return () => void c?.purge(c.stderr);
}
