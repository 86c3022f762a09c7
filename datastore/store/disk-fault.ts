import { accessSync, constants, statfsSync } from 'node:fs';
import { constants as os } from 'node:os';

/** About what the smallest commit takes. */
const LEAST_ROOM = 64 * 1024;

const FAULTS: Partial<Record<string, string>> = {
  ENOSPC: 'No space left on device',
  EDQUOT: 'Disk quota exceeded',
  EROFS: 'Read-only file system',
  EIO: 'Input/output error',
};

export const codeOf = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

/** The words for an error that lies with the disk, and so may pass while the agent runs. */
export function diskFaultOf(error: unknown): string | undefined {
  const code: unknown = codeOf(error);
  // LMDB gives the number in place of the name.
  const [name] = Object.entries(os.errno).find((each) => (each as unknown[]).includes(code)) ?? [
    '',
  ];
  return FAULTS[name];
}

/** In bytes. */
export function roomIn(directory: string): number {
  try {
    const { blocks, bavail, bfree, bsize } = statfsSync(directory);
    // Some file systems have no size.
    return blocks > 0 ? (process.getuid?.() === 0 ? bfree : bavail) * bsize : Infinity;
  } catch {
    return Infinity;
  }
}

/** What can be told of a directory without writing to it. */
export function diskFaultIn(directory: string): string | undefined {
  try {
    accessSync(directory, constants.W_OK);
    return roomIn(directory) < LEAST_ROOM ? FAULTS.ENOSPC : undefined;
  } catch (error) {
    return diskFaultOf(error);
  }
}
