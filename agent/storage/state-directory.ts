import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import type { Log } from '../../datastore/log.js';
import { SetupError } from '../../datastore/setup-error.js';

export const STATE_DIRECTORY_HELP =
  'where users, keys and data are kept (default: ~/.local/state/yangway; for root, /var/lib/yangway)';

export function defaultStateDirectory(): string {
  if (process.env.YANGWAY_STATE_DIR) return process.env.YANGWAY_STATE_DIR;
  if (process.getuid?.() === 0) return '/var/lib/yangway';
  // The XDG specification has a relative path ignored.
  const stateHome = process.env.XDG_STATE_HOME ?? '';
  return join(isAbsolute(stateHome) ? stateHome : join(homedir(), '.local', 'state'), 'yangway');
}

/** Node's recursive `mkdir` never returns where a parent exists but takes no child, as in /proc. */
export function makeStateDirectory(directory: string): void {
  const parent = dirname(directory);
  if (parent !== directory && !existsSync(parent)) makeStateDirectory(parent);
  try {
    mkdirSync(directory, { mode: 0o700 });
  } catch (error) {
    if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

/** The name of a file that is there while a restore has changed some things, and not yet all. */
export const RESTORE_MARK = 'restore-unfinished';

export function refuseHalfRestored(directory: string): void {
  if (!existsSync(join(directory, RESTORE_MARK))) return;
  throw new SetupError(
    `A restore into ${directory} has not finished. Run "yangway restore" again: with the same ` +
      'file, or with the before-restore file in that directory to go back.',
  );
}

export function prepareStateDirectory(directory: string, { toRestore = false } = {}): void {
  if (!toRestore) refuseHalfRestored(directory);
  try {
    makeStateDirectory(directory);
    accessSync(directory, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A store that is there can be served until the disk takes writes again.
    if (code === 'EROFS' && existsSync(join(directory, 'store.mdb'))) return;
    throw new SetupError(
      `The state directory ${directory} cannot be written (${code}): make it writable for this user, or choose another with --state-dir.`,
    );
  }
}

/** Its lock file shows that there was one. To move a store away is a way to start afresh. */
export function warnOfLostStore(directory: string, log: Log): void {
  const file = join(directory, 'store.mdb');
  if (existsSync(file) || !existsSync(`${file}-lock`)) return;
  log.warn({ file }, 'the store is gone: starting with an empty configuration');
}
