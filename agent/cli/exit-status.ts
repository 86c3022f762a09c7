import { CommanderError } from 'commander';
import { getSystemErrorMap } from 'node:util';
import { SetupError } from '../../datastore/setup-error.js';
import { YangError } from '../../yang/error.js';
import { terminalSafe } from './output.js';
import { report } from './report.js';

export const EXIT = { good: 0, invalidInput: 1, wrongCall: 2, wouldChange: 3 } as const;

/** The call is wrong, or cannot be carried out. Its message is a sentence for the user. */
export class UsageError extends Error {}

/** A fault that is in no file is in the call: it names a module, feature or node that is not there. */
export function blamingTheCall<T>(work: () => T, lead = ''): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof YangError && error.diagnostics.every(({ position }) => !position)) {
      throw new UsageError(lead + error.diagnostics.map(({ message }) => message).join(' '));
    }
    throw error;
  }
}

/** Tells the user of an error that ended a command. Anything unforeseen is thrown on. */
export function exitStatusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.good : EXIT.wrongCall;
  if (error instanceof YangError) {
    report(error.diagnostics);
    return EXIT.invalidInput;
  }
  if (error instanceof SetupError) {
    process.stderr.write(`error: ${error.message.split('\n').map(terminalSafe).join('\n')}\n`);
    return EXIT.wrongCall;
  }
  const message = error instanceof UsageError ? error.message : describeSystemError(error);
  if (message === undefined) throw error;
  process.stderr.write(`error: ${terminalSafe(message)}\n`);
  return EXIT.wrongCall;
}

export function describeSystemError(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const { code, errno, path } = error as NodeJS.ErrnoException;
  if (errno === undefined) return code === 'ERR_FS_FILE_TOO_LARGE' ? error.message : undefined;
  const cause = getSystemErrorMap().get(errno)?.[1];
  return path === undefined || cause === undefined ? error.message : `${path}: ${cause}`;
}
