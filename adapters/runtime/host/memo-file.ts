import { closeSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Memo } from '../contract/adapter.js';
import { codeOf } from '../../../datastore/store/disk-fault.js';
import { giveToOwnerOf } from '../../../datastore/store/give-to-owner.js';
import { messageOf } from '../../../yang/error.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';

const RESERVE_BYTES = 128 * 1024;

/** An adapter's memo, as a file of the state directory. */
export function memoFile(stateDir: string, adapter: string): Memo {
  const file = join(stateDir, `memo-${encodeURIComponent(adapter)}.json`);
  return {
    read: () => read(file),
    write: (value) =>
      withReserve(stateDir, () => writeSecretFile(file, JSON.stringify(value ?? null))),
  };
}

function read(file: string): unknown {
  try {
    const text = readIfPresent(file);
    return text === undefined ? undefined : JSON.parse(text);
  } catch (cause) {
    const reason =
      cause instanceof SyntaxError ? 'it is not JSON' : (codeOf(cause) ?? messageOf(cause));
    throw new Error(
      `Cannot use ${file}: ${reason}. Restore it or its permissions, or move it away: ` +
        'the adapter then forgets what it would have put back.',
      { cause },
    );
  }
}

/** Room that is kept free for memos, so that what an undo notes on a full disk outlives a crash. */
function withReserve(stateDir: string, write: () => void): void {
  const reserve = join(stateDir, 'reserve');
  try {
    write();
  } catch (error) {
    if (codeOf(error) !== 'ENOSPC' && codeOf(error) !== 'EDQUOT') throw error;
    rmSync(reserve, { force: true });
    write();
  } finally {
    refill(reserve);
  }
}

function refill(reserve: string): void {
  try {
    if (statSync(reserve, { throwIfNoEntry: false })?.size === RESERVE_BYTES) return;
    rmSync(reserve, { force: true });
    const file = openSync(reserve, 'wx', 0o600);
    try {
      giveToOwnerOf(dirname(reserve), file);
      writeFileSync(file, Buffer.alloc(RESERVE_BYTES));
    } finally {
      closeSync(file);
    }
  } catch {
    // It keeps as much as there was room for.
  }
}
