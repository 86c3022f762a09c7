import { spawnSync } from 'node:child_process';
import { packagePath } from '../../yang/files/package-root.js';

export interface LockReport {
  readonly isDirectoryTaken?: boolean;
  /** LMDB tells its readers apart by process id, and one in another container has ours. */
  readonly isPidTaken?: boolean;
}

/**
 * Looks at the lock file of an LMDB database, and locks a directory for as long as its handle stays
 * open. The report is empty on a system where that cannot be done.
 */
export function probeLocks(database: string, directoryHandle?: number): LockReport {
  if (process.platform !== 'linux') return {};
  const program = packagePath('dist/datastore/store/locks-main.js');
  const args = [program, `${database}-lock`, ...(directoryHandle === undefined ? [] : ['3'])];
  const { status, stdout } = spawnSync(process.execPath, args, {
    stdio: ['ignore', 'pipe', 'ignore', directoryHandle ?? 'ignore'],
  });
  return status === 0 ? (JSON.parse(String(stdout)) as LockReport) : {};
}
