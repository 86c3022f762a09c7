// Finds the targets of a leafref (RFC 7950 9.9.2) without visiting every node that its path selects.
import { keyOfValue } from '../data/entry-key.js';
import type { Key } from '../data/sorted-map.js';
import type { DataSchema, ListSchema, YangType } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { mountOf, rootAt } from './jail.js';
import type { NavigableTree } from './navigable-tree.js';
import type { PathNode } from './ast.js';
import type { Cursor, CursorSchema } from './cursor.js';
import { EntryIndex } from './entry-index.js';
import type { Term } from './lookup.js';
import { compileCount, compilePath } from './paths.js';
import { type Compiler, scopeOf } from './scope.js';
import { sharing, turningPoint, upsOf } from './shared-results.js';
import type { Typed } from './typed-value.js';

type Leafref = Extract<YangType, { kind: 'leafref' }>;
type Search = (node: Cursor, tree: NavigableTree) => Cursor[];

/** A search asks this many entries of an outer list one by one. */
const MOST_OUTER_ENTRIES = 8;

const keyOf = ({ data }: Cursor) => keyOfValue(data as Value);

export function compileLeafref({ path: { ast }, target }: Leafref, compiler: Compiler): Search {
  // The grammar of `path` allows only this: up, then down by name.
  const path = ast as PathNode;
  const ups = upsOf(path);
  const way = wayDownTo(target, path.steps.length - ups);
  const lists = way.filter(({ kind }) => kind === 'list' || kind === 'leaf-list');
  const stepTo = (node: CursorSchema | undefined) => ups + way.findIndex((it) => it === node);
  const byIndex = searchByIndex(path, stepTo(lists.at(-1)), target, compiler);
  if (path.steps.some(({ predicates }) => predicates.length > 0)) return byIndex;
  const mount = mountOf(compiler.expression);
  const startsAtMount = mount && (way[0] as DataSchema).dataParent === mount.point;
  if (startsAtMount && mount.parentReferences.length > 0) return byIndex;
  if (lists.length > 1) return searchNested(path, stepTo(lists.at(-2)), byIndex, compiler);

  const [list] = lists;
  const isOnlyKey = list?.kind === 'list' && list.keys.length === 1 && list.keys[0] === target;
  const above = way.slice(0, -2) as DataSchema[];
  const isDirect = isOnlyKey && above.every(({ kind }) => kind === 'container');
  return isDirect ? searchByKey(path, above, list, target) : byIndex;
}

function wayDownTo(node: CursorSchema, steps: number): CursorSchema[] {
  return steps === 0 || node.kind === 'root'
    ? []
    : [...wayDownTo(node.dataParent, steps - 1), node];
}

/** The usual case, which takes no XPath: through containers to the only key of a list. */
function searchByKey(
  path: PathNode,
  containers: DataSchema[],
  list: ListSchema,
  target: Typed,
): Search {
  const [ups, index] = [upsOf(path), EntryIndex.of(list, list.keys)];
  const top = (containers[0] ?? list).dataParent;
  return (node, tree) => {
    let parent = turningPoint(path, ups, node, rootAt(target.module.mount, node, tree));
    if (parent?.schema !== top) return [];
    for (const container of containers) parent &&= tree.child(parent, container);
    const entry = parent && tree.entry(parent, index, keyOf(node));
    const key = entry && tree.child(entry, target);
    return key ? [key] : [];
  };
}

/** Narrows the last list on the way to the entries that hold the value. */
function searchByIndex(
  path: PathNode,
  lastList: number,
  target: Typed,
  compiler: Compiler,
): Search {
  const values: Term['values'] = (_, { current }) => [current.data as Value];
  const select = compilePath(path, compiler, {
    hint(step, list) {
      if (step !== path.steps[lastList]) return [];
      const leaf = namesakeIn(list, wayDownTo(target, path.steps.length - 1 - lastList));
      return leaf && 'type' in leaf ? [{ leaf, values }] : [];
    },
  });
  return (node, tree) => {
    const wanted = keyOf(node);
    const found = select(node, scopeOf(tree, node));
    return found.filter((other) => other.data !== undefined && keyOf(other) === wanted);
  };
}

/** Through a parent reference, a path reaches a list of the parent that is named like its own. */
function namesakeIn(list: DataSchema, way: readonly CursorSchema[]): DataSchema | undefined {
  return (way as DataSchema[]).reduce<DataSchema | undefined>(
    (parent, { module, name }) =>
      parent && 'dataChild' in parent ? parent.dataChild(module.name, name) : undefined,
    list,
  );
}

/** Where the path fans out over a long outer list, all referrers share one pass over the targets. */
function searchNested(
  path: PathNode,
  outerList: number,
  byIndex: Search,
  compiler: Compiler,
): Search {
  const outer = { ...path, steps: path.steps.slice(0, outerList + 1) };
  const fanOut = sharing(outer, compiler, compileCount(outer, compiler));
  const all = compilePath(path, compiler);
  const grouped = sharing(path, compiler, (at, scope) => groupByValue(all(at, scope)));
  return (node, tree) => {
    const scope = scopeOf(tree, node);
    if (fanOut(node, scope) <= MOST_OUTER_ENTRIES) return byIndex(node, tree);
    return grouped(node, scope).get(keyOf(node)) ?? [];
  };
}

function groupByValue(nodes: readonly Cursor[]): Map<Key, Cursor[]> {
  const groups = new Map<Key, Cursor[]>();
  for (const node of nodes) {
    if (node.data === undefined) continue;
    const group = groups.get(keyOf(node));
    if (group) group.push(node);
    else groups.set(keyOf(node), [node]);
  }
  return groups;
}
