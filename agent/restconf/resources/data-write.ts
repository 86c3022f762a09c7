// RFC 8040 4.4.1 and 4.5 to 4.7.
import { inSlices } from '../../../datastore/pacing/slices.js';
import { type DataPath, formatPath } from '../../../yang/data/path.js';
import { formatApiPath, parseApiPath } from '../../../yang/document/api-path.js';
import { decodeChild, decodeTarget } from '../../../yang/document/resource.js';
import type { Placement } from '../../../yang/edit/edit.js';
import { requiredBody } from '../body.js';
import { badRequest } from '../errors.js';
import type { Exchange } from '../exchange.js';
import { urlFor } from '../locations.js';
import { Query, refuseQuery } from '../query.js';
import type { Reply } from '../reply.js';
import { isWholeList, type Target } from './target.js';
import { transact } from './transaction.js';
import { applyYangPatch } from './yang-patch.js';

export async function createChild(exchange: Exchange, target: Target): Promise<Reply> {
  const query = new Query(exchange.request, ['insert', 'point']);
  const { text, options } = await requiredBody(exchange, target.path);
  const { path, content, annotations } = await inSlices(
    decodeChild(exchange.services.schema, target.path, text, options),
  );
  const placement = placementOf(exchange, query, path);
  const { headers } = await transact(exchange, target, {
    edits: [{ operation: 'create', path, content, annotations, placement }],
    needsTarget: true,
    created: path,
  });
  const Location = urlFor(exchange.session, target.base + formatApiPath(path));
  return { status: 201, headers: { ...headers, Location } };
}

export async function replaceData(exchange: Exchange, target: Target): Promise<Reply> {
  const path = singleInstance(target);
  const placement = placementOf(exchange, new Query(exchange.request, ['insert', 'point']), path);
  const { text, options } = await requiredBody(exchange, target.path);
  const resource = await inSlices(decodeTarget(exchange.services.schema, path, text, options));
  const { existed, headers } = await transact(exchange, target, {
    edits: [{ operation: 'replace', ...resource, placement }],
  });
  return { status: existed ? 204 : 201, headers };
}

export async function patchData(exchange: Exchange, target: Target): Promise<Reply> {
  const path = singleInstance(target);
  refuseQuery(exchange.request);
  const body = await requiredBody(exchange, target.path);
  if (body.isYangPatch) return applyYangPatch(exchange, target, body);
  const options = { ...body.options, keysOptional: true };
  const resource = await inSlices(decodeTarget(exchange.services.schema, path, body.text, options));
  const { headers } = await transact(exchange, target, {
    edits: [{ operation: 'merge', ...resource }],
    needsTarget: true,
  });
  return { status: 204, headers };
}

export async function deleteData(exchange: Exchange, target: Target): Promise<Reply> {
  const path = singleInstance(target);
  refuseQuery(exchange.request);
  await transact(exchange, target, { edits: [{ operation: 'delete', path }] });
  return { status: 204 };
}

function singleInstance({ path }: Target): DataPath {
  const last = path.at(-1);
  if (!last || !isWholeList(last)) return path;
  const { name } = last.node;
  throw badRequest(`Name one entry, as in ${name}=KEY. To write several, write their parent.`);
}

/** RFC 8040 4.8.5, 4.8.6. `path` is the entry to place. */
function placementOf(
  { services }: Exchange,
  query: Query<'insert' | 'point'>,
  path: DataPath,
): Placement | undefined {
  const where = query.choice('insert', ['first', 'last', 'before', 'after'] as const);
  const pointText = query.text('point');
  if ((where === 'before' || where === 'after') !== (pointText !== undefined)) {
    throw badRequest('"point" goes with insert=before or insert=after, and they with it.');
  }
  if (!where) return undefined;
  const node = path.at(-1)?.node;
  if (!node || !('orderedByUser' in node && node.orderedByUser)) {
    throw badRequest('"insert" is only for an entry of a list that is ordered by the user.');
  }
  if (where === 'first' || where === 'last') return { where };

  const point = parseApiPath(services.schema, pointText ?? '');
  const sibling = point.at(-1);
  const sameParent = formatPath(point.slice(0, -1)) === formatPath(path.slice(0, -1));
  if (sameParent && sibling?.node === node && sibling.keys) return { where, point: sibling.keys };
  throw badRequest(`"point" must be the path of an entry of the same "${node.name}".`);
}
