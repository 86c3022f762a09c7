import { formatPath } from './data/path.js';
import { type Diagnostic, type ErrorTag, YangError } from './error.js';

/** One fault of a module or of data, as plain data. Lines and columns count from 1. */
export interface Problem {
  /** The `error-tag` and `error-app-tag` that a NETCONF server would send. */
  readonly tag: ErrorTag;
  readonly appTag?: string;
  /** A sentence that stands alone. */
  readonly message: string;
  /** The model's own `error-message`, which `message` includes. */
  readonly modelMessage?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** An instance-identifier (RFC 7951 6.11). */
  readonly path?: string;
  readonly value?: string;
  readonly expected?: string;
  /** The name that was probably meant. */
  readonly suggestion?: string;
}

export function problemOf(diagnostic: Diagnostic): Problem {
  const { tag, appTag, message, modelMessage, position, value, expected, suggestion } = diagnostic;
  const path = diagnostic.path && formatPath(diagnostic.path);
  const problem = {
    tag,
    appTag,
    message,
    modelMessage,
    ...position,
    path,
    value,
    expected,
    suggestion,
  };
  const known = Object.entries(problem).filter(([, each]) => each !== undefined);
  return { tag, message, ...Object.fromEntries(known) };
}

/** The faults behind a `YangError`. Anything else that was caught is thrown on. */
export function problemsOf(error: unknown): Problem[] {
  if (error instanceof YangError) return error.diagnostics.map(problemOf);
  throw error;
}
