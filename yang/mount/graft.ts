// Makes the top-level nodes of a schema children of a mount point. All that works on a tree then
// works on mounted data as it is; only names in values and XPath must know of the mount.
import { setDataChildren } from '../compiler/branch-children.js';
import type { Mutable } from '../compiler/units.js';
import { childrenOf } from '../schema/navigate.js';
import type {
  Module,
  Mount,
  Schema,
  SchemaNode,
  ValueContext,
  YangType,
} from '../schema/schema.js';
import { namesModules } from '../types/union.js';

function graft(mount: Mount): void {
  const point: Mutable<Mount['point']> = mount.point;
  const { root, modules } = mount.schema;
  for (const module of modules) Object.assign(module, { mount });

  // The parent references of inner mounts start at this mount's root.
  for (const inner of mount.schema.mounts ?? []) {
    for (const reference of inner.parentReferences)
      Object.assign(reference, { defaultModule: inner.point.module });
  }

  const adopt = (node: Mutable<SchemaNode>) => {
    if (node.parent === root) Object.assign(node, { parent: point });
    if (node.dataParent === root) node.dataParent = mount.point;
    // RFC 8528 5
    if (node.kind === 'rpc') node.kind = 'action';
    // RFC 8528 3.3
    node.config &&= mount.config && point.config;
    if ('type' in node && node.module.mount === mount && namesModules(node.type)) {
      node.type = confined(node.type, mount.schema);
    }
    childrenOf(node).forEach(adopt);
  };
  childrenOf(root).forEach(adopt);

  point.children = [...point.children, ...root.children];
  point.operations = [...point.operations, ...root.operations];
  point.notifications = [...point.notifications, ...root.notifications];
  setDataChildren(point, [...point.dataChildren, ...root.dataChildren]);
}

/** RFC 8528 4: identities are those of the mounted schema, and paths start at its root. */
function confined(type: YangType, schema: Schema): YangType {
  const within = (outer: ValueContext): ValueContext => ({
    encoding: outer.encoding,
    schema,
    resolvePrefix: (prefix) => schema.moduleNamed(outer.resolvePrefix(prefix)?.name ?? ''),
  });
  return {
    ...type,
    parse: (input, context) => type.parse(input, within(context)),
    format: (value, prefixOf) => type.format(value, prefixOf, schema),
  };
}

/** Changes the nodes of all these schemas, so none may be in use yet. The parent's modules come first. */
export function withMounts(parent: Schema, mounts: readonly Mount[]): Schema {
  if (mounts.length === 0) return parent;
  mounts.forEach(graft);
  const first = (find: (schema: Schema) => Module | undefined) =>
    mounts.reduce((found, { schema }) => found ?? find(schema), find(parent));
  return {
    ...parent,
    mounts,
    moduleNamed: (name) => first((schema) => schema.moduleNamed(name)),
    moduleWithNamespace: (namespace) => first((schema) => schema.moduleWithNamespace(namespace)),
  };
}
