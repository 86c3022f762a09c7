import * as fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SetupError } from '../../datastore/setup-error.js';

/**
 * All else stays on its host: the adapters' memos tell of its kernel, and what it has agreed with a
 * cluster would have another machine overrule that cluster's users.
 */
const TRAVELLING =
  /^(users\.json|admin-password|ssh-host-key(-ecdsa)?|tls-(cert|key)\.pem|migration-\w{1,64}\.[cm]?js)$/;
const ATTEMPTS = 20;

export const travels = (name: string): boolean => TRAVELLING.test(name);

/** The files that belong in a backup. A key and its certificate are read until they hold still. */
export function readStateFiles(stateDir: string): Map<string, Buffer> {
  let files = readOnce(stateDir);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const again = readOnce(stateDir);
    if (isDeepStrictEqual(again, files)) return files;
    files = again;
  }
  throw new SetupError(`The users or keys in ${stateDir} keep changing. Try again.`);
}

function readOnce(stateDir: string): Map<string, Buffer> {
  const names = fs.existsSync(stateDir) ? fs.readdirSync(stateDir).filter(travels).sort() : [];
  return new Map(names.map((name) => [name, read(stateDir, join(stateDir, name))]));
}

function read(stateDir: string, file: string): Buffer {
  const handle = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const stats = fs.fstatSync(handle);
    if (!stats.isFile()) throw new SetupError(`${file} is not a file. Move it away.`);
    const isLink = fs.lstatSync(file).ino !== stats.ino;
    // The backup goes to the directory's owner, who must not get root to read for them.
    if (isLink && !mayRead(fs.statSync(stateDir), stats)) {
      throw new SetupError(`${file} links to a file that the owner of ${stateDir} may not read.`);
    }
    return fs.readFileSync(handle);
  } finally {
    fs.closeSync(handle);
  }
}

const mayRead = ({ uid, gid }: fs.Stats, file: fs.Stats) =>
  [0, process.getuid?.(), file.uid].includes(uid) ||
  (file.mode & (file.gid === gid ? 0o044 : 0o004)) !== 0;
