// The folder that `file:` URLs may name (RFC 6241 8.8), and nothing outside it.
import { randomUUID } from 'node:crypto';
import { constants, existsSync, realpathSync, statSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { SetupError } from '../../datastore/setup-error.js';
import { type ErrorTag, YangError } from '../../yang/error.js';

const { O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK, O_RDONLY } = constants;
const DESCRIPTORS = '/proc/self/fd';
const FILE_URL = /^file:(?:\/\/(?:localhost)?(?=\/)|(?!\/\/))([^?#]+)$/i;

const isWithin = (folder: string, path: string) => relative(folder, path).split(sep)[0] !== '..';

export class UrlFolder {
  /** As the operator wrote it, and without links. A URL may use either. */
  private readonly named: string;
  private readonly real: string;

  /** `guarded` are the agent's own files and folders, which no client may replace. */
  constructor(folder: string, guarded: readonly string[]) {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw new SetupError(`--url-dir ${folder} is not a folder.`);
    }
    [this.named, this.real] = [resolve(folder), realpathSync(folder)];
    const exposed = guarded.find(
      (path) => existsSync(path) && isWithin(this.real, realpathSync(path)),
    );
    if (exposed === undefined) return;
    throw new SetupError(
      `--url-dir ${folder} holds ${exposed}, which clients could then replace. Name a folder of its own.`,
    );
  }

  /** The file's path without links. `file:a.xml` is relative to the folder. */
  pathOf(url: string): string {
    const written = FILE_URL.exec(url)?.[1];
    if (written === undefined) refuse(url, 'is not a file of this host. Write file:NAME');
    const path = decoded(written) ?? refuse(url, 'is not percent-encoded text');
    const base = [this.real, this.named].find((each) => isWithin(each, resolve(each, path)));
    if (
      base === undefined ||
      (!isAbsolute(path) && base !== this.real) ||
      path.split('/').includes('..')
    ) {
      refuse(
        url,
        'leaves the folder of --url-dir. Write file:NAME for a file in it',
        'access-denied',
      );
    }
    const below = relative(base, resolve(base, path));
    if (below === '' || path.endsWith('/')) refuse(url, 'names a folder');
    return join(this.real, below);
  }

  /** `admit` is told the size first, and may throw. */
  read(url: string, admit: (bytes: number) => void): Promise<Buffer> {
    return this.at(url, async (path) => {
      // Opening a FIFO would wait for a writer.
      const file = await fs.open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
      try {
        const stats = await file.stat();
        checkPlain(url, stats);
        admit(stats.size);
        return await file.readFile();
      } finally {
        await file.close();
      }
    });
  }

  /** A reader, or a crash, finds the old content or the new. Only the agent's user may read it. */
  write(url: string, pieces: Iterable<string>): Promise<void> {
    return this.at(url, async (path, folder) => {
      const present = await fs.lstat(path).catch(() => undefined);
      if (present) checkPlain(url, present);
      const draft = join(dirname(path), `.${randomUUID()}`);
      try {
        await fs.writeFile(draft, pieces, { flag: 'wx', mode: 0o600, flush: true });
        await fs.rename(draft, path);
      } finally {
        await fs.rm(draft, { force: true });
      }
      await folder.sync();
    });
  }

  delete(url: string): Promise<void> {
    return this.at(url, async (path, folder) => {
      checkPlain(url, await fs.lstat(path));
      await fs.unlink(path);
      await folder.sync();
    });
  }

  /** On Linux the file is reached through its open folder, which nobody can swap for a link. */
  private async at<T>(
    url: string,
    work: (path: string, folder: fs.FileHandle) => Promise<T>,
  ): Promise<T> {
    const path = this.pathOf(url);
    let folder: fs.FileHandle | undefined;
    try {
      let place = this.real;
      folder = await fs.open(place, O_RDONLY | O_DIRECTORY);
      const via = (open: fs.FileHandle) =>
        existsSync(DESCRIPTORS) ? `${DESCRIPTORS}/${open.fd}` : place;
      for (const name of relative(this.real, path).split(sep).slice(0, -1)) {
        const outer: fs.FileHandle = folder;
        folder = await fs.open(join(via(outer), name), O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
        await outer.close();
        place = join(place, name);
      }
      return await work(join(via(folder), basename(path)), folder);
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall) throw error;
      if (code === 'ENOENT') refuse(url, 'does not exist, or its folder does not', 'data-missing');
      if (code === 'ELOOP' || code === 'ENOTDIR') refuseLink(url);
      const isFull = code === 'ENOSPC' || code === 'EDQUOT';
      return refuse(
        url,
        `cannot be used: ${isFull ? 'the disk is full' : code}`,
        isFull ? 'resource-denied' : 'operation-failed',
      );
    } finally {
      await folder?.close();
    }
  }
}

function decoded(text: string): string | undefined {
  try {
    const path = decodeURIComponent(text);
    return /\p{Cc}/u.test(path) ? undefined : path;
  } catch {
    return undefined;
  }
}

/** A second name of a file is as much a way out as a symbolic link. */
function checkPlain(url: string, stats: { isFile(): boolean; nlink: number }): void {
  if (!stats.isFile() || stats.nlink > 1) refuseLink(url);
}

function refuseLink(url: string): never {
  refuse(url, 'is not a plain file in plain folders. Links are not followed', 'access-denied');
}

function refuse(url: string, reason: string, tag: ErrorTag = 'invalid-value'): never {
  const message = `The URL "${url}" ${reason}.`;
  throw new YangError({ tag, layer: 'protocol', message, info: { badElement: 'url' } });
}
