// The few calls of the C library that the store needs and Node lacks. Only Linux has them here.
import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import type Koffi from 'koffi';

const [LOCK_EX, LOCK_NB, F_TEST, FULLY_BUFFERED, UNBUFFERED] = [2, 4, 3, 0, 2];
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

let bound: ReturnType<typeof bind> | undefined;
const libc = () => (process.platform === 'linux' ? (bound ??= bind()) : undefined);

/**
 * Locks a directory until the returned function is called or the process ends. That takes no room
 * on the disk, and holds between containers. Undefined if another has the lock.
 */
export function lockExclusively(directory: string): (() => void) | undefined {
  const c = libc();
  if (!c) return () => undefined;
  const handle = openSync(directory, 'r');
  // Any other failure is that of a file system without such locks.
  if (c.flock(handle, LOCK_EX | LOCK_NB) === 0 || c.errno() !== constants.errno.EAGAIN) {
    return () => closeSync(handle);
  }
  closeSync(handle);
  return undefined;
}

/** Whether another process has locked this byte. Asking drops this process's locks on the file. */
export function isByteLocked(file: string, offset: number): boolean {
  const c = libc();
  if (!c) return false;
  const handle = openSync(file, 'r');
  try {
    c.lseek(handle, offset, 0);
    return c.lockf(handle, F_TEST, 1) !== 0 && c.errno() === constants.errno.EACCES;
  } finally {
    closeSync(handle);
  }
}

/** Discards what C code prints meanwhile, which would tear a line of the log, or wait for its reader. */
export function silently<T>(work: () => T): T {
  const c = libc();
  c?.setvbuf(c.stderr, c.buffer, FULLY_BUFFERED, BUFFER_BYTES);
  try {
    return work();
  } finally {
    c?.purge(c.stderr);
    c?.setvbuf(c.stderr, null, UNBUFFERED, 0);
  }
}
