// The one place where an error becomes a gRPC status (2.5, 3.4.7).
import { status } from '@grpc/grpc-js';
import type { Log } from '../../datastore/log.js';
import { formatPath } from '../../yang/data/path.js';
import { type Diagnostic, type ErrorTag, YangError } from '../../yang/error.js';

export class GnmiError extends Error {
  constructor(
    readonly code: status,
    message: string,
  ) {
    super(message);
  }
}

export const invalid = (message: string) => new GnmiError(status.INVALID_ARGUMENT, message);

/** All others say that the data is invalid. */
const CODES: Partial<Record<ErrorTag, status>> = {
  'access-denied': status.PERMISSION_DENIED,
  'in-use': status.FAILED_PRECONDITION,
  'lock-denied': status.FAILED_PRECONDITION,
  'operation-not-supported': status.UNIMPLEMENTED,
  'resource-denied': status.RESOURCE_EXHAUSTED,
  'rollback-failed': status.INTERNAL,
  'too-big': status.RESOURCE_EXHAUSTED,
};

/** The text travels percent-encoded in a header, of which clients take 8 KB. */
const MOST_BYTES = 2000;

const sentenceOf = ({ path, message }: Diagnostic) =>
  path?.length ? `${formatPath(path)}: ${message}` : message;

function codeOf({ tag, appTag }: Diagnostic): status {
  // Without a tag of RFC 7950 15, it is an adapter that failed and not a constraint.
  if (tag === 'operation-failed' && !appTag) return status.ABORTED;
  return CODES[tag] ?? status.INVALID_ARGUMENT;
}

export function statusOf(error: unknown, log: Log): { code: status; details: string } {
  const result = (code: status, text: string) => ({
    code,
    details: Buffer.from(text).toString('utf8', 0, MOST_BYTES),
  });
  if (error instanceof GnmiError) return result(error.code, error.message);
  if (error instanceof YangError) {
    return result(codeOf(error.diagnostics[0]), error.diagnostics.map(sentenceOf).join(' '));
  }
  log.error({ err: error }, 'request failed');
  return result(status.INTERNAL, 'The agent failed. Its log has the cause.');
}
