// Everything under the protocols, in this process and on a store in memory.
import { vi } from 'vitest';
import { DEFAULT_LIMITS, type Limits } from '../../agent/serving/limits.js';
import { openServices } from '../../agent/serving/services.js';
import type { ReadRequest } from '../../datastore/read/request.js';
import type { Session } from '../../datastore/session.js';
import { AnyContent } from '../../yang/data/tree.js';
import { SortedMap } from '../../yang/data/sorted-map.js';
import { subtreeFilter } from '../../datastore/filters/subtree.js';
import { xpathFilter } from '../../datastore/filters/xpath.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import { readEdits } from '../../yang/document/read-file.js';
import { sourceFileOf } from '../../yang/document/source-file.js';
import type { YangError } from '../../yang/error.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { branchFromObject } from '../../yang/json/objects.js';
import { writeJson } from '../../yang/json/write.js';
import type { Schema } from '../../yang/schema/schema.js';
import { MemoryStore } from './datastores.js';
import { recordingLog } from './recording-log.js';

export const ADMIN: Session = { id: 1, user: 'root', admin: true, protocol: 'netconf' };
export const userSession = (user: string, id = 2): Session => ({
  ...ADMIN,
  id,
  user,
  admin: false,
});

export const agentSchemaOf = (...texts: string[]) =>
  loadWithShipped({ sources: texts.map((text) => ({ text })) });

export type TestServices = Awaited<ReturnType<typeof openTestServices>>;

export async function openTestServices(
  schema: Schema,
  { distinctStartup = false, ...limits }: Partial<Limits> & { distinctStartup?: boolean } = {},
) {
  const log = recordingLog();
  const store = new MemoryStore();
  const options = { schema, log, store, distinctStartup, limits: { ...DEFAULT_LIMITS, ...limits } };
  const services = await openServices(options);
  const tree = (object: object) => branchFromObject(schema, schema.root, object);
  const path = (text: string) => parseApiPath(schema, text);
  return {
    ...services,
    log,
    tree,
    path,
    xpath: (text: string) => xpathFilter(text, schema),
    subtree: (filter: string | object) =>
      subtreeFilter(
        new AnyContent(
          typeof filter === 'string'
            ? { encoding: 'xml', text: filter }
            : { encoding: 'json', text: JSON.stringify(filter) },
        ),
        schema,
      ),
    merge: (object: object, session = ADMIN) =>
      services.datastores.edit(session, 'running', [
        { operation: 'merge', path: [], content: tree(object) },
      ]),
    remove: (target: string, session = ADMIN) =>
      services.datastores.edit(session, 'running', [{ operation: 'remove', path: path(target) }]),
    /** `config` is the content of `<config>`, in which the prefixes `nc` and `yang` are declared. */
    editConfig(config: string, session = ADMIN, defaultOperation = 'merge') {
      const base = 'urn:ietf:params:xml:ns:netconf:base:1.0';
      const text = `<edit-config xmlns="${base}" xmlns:nc="${base}" xmlns:yang="urn:ietf:params:xml:ns:yang:1">
        <default-operation>${defaultOperation}</default-operation><config>${config}</config></edit-config>`;
      return services.datastores.edit(session, 'running', readEdits(schema, sourceFileOf(text)));
    },
    /** The reply as a client would parse it. */
    async read(request: Partial<ReadRequest> = {}, session = ADMIN) {
      const root = await services.reader.read(session, { datastore: 'running', ...request });
      return JSON.parse([...writeJson(schema, root)].join(''));
    },
  };
}

/** The first diagnostic of work that has to fail. */
export async function faultOf(work: Promise<unknown> | (() => unknown)) {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (!('diagnostics' in (error as object))) throw error;
    return (error as YangError).diagnostics[0];
  }
  throw new Error('Expected an error.');
}

/** How many list entries the work walks over or looks up. */
export async function entriesTouchedBy(work: () => Promise<unknown>): Promise<number> {
  let walked = 0;
  const { entries } = SortedMap.prototype;
  const lookups = vi.spyOn(SortedMap.prototype, 'get');
  const walks = vi.spyOn(SortedMap.prototype, 'entries').mockImplementation(function* (
    this: SortedMap<unknown>,
    start,
  ) {
    for (const entry of entries.call(this, start)) {
      walked++;
      yield entry;
    }
  });
  try {
    await work();
    return walked + lookups.mock.calls.length;
  } finally {
    lookups.mockRestore();
    walks.mockRestore();
  }
}
