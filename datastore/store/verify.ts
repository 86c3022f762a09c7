import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { packagePath } from '../../yang/files/package-root.js';
import { SetupError } from '../setup-error.js';

/** A line that `verify-main.ts` prints. */
export interface Finding {
  readonly records?: readonly (readonly [key: string, value: string])[];
  readonly damage?: string;
  /** Why the store could not be read, though it may be sound. */
  readonly obstacle?: string;
  /** The next process will have another id. */
  readonly pidTaken?: boolean;
}

/**
 * Throws unless every record is intact. It returns them all, as of one moment, if asked to or if
 * this process cannot be a reader itself. Otherwise it returns none.
 */
export async function verify(file: string, mode: 'check' | 'copy'): Promise<Map<string, string>> {
  accessSync(file, constants.R_OK);
  if (!statSync(file).isFile()) throw damaged(file, 'it is not a file');
  if (statSync(file).size === 0) throw damaged(file, 'it is empty');
  const program = packagePath('dist/datastore/store/verify-main.js');
  const child = spawn(process.execPath, [program, file, mode], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const copy = new Map<string, string>();
  let last: Finding = {};
  createInterface(child.stdout).on('line', (line) => {
    // A process that was killed may leave half a line.
    if (!line.endsWith('}')) return;
    last = JSON.parse(line) as Finding;
    for (const [key, value] of last.records ?? []) copy.set(key, value);
  });
  const [status, signal] = (await once(child, 'close')) as [number | null, string | null];

  if (last.pidTaken) return verify(file, mode);
  const wasEnded = ['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP'].includes(signal ?? '');
  const obstacle = wasEnded ? `its reader was ended by ${signal}` : last.obstacle;
  if (obstacle !== undefined) {
    throw new SetupError(
      `The store ${file} could not be read: ${obstacle}. ` +
        'See that there is free memory and room on its disk, and try again.',
    );
  }
  if (last.damage === undefined && status === 0) return copy;
  throw damaged(file, last.damage ?? 'its pages cannot be read');
}

const damaged = (file: string, fault: string) =>
  new SetupError(
    `The store ${file} is damaged: ${fault}. It was left as it is. ` +
      'Move it away, then restore a backup with "yangway restore" or "yangway import".',
  );
