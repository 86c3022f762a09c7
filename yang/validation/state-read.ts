import type { DataPath } from '../data/path.js';
import type { BranchSchema, DataSchema } from '../schema/schema.js';
import { analyse } from '../xpath/analyse.js';
import type { CursorSchema } from '../xpath/cursor.js';
import { membersOf } from '../xpath/typed-value.js';

/**
 * The subtrees of state data that the constraints of an input, an output or a notification can
 * read (RFC 7950 6.4.1). `validateOperation` needs these in its datastore, and no others.
 */
export function stateReadBy(body: BranchSchema): DataPath[] {
  const tops = new Set(readsOf(body).flatMap((node) => topOfState(node) ?? []));
  return [...tops].map(pathTo);
}

function readsOf(node: CursorSchema): DataSchema[] {
  if (node.kind === 'root') return [];
  const paths = ('type' in node ? membersOf(node.type) : []).flatMap((type) =>
    type.kind === 'leafref' && type.requireInstance ? [type.path] : [],
  );
  const own = [...node.musts.map(({ expression }) => expression), ...paths];
  const analyses = [
    ...own.map((expression) => analyse(expression, node)),
    ...node.whens.map((it) =>
      analyse(it.expression, it.context === 'self' ? node : node.dataParent),
    ),
  ];
  const below = 'dataChildren' in node ? node.dataChildren.flatMap(readsOf) : [];
  return [...analyses.flatMap(({ reads }) => [...reads]), ...namedBy(node), ...below];
}

/** An instance-identifier may name any node. */
function namedBy(node: CursorSchema): DataSchema[] {
  const members = 'type' in node ? membersOf(node.type) : [];
  if (!members.some((type) => type.kind === 'instance-identifier' && type.requireInstance))
    return [];
  let root = node;
  while (root.kind !== 'root') root = root.dataParent;
  return root.dataChildren.flatMap(stateIn);
}

function stateIn(node: DataSchema): DataSchema[] {
  if (!node.config) return [node];
  return 'dataChildren' in node ? node.dataChildren.flatMap(stateIn) : [];
}

/** Undefined for configuration, and for what is in an operation or notification. */
function topOfState(node: DataSchema): DataSchema | undefined {
  const parent = node.dataParent;
  if (node.config) return undefined;
  if (parent.kind === 'root' || parent.config) return node;
  return 'slot' in parent ? topOfState(parent) : undefined;
}

function pathTo(node: DataSchema): DataPath {
  const parent = node.dataParent;
  return [...('slot' in parent ? pathTo(parent) : []), { node }];
}
