import { userInfo } from 'node:os';
import { SetupError } from '../../../datastore/setup-error.js';
import { messageOf, YangError } from '../../../yang/error.js';
import { describeSystemError, UsageError } from '../exit-status.js';

const MAKE_ROOM = 'Make room on that disk, and start again.';
const NOT_A_FOLDER = 'A file belongs there: move the folder away, or name a file.';
const CHECK_PATH = 'Put the file there, or correct the option that names it.';

const REMEDIES: Partial<Record<string, () => string>> = {
  ENOENT: () => CHECK_PATH,
  ENOTDIR: () => CHECK_PATH,
  ELOOP: () => CHECK_PATH,
  EISDIR: () => NOT_A_FOLDER,
  ERR_FS_EISDIR: () => NOT_A_FOLDER,
  EACCES: giveAccess,
  EPERM: giveAccess,
  ENOSPC: () => MAKE_ROOM,
  EDQUOT: () => MAKE_ROOM,
  EROFS: () => 'Mount it for writing, or choose another --state-dir.',
  EMFILE: () => 'Raise the limit of open files, as with "ulimit -n".',
  EIO: () => "Check the disk and the kernel's log.",
};

function giveAccess(): string {
  let user = `user ${process.getuid?.()}`;
  try {
    user = `the user ${userInfo().username}`;
  } catch {
    // In a container, a user often has no name.
  }
  return `The agent runs as ${user}: give that user access, with chown or chmod.`;
}

/** Turns whatever ended a start into an error that is told as a sentence, about `place` if it names no file. */
export function explainStartFailure(error: unknown, place: string): never {
  if ([SetupError, UsageError, YangError].some((kind) => error instanceof kind)) throw error;
  const { code = '', syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  const remedy = REMEDIES[code]?.();
  if (remedy !== undefined && syscall !== undefined) {
    const cause = describeSystemError(error) ?? messageOf(error);
    throw new SetupError(`${path === undefined ? `${place}: ` : ''}${cause}. ${remedy}`);
  }
  throw new SetupError(
    `The agent could not start with ${place}: ${messageOf(error).replace(/\.$/, '')}. ` +
      'Check that and the files that the options name; --log-level debug tells more.',
  );
}
