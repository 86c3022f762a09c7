// RFC 8341 3.2.5: which rights a write needs.
import { type Annotations, Branch, Entries, type Instance } from '../../yang/data/tree.js';
import {
  type DataPath,
  entryKeyOf,
  findAt,
  type PathStep,
  stepToEntry,
} from '../../yang/data/path.js';
import { diffWithAnnotations } from '../../yang/edit/diff.js';
import { type Edit, removes } from '../../yang/edit/edit.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import { hasContent, isDisplaced, isKey, isNonPresence } from '../filters/reshape.js';
import type { AccessOperation } from './rules.js';
import type { Scope, Verdict } from './scope.js';

export interface Denial {
  readonly operation: AccessOperation;
  readonly path: DataPath;
  readonly verdict: Verdict;
}

export function denialOf(operation: AccessOperation, scope: Scope, path: DataPath) {
  const verdict = scope.verdict(operation);
  return verdict.permits ? undefined : { operation, path, verdict };
}

/** How many steps of the path, from its start, may be read. */
export function readableSteps(root: Scope, path: DataPath): number {
  let scope = root;
  const hidden = path.findIndex((step) => !(scope = scope.enter(step)).isReadable);
  return hidden < 0 ? path.length : hidden;
}

export function* childrenOf(branch: Branch): Generator<[PathStep, Instance]> {
  for (const node of branch.schema.dataChildren) {
    const child = branch.get(node);
    if (child instanceof Entries) {
      for (const [key, entry] of child.entries()) {
        yield [stepToEntry(child.schema, key, entry), entry];
      }
    } else if (child !== undefined) yield [{ node }, child];
  }
}

const WRITES = ['create', 'update', 'delete'] as const;
const writable = new WeakMap<Scope, boolean>();

/** Whether any node at or below `node`, whose scope this is, may be written. */
export function permitsSomeWrite(scope: Scope, node: PathStep['node'] | BranchSchema): boolean {
  let found = writable.get(scope);
  if (found !== undefined) return found;
  const isOwn = node.kind !== 'root' && WRITES.some((each) => scope.verdict(each).permits);
  const children = 'dataChildren' in node ? node.dataChildren.filter(({ config }) => config) : [];
  found =
    isOwn ||
    children.some((child) => {
      const named = scope
        .entryPatterns(child)
        .map(({ keys, position }) => scope.enter({ node: child, keys: keys as Value[], position }));
      return [scope.child(child), ...named].some((inner) => permitsSomeWrite(inner, child));
    });
  writable.set(scope, found);
  return found;
}

/** The first of the differences that the user may not make. */
export function changeDenial(root: Scope, before: Branch, after: Branch): Denial | undefined {
  for (const change of diffWithAnnotations(before, after)) {
    const { kind, path } = change;
    if (kind === 'delete' && givesWayToAnotherCase(path, after)) continue;
    const denial =
      kind === 'create' || kind === 'delete'
        ? subtreeDenial(kind, root.at(path), path, change.after ?? change.before ?? null)
        : denialOf('update', root.at(path), path);
    if (denial) return denial;
  }
  return undefined;
}

/** What goes as a side effect of writing another case needs no right. */
function givesWayToAnotherCase(path: DataPath, after: Branch): boolean {
  const { node } = path.at(-1) as PathStep;
  if (!('cases' in node) || !('slot' in node) || node.cases.length === 0) return false;
  const parent = findAt(after, path.slice(0, -1));
  return parent instanceof Branch && isDisplaced(node, parent);
}

function subtreeDenial(
  operation: 'create' | 'delete',
  scope: Scope,
  path: DataPath,
  instance: Instance,
): Denial | undefined {
  if (scope.permitsAll(operation)) return undefined;
  if (!(instance instanceof Branch)) return denialOf(operation, scope, path);
  // A non-presence container comes and goes with its children, unless it has annotations of its own.
  const isImplied = isNonPresence(instance.schema) && !instance.annotationsOf();
  const own = isImplied ? undefined : denialOf(operation, scope, path);
  if (own) return own;
  for (const [step, child] of childrenOf(instance)) {
    const denial = subtreeDenial(operation, scope.enter(step), [...path, step], child);
    if (denial) return denial;
  }
  return undefined;
}

/**
 * Whether an edit succeeds, fails or changes nothing tells what the datastore holds. So to name a
 * node that the user may not read takes the right to write it, even where nothing would change.
 * The answer never depends on a stored value.
 */
export function blindEditDenial(
  root: Scope,
  data: Branch,
  edit: Edit,
  next?: Edit,
): Denial | undefined {
  const { operation, path, content, placement } = edit;
  const target = path.at(-1);
  if (target && placement && 'point' in placement) {
    const point = path.with(-1, { node: target.node, keys: placement.point });
    const denial = denialOf('read', root.at(point), point);
    if (denial) return denial;
  }
  const scope = root.at(path);
  const isHidden = readableSteps(root, path) < path.length;
  // Whether these work depends on what is hidden below the target.
  const takesWhole = ['create', 'replace', 'delete', 'remove'].includes(operation);
  const hasHidden = !isHidden && !scope.permitsAll('read');
  if (takesWhole && hasHidden && !permitsSomeWrite(scope, target?.node ?? data.schema)) {
    const needed = operation === 'create' ? operation : removes(operation) ? 'delete' : 'update';
    return { operation: needed, path, verdict: scope.verdict(needed) };
  }
  if (operation === 'merge' || operation === 'replace' || operation === 'create') {
    const own = operation === 'create' && isHidden ? denialOf('create', scope, path) : undefined;
    // An entry that only leads to the next edit is judged there.
    if (own || (isOnlyAName(content) && leadsTo(path, next))) return own;
    return blindWriteDenial(scope, data, path, content, isHidden, edit.annotations);
  }
  if (!isHidden) return undefined;
  if (operation !== 'none')
    return denialOf(operation === 'move' ? 'update' : 'delete', scope, path);
  return leadsTo(path, next) ? undefined : blindWriteDenial(scope, data, path, undefined, true);
}

const isOnlyAName = (content: Instance | undefined) =>
  content === undefined ||
  (content instanceof Branch && !content.annotations && !hasContent(content.schema, content.slots));

function leadsTo(path: DataPath, next: Edit | undefined): boolean {
  if (!next || next.path.length < path.length) return false;
  return path.every((step, index) => {
    const other = next.path[index] as PathStep;
    return other.node === step.node && entryKeyOf(other) === entryKeyOf(step);
  });
}

function blindWriteDenial(
  scope: Scope,
  data: Branch,
  path: DataPath,
  content: Instance | undefined,
  isHidden: boolean,
  annotations?: Annotations,
): Denial | undefined {
  if ((!isHidden && scope.permitsAll('read')) || scope.permitsAll('update')) return undefined;
  // An annotation is a value, which must not be guessed either.
  const isAnnotated = content instanceof Branch ? content.annotations : annotations;
  if (isHidden && isAnnotated && findAt(data, path) !== undefined)
    return denialOf('update', scope, path);
  if (!(content instanceof Branch) || !hasContent(content.schema, content.slots)) {
    if (!isHidden) return undefined;
    // Whoever may create a leaf can tell that it exists, but must not get to guess its value.
    const isValue = content !== undefined && !(content instanceof Branch) && !path.at(-1)?.keys;
    const creates =
      scope.verdict('create').permits && !(isValue && findAt(data, path) !== undefined);
    return creates ? undefined : denialOf('update', scope, path);
  }
  for (const [step, child] of childrenOf(content)) {
    if ('slot' in step.node && isKey(step.node)) continue;
    const inner = scope.enter(step);
    const denial = blindWriteDenial(
      inner,
      data,
      [...path, step],
      child,
      isHidden || !inner.isReadable,
      content.annotationsOf(step.node as DataSchema, entryKeyOf(step)),
    );
    if (denial) return denial;
  }
  return undefined;
}
