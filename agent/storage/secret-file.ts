import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { syncDirectory } from '../../datastore/store/sync-directory.js';

/** Writes with mode 0600. A reader, or a crash, finds the old content or the new, never a part. */
export function writeSecretFile(path: string, content: string): void {
  replaceThrough(`${path}.${randomUUID()}`, path, () => content);
}

/**
 * Like `writeSecretFile`, by way of the file `draft`. It fails with EEXIST if that is there, so a
 * draft with an agreed name is also a lock, which is held while `content` runs.
 */
export function replaceThrough(draft: string, path: string, content: () => string): void {
  const file = fs.openSync(draft, 'wx', 0o600);
  try {
    fs.writeFileSync(file, content());
    giveToOwnerOf(dirname(path), file);
    fs.fsyncSync(file);
    fs.renameSync(draft, path);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  } finally {
    fs.closeSync(file);
  }
  syncDirectory(dirname(path));
}

export function readIfPresent(path: string): string | undefined {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** What root writes with sudo must stay readable for an agent that runs as another user. */
function giveToOwnerOf(directory: string, file: number): void {
  const { uid, gid } = fs.statSync(directory);
  if (process.getuid?.() === 0 && uid !== 0) fs.fchownSync(file, uid, gid);
}
