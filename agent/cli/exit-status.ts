import { CommanderError } from 'commander';

/** 0 good, 1 the input is invalid, 2 the call is wrong or a file cannot be read. */
export function exitStatusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  throw error;
}
