// RFC 8525, with the `modules-state` of RFC 7895 that RESTCONF and older clients read.
import { createHash } from 'node:crypto';
import { reportedBranch } from '../tree/protocol-data.js';
import type { Branch } from '../../yang/data/tree.js';
import type { Module, ModuleText, Schema } from '../../yang/schema/schema.js';
import { splitName } from '../../yang/syntax/statement.js';
import { type DatastoreName, identityOf, PRIVATE_CANDIDATE } from '../names.js';
import type { StateNode, StateSources } from './state-sources.js';

/** All datastores have the same schema, so there is one of each. */
const SET_NAME = 'complete';

const featuresOf = ({ features, implemented }: Module) =>
  [...features].filter(([, isOn]) => isOn && implemented).map(([name]) => name);

const identify = ({ name, revision }: ModuleText) => ({ name, revision });
const keysOf = ({ name, revision = '' }: ModuleText) => ({ name, revision });

const inOrder = ({ modules }: Schema) =>
  modules.toSorted((a, b) => (`${a.name}@${a.revision}` < `${b.name}@${b.revision}` ? -1 : 1));

function moduleSet(modules: readonly Module[]) {
  return {
    name: SET_NAME,
    module: modules
      .filter(({ implemented }) => implemented)
      .map((module) => ({
        ...identify(module),
        namespace: module.namespace,
        submodule: module.submodules.map(identify),
        feature: featuresOf(module),
        deviation: module.deviatedBy.map(({ name }) => name),
      })),
    'import-only-module': modules
      .filter(({ implemented }) => !implemented)
      .map((module) => ({
        ...keysOf(module),
        namespace: module.namespace,
        submodule: module.submodules.map(identify),
      })),
  };
}

function legacyEntry(module: Module) {
  return {
    ...keysOf(module),
    namespace: module.namespace,
    feature: featuresOf(module),
    deviation: module.deviatedBy.map(keysOf),
    'conformance-type': module.implemented ? 'implement' : 'import',
    submodule: module.submodules.map(keysOf),
  };
}

const contentIds = new WeakMap<Schema, string>();

/** `content-id`, and `module-set-id` too. It also changes with a module's text, revised or not. */
export function contentIdOf(schema: Schema): string {
  let id = contentIds.get(schema);
  if (id === undefined) {
    const modules = inOrder(schema);
    const hash = createHash('sha256').update(JSON.stringify(moduleSet(modules)));
    for (const { text } of modules.flatMap((each) => [each, ...each.submodules])) hash.update(text);
    for (const mount of schema.mounts ?? []) hash.update(mount.label + contentIdOf(mount.schema));
    contentIds.set(schema, (id = hash.digest('hex').slice(0, 16)));
  }
  return id;
}

/** Simulated devices share a schema, and so its library. */
const libraries = new WeakMap<Schema, Map<string, Branch[]>>();

export function registerYangLibrary(
  state: StateSources,
  schema: Schema,
  datastores: readonly DatastoreName[],
): void {
  const known = libraries.get(schema) ?? new Map<string, Branch[]>();
  const branches = known.get(datastores.join()) ?? libraryOf(schema, datastores);
  libraries.set(schema, known.set(datastores.join(), branches));
  for (const branch of branches) state.register(branch.schema as StateNode, () => branch);
}

export function libraryObjects(schema: Schema, datastores: readonly DatastoreName[]) {
  const modules = inOrder(schema);
  // A mounted schema may lack the module of a datastore's identity, and so cannot name it.
  const identities = [...datastores.map(identityOf), PRIVATE_CANDIDATE].filter((identity) =>
    modules.some(({ name, implemented }) => implemented && identity.startsWith(`${name}:`)),
  );
  return {
    'yang-library': {
      'module-set': [moduleSet(modules)],
      schema: [{ name: SET_NAME, 'module-set': [SET_NAME] }],
      datastore: identities.map((name) => ({ name, schema: SET_NAME })),
      'content-id': contentIdOf(schema),
    },
    'modules-state': { 'module-set-id': contentIdOf(schema), module: modules.map(legacyEntry) },
  };
}

function libraryOf(schema: Schema, datastores: readonly DatastoreName[]): Branch[] {
  const contents = {
    ...libraryObjects(schema, datastores),
    // RFC 9196. The pagination draft has a server say here which lists of state take a cursor.
    'ietf-system-capabilities:system-capabilities': {
      'datastore-capabilities': [
        {
          datastore: identityOf('operational'),
          'per-node-capabilities': [
            { 'node-selector': '/', 'ietf-list-pagination:cursor-supported': [null] },
          ],
        },
      ],
    },
  };
  return Object.entries(contents).flatMap(([qualified, object]) => {
    const { prefix = 'ietf-yang-library', name } = splitName(qualified);
    const node = schema.root.dataChild(prefix, name);
    return node?.kind === 'container' ? reportedBranch(schema, node, object) : [];
  });
}
