// RFC 8040 4.2, 4.3 and the query parameters of 4.8.
import { fieldsFilter } from '../../../datastore/filters/fields.js';
import { pagesList } from '../../../datastore/paging/request.js';
import { type ReadRequest, WITH_DEFAULTS } from '../../../datastore/read/request.js';
import type { Encoding } from '../../../yang/codec/decoding.js';
import { Branch, type Child, Entries } from '../../../yang/data/tree.js';
import { type DataPath, entryKeyOf, findAt, type PathStep } from '../../../yang/data/path.js';
import { encodeBranch, encodeResource, parentOf } from '../../../yang/document/resource.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { isCached, versionHeaders } from '../conditions.js';
import { badRequest } from '../errors.js';
import type { Exchange } from '../exchange.js';
import { prefersXmlList, replyEncoding, XML_LIST } from '../media-types.js';
import { writeOutline } from '../outline.js';
import { Query } from '../query.js';
import { dataReply, type Reply } from '../reply.js';
import { PAGE_PARAMETERS, pageRequestIn } from './pagination.js';
import {
  hasDefault,
  isWholeList,
  missing,
  type Target,
  versionOf,
  withoutImplicitTail,
} from './target.js';

const PARAMETERS = [
  'content',
  'depth',
  'fields',
  'with-defaults',
  'with-origin',
  ...PAGE_PARAMETERS,
] as const;

export async function readData(exchange: Exchange, target: Target): Promise<Reply> {
  const { request } = exchange;
  const encoding = replyEncoding(request);
  const read = readRequestFor(exchange, target);
  // A condition can look beyond the target, which is all that its tag covers.
  const isVersioned =
    read.where === undefined &&
    target.datastore !== 'operational' &&
    target.datastore !== 'factory-default' &&
    target.path.at(-1)?.node.config !== false;
  // Taken first: a tag that is older than the data costs a retry, a newer one would lose an update.
  const version = isVersioned ? versionOf(exchange, target) : undefined;
  const isXmlList = isWholeList(target.path.at(-1)) && prefersXmlList(request);
  const body = await bodyFor(exchange, read, encoding, isXmlList);
  const reply = { ...dataReply(200, encoding, body), ...(isXmlList && { type: XML_LIST }) };
  if (!version) return reply;

  const headers = { ...versionHeaders(version, encoding), Vary: 'Accept' };
  // The tag does not cover state, so no browser may keep this reply and ask whether it is current.
  if (read.datastore === 'running-and-state' && read.content !== 'config') {
    Object.assign(headers, { 'Cache-Control': 'no-cache, no-store' });
  }
  if (isCached(request.headers, version, encoding)) return { status: 304, headers };
  return { ...reply, headers };
}

type Read = ReadRequest & { readonly path: DataPath };

function readRequestFor({ request, services }: Exchange, { datastore, path }: Target): Read {
  const query = new Query(request, PARAMETERS);
  const last = path.at(-1);
  const node = last?.node ?? services.schema.root;

  const fields = query.text('fields');
  const parent = 'dataChildren' in node ? node : undefined;
  if (fields !== undefined && !parent) throw badRequest('This node has no "fields" to select.');
  const withOrigin = query.flag('with-origin');
  if (withOrigin && datastore !== 'operational') {
    throw badRequest('"with-origin" is only for /restconf/ds/ietf-datastores:operational.');
  }
  let withDefaults = query.choice('with-defaults', WITH_DEFAULTS);
  // RFC 8040 3.5.4, which RFC 8527 3.2 lifts for its datastores.
  if (
    datastore === 'running-and-state' &&
    hasDefault(last) &&
    withDefaults !== 'report-all-tagged'
  ) {
    withDefaults = 'report-all';
  }
  return {
    datastore,
    path,
    filter: parent && fields !== undefined ? fieldsFilter(fields, parent) : undefined,
    depth: query.bound('depth', 65535),
    content: query.choice('content', ['config', 'nonconfig', 'all'] as const),
    withDefaults,
    withOrigin,
    ...pageRequestIn(query, last),
  };
}

/** What the user may not read does not exist (RFC 8040 4.3). */
async function bodyFor(exchange: Exchange, read: Read, encoding: Encoding, isXmlList: boolean) {
  const { services, session } = exchange;
  const { schema, reader } = services;
  const { path } = read;
  const root = await reader.read(session, { ...read, meter: exchange.admission });
  const content = findAt(root, path);
  const step = path.at(-1);
  const count = countUpToTwo(content);
  if (count === 0) {
    // A client that pages through a list needs an end that is no error.
    const isPage = isXmlList || (pagesList(read) && encoding === 'json');
    if (!step || !isPage || !(await holderExists(exchange, read))) throw missing(path);
    if (isXmlList) return ['<xml-list/>\n'];
    return writeOutline(schema, { [`${step.node.module.name}:${step.node.name}`]: [] }, encoding);
  }
  if (count > 1 && encoding === 'xml' && !isXmlList) {
    throw badRequest(
      `XML holds one entry only. Name it by its keys, read its parent, use JSON, or accept ${XML_LIST}.`,
    );
  }
  if (step && isWholeList(step)) {
    // The parent holds the metadata of a leaf-list's entries.
    const { annotations } = findAt(root, path.slice(0, -1)) as Branch;
    const { schema: node, slots } = parentOf(step, content as Child);
    const wrapper = isXmlList ? { name: 'xml-list', module: '', namespace: '' } : undefined;
    return encodeBranch(schema, new Branch(node, slots, annotations), {
      encoding,
      pretty: true,
      wrapper,
    });
  }
  const annotations = step && annotationsAt(root, path, step);
  return encodeResource(schema, path, content as Child, { encoding, pretty: true, annotations });
}

/** Whether the entry or presence container that the target would be in is there. */
async function holderExists({ services, session }: Exchange, read: Read): Promise<boolean> {
  const path = withoutImplicitTail(read.path.slice(0, -1));
  const root = await services.reader.read(session, { datastore: read.datastore, path, depth: 1 });
  return findAt(root, path) !== undefined;
}

/** A filtered list is worked out as it is read, so its size could cost a whole pass. */
function countUpToTwo(content: Child | undefined): number {
  if (!(content instanceof Entries)) return content === undefined ? 0 : 1;
  const [first, second] = content;
  return [first, second].filter((entry) => entry !== undefined).length;
}

function annotationsAt(root: Branch, path: DataPath, step: PathStep) {
  const parent = findAt(root, path.slice(0, -1)) as Branch;
  return parent.annotationsOf(step.node as DataSchema, entryKeyOf(step));
}
