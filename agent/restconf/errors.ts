// RFC 8040 7: the one place where an error becomes a status and a body.
import type { OutgoingHttpHeaders } from 'node:http';
import type { Log } from '../../datastore/log.js';
import type { Encoding } from '../../yang/codec/decoding.js';
import type { DataPath, PathPattern } from '../../yang/data/path.js';
import { type Diagnostic, type ErrorInfo, type ErrorTag, YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import { type Outline, PathItem, writeOutline } from './outline.js';
import { dataReply, type Reply } from './reply.js';
import { abridged } from '../serving/abridged.js';

/** An error whose status does not follow from its tag. */
export class HttpError extends YangError {
  constructor(
    readonly status: number,
    tag: ErrorTag,
    message: string,
    readonly headers: OutgoingHttpHeaders = {},
    path?: DataPath,
  ) {
    super({ tag, layer: 'protocol', message, path });
  }
}

export const badRequest = (message: string) => new HttpError(400, 'invalid-value', message);

export const notFound = (message: string, path?: DataPath) =>
  new HttpError(404, 'invalid-value', message, {}, path);

const STATUS_BY_TAG: Readonly<Record<ErrorTag, number>> = {
  'in-use': 409,
  'invalid-value': 400,
  // Only an oversized request is 413, and `HttpError` says so.
  'too-big': 400,
  'missing-attribute': 400,
  'bad-attribute': 400,
  'unknown-attribute': 400,
  'missing-element': 400,
  'bad-element': 400,
  'unknown-element': 400,
  'unknown-namespace': 400,
  'access-denied': 403,
  'lock-denied': 409,
  'resource-denied': 409,
  'rollback-failed': 500,
  'data-exists': 409,
  'data-missing': 409,
  'operation-not-supported': 501,
  'operation-failed': 500,
  'malformed-message': 400,
};

/** RFC 8650 3.3, and the pagination draft. */
const STATUS_BY_APP_TAG = new Map([
  ['ietf-subscribed-notifications:no-such-subscription', 404],
  ['ietf-yang-push:no-such-subscription-resync', 404],
  ['ietf-yang-push:unchanging-selection', 500],
  ['ietf-list-pagination:offset-out-of-range', 416],
  ['ietf-list-pagination:cursor-not-found', 404],
  ['ietf-list-pagination:locale-unavailable', 501],
]);

export function statusOf(error: YangError): number {
  if (error instanceof HttpError) return error.status;
  const [{ tag, appTag, layer }] = error.diagnostics;
  const special = STATUS_BY_APP_TAG.get(appTag ?? '');
  if (special) return special;
  // A broken constraint has an app-tag (RFC 7950 15). It is the client's fault, so not a 500.
  if (tag === 'operation-failed' && appTag) return 412;
  return tag === 'too-big' && layer === 'rpc' ? 413 : STATUS_BY_TAG[tag];
}

interface ErrorContext {
  readonly schema: Schema;
  readonly log: Log;
  readonly encoding: Encoding;
}

export function errorReply(thrown: unknown, { schema, log, encoding }: ErrorContext): Reply {
  const error = thrown instanceof YangError ? thrown : defect(thrown, log);
  const outline = { 'ietf-restconf:errors': errorsOutline(error.diagnostics) };
  const reply = dataReply(statusOf(error), encoding, writeOutline(schema, outline, encoding));
  return error instanceof HttpError ? { ...reply, headers: error.headers } : reply;
}

function defect(thrown: unknown, log: Log): YangError {
  log.error({ err: thrown }, 'a RESTCONF request failed unexpectedly');
  return new YangError({
    tag: 'operation-failed',
    message: "Internal error: see the agent's log.",
  });
}

const MAX_ERRORS = 100;

/** The content of the `errors` container. */
export function errorsOutline(diagnostics: readonly Diagnostic[]): Outline {
  return { error: diagnostics.slice(0, MAX_ERRORS).map(errorOutline) };
}

function errorOutline(diagnostic: Diagnostic): Outline {
  const {
    layer = 'application',
    tag,
    appTag,
    path,
    position,
    message,
    info,
  } = abridged(diagnostic);
  const place = position ? ` (line ${position.line}, column ${position.column})` : '';
  return {
    'error-type': layer,
    'error-tag': tag,
    'error-app-tag': appTag,
    'error-path': path?.length ? new PathItem(fromInput(path)) : undefined,
    'error-message': diagnostic.modelMessage ?? message + place,
    'error-info': info && infoOutline(info),
  };
}

/** RFC 8040 3.6.3: the path of a parameter starts at `input`. */
function fromInput(path: DataPath): PathPattern {
  const at = path.findIndex(({ node }) => 'input' in node);
  const operation = path[at]?.node;
  if (!operation || at === path.length - 1) return path;
  const { module, kind } = operation;
  return [{ node: { kind, module, name: 'input' } as typeof operation }, ...path.slice(at + 1)];
}

function infoOutline({ structure, ...info }: ErrorInfo): Outline {
  return {
    'ietf-netconf:bad-attribute': info.badAttribute,
    'ietf-netconf:bad-element': info.badElement,
    'ietf-netconf:bad-namespace': info.badNamespace,
    'ietf-netconf:session-id': info.sessionId,
    'yang:non-unique': info.nonUnique?.map((path) => new PathItem(path)),
    'yang:missing-choice': info.missingChoice,
    ...(structure && { [`${structure.module}:${structure.name}`]: structure.leaves }),
  };
}
