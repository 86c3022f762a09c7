import type { BranchSchema, Module, Mount, Schema } from './schema.js';

/** RFC 8528 9. Undefined if the node is no mount point. */
export function mountLabelOf(node: BranchSchema): string | undefined {
  if (node.kind !== 'container' && node.kind !== 'list') return undefined;
  return node.extensions.find(
    ({ module, name }) => module === 'ietf-yang-schema-mount' && name === 'mount-point',
  )?.argument;
}

/** At every level, outer ones first. */
export function mountsOf({ mounts = [] }: Schema): Mount[] {
  return mounts.flatMap((mount) => [mount, ...mountsOf(mount.schema)]);
}

/** With those that are mounted, so a module may be there more than once. */
export function allModulesOf(schema: Schema): Module[] {
  return [schema, ...mountsOf(schema).map((mount) => mount.schema)].flatMap(
    ({ modules }) => modules,
  );
}

/** The schema in which the names in a node's values are looked up. */
export function schemaAround(node: { readonly module: Module }, top: Schema): Schema {
  return node.module.mount?.schema ?? top;
}
