import type { OutgoingHttpHeaders } from 'node:http';
import type { Branch } from '../../../yang/data/tree.js';
import { type DataPath, findAt } from '../../../yang/data/path.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { YangError } from '../../../yang/error.js';
import { checkBeforeWrite, isConditional, versionHeaders } from '../conditions.js';
import { HttpError } from '../errors.js';
import type { Exchange } from '../exchange.js';
import { replyEncoding } from '../media-types.js';
import { missing, storeOf, type Target, versionOf, withoutImplicitTail } from './target.js';

export interface Write {
  readonly edits: readonly Edit[];
  /** The target resource must be there already. */
  readonly needsTarget?: boolean;
  /** The resource that the reply tells about, if that is not the target. */
  readonly created?: DataPath;
  readonly comment?: string;
}

export interface Written {
  /** Whether the target resource was there before. */
  readonly existed: boolean;
  readonly headers: OutgoingHttpHeaders;
}

/** Tests the request's conditions and makes its edits, with no other write in between. */
export async function transact(exchange: Exchange, target: Target, write: Write): Promise<Written> {
  const { services, session, request } = exchange;
  const { datastores, access } = services;
  const { path } = target;
  const encoding = replyEncoding(request);
  const mayRead = (at: DataPath) =>
    access.rightsOf(session, datastores.snapshot('running')).mayRead(at);
  let existed = false;

  const checkedEdits = (root: Branch) => {
    existed = path.length === 0 || findAt(root, path) !== undefined;
    const isMissing = write.needsTarget && findAt(root, withoutImplicitTail(path)) === undefined;
    if (!isMissing && !isConditional(request.headers)) return write.edits;
    // A 404 or a 412 would tell what the resource holds.
    if (!mayRead(path)) throw denied();
    if (isMissing) throw missing(path);
    checkBeforeWrite(request.headers, versionOf(exchange, target), { exists: existed, encoding });
    return write.edits;
  };
  const headersAfter = () => {
    const reported = { ...target, path: write.created ?? path };
    return mayRead(reported.path) ? versionHeaders(versionOf(exchange, reported), encoding) : {};
  };

  // Queued together, so the tag is that of this write and not of the next.
  const [, headers] = await Promise.all([
    datastores.edit(session, storeOf(target), checkedEdits, { comment: write.comment }),
    datastores.betweenWrites(headersAfter),
  ]).catch((error: unknown) => {
    // One wording for a hidden target, whether or not it exists.
    const isDenial = error instanceof YangError && error.diagnostics[0].tag === 'access-denied';
    throw isDenial && !mayRead(path) ? denied() : error;
  });
  return { existed, headers };
}

const denied = () => new HttpError(403, 'access-denied', 'Access to this resource is denied.');
