import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { giveToOwnerOf } from './give-to-owner.js';
import { syncDirectory } from './sync-directory.js';
import { readBytes } from '../../yang/files/read-text.js';

/** A text may come in pieces. */
type Content = string | Buffer | Iterable<string>;

/**
 * Writes with mode 0600, for the owner of the directory `home`. A reader, or a crash, finds the old
 * content or the new, never a part.
 */
export function writeSecretFile(path: string, content: Content, home?: string): void {
  replaceThrough(`${path}.${randomUUID()}`, path, () => content, home);
}

/**
 * Like `writeSecretFile`, by way of the file `draft`. It fails with EEXIST if that is there, so a
 * draft with an agreed name is also a lock, which is held while `content` runs.
 */
export function replaceThrough(
  draft: string,
  path: string,
  content: () => Content,
  home = dirname(path),
): void {
  let file: number | undefined;
  try {
    file = fs.openSync(draft, 'wx', 0o600);
    const whole = content();
    const pieces = typeof whole === 'string' || Buffer.isBuffer(whole) ? [whole] : whole;
    for (const piece of pieces) fs.writeFileSync(file, piece);
    giveToOwnerOf(home, file);
    fs.fsyncSync(file);
    fs.renameSync(draft, path);
  } catch (error) {
    if (file !== undefined) fs.rmSync(draft, { force: true });
    // The system's error names the draft, or no file at all.
    throw error instanceof Error && 'syscall' in error ? Object.assign(error, { path }) : error;
  } finally {
    if (file !== undefined) fs.closeSync(file);
  }
  syncDirectory(dirname(path));
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readBytes(path).toString();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
