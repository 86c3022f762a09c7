import { closeSync, openSync } from 'node:fs';
import { checked } from '../../adapters/system/linux/libc.js';
import { bindLibrary } from '../../adapters/system/linux/native.js';
import type { Namespace } from './namespace.js';

const CLONE_NEWNET = 0x4000_0000;

/**
 * Moves this thread into a namespace for good, so that a test can call adapters/system/linux directly.
 * Call it once in a test file, first: the shared netlink sockets stay where they were opened.
 */
export function enter(namespace: Namespace): void {
  const libc = bindLibrary<{ setns(fd: number, type: number): number }>(null, {
    setns: 'int setns(int, int)',
  });
  const fd = openSync(namespace.path, 'r');
  try {
    checked(libc.setns(fd, CLONE_NEWNET), 'enter a namespace');
  } finally {
    closeSync(fd);
  }
}
