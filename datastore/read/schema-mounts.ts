// RFC 8528 3.3: `schema-mounts`, and the YANG library in each instance of a mount point.
import type { Branch } from '../../yang/data/tree.js';
import { branchFromObject } from '../../yang/json/objects.js';
import { mountsOf } from '../../yang/schema/mounts.js';
import type { Mount, Schema } from '../../yang/schema/schema.js';
import type { DatastoreName } from '../names.js';
import type { StateSource, StateSources } from './state-sources.js';
import { libraryObjects } from './yang-library.js';

export function registerSchemaMounts(
  state: StateSources,
  schema: Schema,
  datastores: readonly DatastoreName[],
): void {
  /** `describe` gives the object of a top-level node of `mounted`, for each instance's own schema. */
  const register = (
    mounted: Schema,
    [module, name]: [string, string],
    describe: (own: Schema) => object,
    schemaAt?: Mount['schemaAt'],
  ) => {
    const node = mounted.root.dataChild(module, name);
    if (node?.kind !== 'container') return;
    const branches = new Map<Schema, Branch>();
    const source: StateSource = ({ keys }) => {
      const own = schemaAt?.(keys) ?? mounted;
      // As if stored, a parent reference keeps its prefixes, which are those of the `namespace` list.
      if (!branches.has(own))
        branches.set(own, branchFromObject(schema, node, describe(own), { isStored: true }));
      return branches.get(own);
    };
    // Nothing here ever changes, so no subscription need ask again.
    state.register(node, source, { announces: () => true });
  };

  const mounts = mountsOf(schema);
  for (const parent of [schema, ...mounts.map((mount) => mount.schema)]) {
    const { mounts: own } = parent;
    if (own) register(parent, ['ietf-yang-schema-mount', 'schema-mounts'], () => schemaMounts(own));
  }
  for (const { schema: mounted, schemaAt } of mounts) {
    for (const name of ['yang-library', 'modules-state'] as const) {
      register(
        mounted,
        ['ietf-yang-library', name],
        (own) => libraryObjects(own, datastores)[name],
        schemaAt,
      );
    }
  }
}

function schemaMounts(mounts: readonly Mount[]): object {
  // The points of one module that share a label have one entry.
  const entries = new Map(
    mounts.map(({ point, label, config, isInline, parentReferences }) => [
      `${point.module.name}:${label}`,
      {
        module: point.module.name,
        label,
        config: config ? undefined : false,
        ...(isInline
          ? { inline: {} }
          : { 'shared-schema': { 'parent-reference': parentReferences.map(({ text }) => text) } }),
      },
    ]),
  );
  const namespaces = new Map(mounts.flatMap((mount) => Object.entries(mount.namespaces)));
  return {
    namespace: Array.from(namespaces, ([prefix, uri]) => ({ prefix, uri })),
    'mount-point': [...entries.values()],
  };
}
