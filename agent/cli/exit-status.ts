import { type Command, CommanderError } from 'commander';
import { getSystemErrorMap } from 'node:util';
import { SetupError } from '../../datastore/setup-error.js';
import { YangError } from '../../yang/error.js';
import { terminalSafe } from './output.js';
import { report, type ReportFormat, reportFormatOf } from './report.js';
import type { Finding } from './reports/findings.js';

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

let failureFormat: ReportFormat = 'text';

/** A program that asks for a report gets one, however the command ends. */
export function reportFailuresToo(command: Command): Command {
  return command.hook('preAction', () => {
    failureFormat = reportFormatOf(command.getOptionValue('format'));
  });
}

/** Tells the user of an error that ended a command. Anything unforeseen is thrown on. */
export function exitStatusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.good : EXIT.wrongCall;
  const format = process.stdout.errored ? 'text' : failureFormat;
  failureFormat = 'text';
  if (error instanceof YangError) {
    report(error.diagnostics, { format });
    return EXIT.invalidInput;
  }
  report([], { format, failures: [tellFailure(error)] });
  return EXIT.wrongCall;
}

/** Of a wrong call, or of something unreadable. Anything else is thrown on. */
export function tellFailure(error: unknown): Finding {
  const isSetup = error instanceof SetupError;
  const message =
    isSetup || error instanceof UsageError ? error.message : describeSystemError(error);
  if (message === undefined) throw error;
  const lines = isSetup ? message.split('\n') : [message];
  process.stderr.write(`error: ${lines.map(terminalSafe).join('\n')}\n`);
  return {
    severity: 'error',
    tag: 'operation-failed',
    message,
    file: (error as NodeJS.ErrnoException).path,
  };
}

export function describeSystemError(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const { code, errno, path } = error as NodeJS.ErrnoException;
  if (errno === undefined) return code === 'ERR_FS_FILE_TOO_LARGE' ? error.message : undefined;
  const cause = getSystemErrorMap().get(errno)?.[1];
  return path === undefined || cause === undefined ? error.message : `${path}: ${cause}`;
}
