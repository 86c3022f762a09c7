// Entity-tags, timestamps and conditional requests: RFC 8040 3.4.1 and 3.5, RFC 7232.
import { createHash, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { fingerprintAt, withHeldAnnotations } from '../../datastore/access/fingerprint.js';
import type { Rights } from '../../datastore/access/rights.js';
import type { Encoding } from '../../yang/codec/decoding.js';
import type { Branch, Child } from '../../yang/data/tree.js';
import { type DataPath, findAt } from '../../yang/data/path.js';
import { HttpError } from './errors.js';

/** The configuration of a resource at one moment. */
export interface Version {
  readonly tag: string;
  /** The tag of the whole datastore, which vouches for all that is in it. */
  readonly datastoreTag: () => string;
  /** When the datastore last changed, in milliseconds since 1970. */
  readonly time?: number;
  /** Whether the clock has been set back, so that a later time need not be a later version. */
  readonly isTimeInDoubt?: () => boolean;
}

// The tree is immutable, so a node that is the same object has not changed, nor has anything below
// it. A tag is therefore just a name for the object, given when it is first asked for.
const THIS_RUN = randomBytes(6).toString('hex');
const serials = new WeakMap<object, number>();
let lastSerial = 0;

function tagOf(node: Child | undefined): string {
  if (typeof node !== 'object' || node === null) {
    const text = `${THIS_RUN} ${JSON.stringify(node)}`;
    return createHash('sha256').update(text).digest('hex').slice(0, 24);
  }
  if (!serials.has(node)) serials.set(node, ++lastSerial);
  return `${THIS_RUN}.${serials.get(node)}`;
}

/** The tags cover only what the user may read. */
export function versionAt(root: Branch, path: DataPath, { root: rules }: Rights): Version {
  const tagAt = (at: DataPath) => {
    const tag = rules ? fingerprintAt(rules, root, at, tagOf) : tagOf(findAt(root, at));
    return withHeldAnnotations(tag, root, at, rules);
  };
  return { tag: tagAt(path), datastoreTag: () => tagAt([]) };
}

export function versionHeaders({ tag, time }: Version, encoding: Encoding): OutgoingHttpHeaders {
  const lastModified = time === undefined ? undefined : new Date(time).toUTCString();
  return { ETag: `"${tag}-${encoding}"`, 'Last-Modified': lastModified };
}

export function isConditional(headers: IncomingHttpHeaders): boolean {
  return ['if-match', 'if-none-match', 'if-unmodified-since'].some((name) => name in headers);
}

/** Throws a 412. A tag from a reply in either encoding will do. */
export function checkBeforeWrite(
  headers: IncomingHttpHeaders,
  version: Version,
  { exists, encoding }: { exists: boolean; encoding: Encoding },
): void {
  checkUnchanged(headers, version, exists, encoding);
  if (exists && matches(headers['if-none-match'], [version.tag], ['json', 'xml'], 'weak')) {
    throw failed('If-None-Match rules out the resource as it is.', version, encoding);
  }
}

/** Whether to answer a read with 304. Throws a 412. */
export function isCached(headers: IncomingHttpHeaders, version: Version, encoding: Encoding) {
  checkUnchanged(headers, version, true, encoding);
  const cached = headers['if-none-match'];
  if (cached !== undefined) return matches(cached, [version.tag], [encoding], 'weak');
  return changedSince(headers['if-modified-since'], version) === false;
}

function checkUnchanged(
  headers: IncomingHttpHeaders,
  version: Version,
  exists: boolean,
  encoding: Encoding,
): void {
  const expected = headers['if-match'];
  const holds =
    expected === undefined
      ? !changedSince(headers['if-unmodified-since'], version)
      : (exists || expected !== '*') &&
        matches(expected, [version.tag, version.datastoreTag()], ['json', 'xml'], 'strong');
  if (holds) return;
  const header = expected === undefined ? 'If-Unmodified-Since' : 'If-Match';
  throw failed(`The resource is not as ${header} expects. Read it again.`, version, encoding);
}

function matches(
  header: string | undefined,
  tags: readonly string[],
  encodings: readonly Encoding[],
  comparison: 'strong' | 'weak',
): boolean {
  if (header === undefined || header === '*') return header === '*';
  const current = tags.flatMap((tag) => encodings.map((encoding) => `${tag}-${encoding}`));
  // A shell often eats the quotes.
  const given = header.replaceAll('"', '').split(/\s*,\s*/);
  return given.some((tag) => current.includes(comparison === 'weak' ? tag.replace('W/', '') : tag));
}

/** Undefined where the header is to be ignored. HTTP dates count whole seconds. */
function changedSince(header: string | undefined, version: Version): boolean | undefined {
  const { time, isTimeInDoubt } = version;
  const since = Date.parse(header ?? '');
  if (time === undefined || Number.isNaN(since)) return undefined;
  const lastModified = time - (time % 1000);
  return since < lastModified || (since > lastModified && isTimeInDoubt?.() === true);
}

function failed(message: string, version: Version, encoding: Encoding): HttpError {
  return new HttpError(412, 'operation-failed', message, versionHeaders(version, encoding));
}
