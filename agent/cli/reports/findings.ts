import { isAbsolute, relative, resolve } from 'node:path';
import type { Problem } from '../../../yang/problem.js';

export interface Finding extends Problem {
  readonly severity: 'error' | 'warning';
}

/** What a run of `check` or `validate` came to. */
export interface Outcome {
  readonly findings: readonly Finding[];
  /** All that were looked at, also those without a fault. */
  readonly files: readonly string[];
  /** False if something could not be read, or the call was wrong. */
  readonly isComplete: boolean;
}

export const ruleOf = ({ appTag, tag }: Finding): string => appTag ?? tag;

export const sentenceOf = ({ message, path }: Finding): string =>
  path ? `${message}\npath: ${path}` : message;

/** A CI service finds a file by its path from the checkout, which is where the command runs. */
export function fromCheckout(file: string): string {
  const path = relative('.', file);
  return path.startsWith('../') || isAbsolute(path) ? resolve(file) : path || '.';
}
