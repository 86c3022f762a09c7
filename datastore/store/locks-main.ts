// Takes and tests locks for its parent, which so needs no addon for system calls. The lock on the
// directory stays with the descriptor, which the parent keeps.
import { isByteLocked, lockExclusively } from './libc.js';
import type { LockReport } from './probe-locks.js';

const [lockFile = '', directoryHandle] = process.argv.slice(2);
const report: LockReport = {
  isDirectoryTaken: directoryHandle !== undefined && !lockExclusively(Number(directoryHandle)),
  isPidTaken: isByteLocked(lockFile, process.ppid),
};
process.stdout.write(JSON.stringify(report));
