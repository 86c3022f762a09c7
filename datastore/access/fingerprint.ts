import { createHash } from 'node:crypto';
import { childAtTarget } from '../../yang/data/annotations.js';
import {
  type DataPath,
  entryKeyOf,
  findAt,
  type PathStep,
  stepToEntry,
} from '../../yang/data/path.js';
import { Branch, type Child, Entries } from '../../yang/data/tree.js';
import { isNonPresence } from '../filters/reshape.js';
import type { Scope } from './scope.js';

/** Names data that may be read whole, or its absence. */
export type Namer = (data: Child | undefined) => string;

/** Work is kept for as long as both the rules and the data are. */
const known = new WeakMap<Scope, WeakMap<object, string | undefined>>();

/** A name for what may be read at `path`, which no change of hidden data alters. */
export function fingerprintAt(root: Scope, tree: Branch, path: DataPath, nameOf: Namer): string {
  function of(data: Child | undefined, scope: Scope, parent: Scope): string | undefined {
    if (data === undefined) return undefined;
    if (data instanceof Entries) {
      const isWhole = scope.permitsAll('read') && !parent.deniesSome(data.schema, 'read');
      return isWhole ? nameOf(data) : remembered(parent, data, () => ofEntries(data, parent));
    }
    if (!scope.isReadable) return undefined;
    if (!(data instanceof Branch) || scope.permitsAll('read')) return nameOf(data);
    return remembered(scope, data, () => ofBranch(data, scope));
  }

  function ofEntries(entries: Entries, parent: Scope): string | undefined {
    const parts: string[] = [];
    for (const [key, entry] of entries.entries()) {
      const part = of(entry, parent.enter(stepToEntry(entries.schema, key, entry)), parent);
      if (part) parts.push(part);
    }
    return parts.length > 0 ? digest(parts) : undefined;
  }

  function ofBranch(branch: Branch, scope: Scope): string | undefined {
    const { schema } = branch;
    const parts = schema.dataChildren.map((node) => of(branch.get(node), scope.child(node), scope));
    if (branch.annotations) parts.push(...ofAnnotations(branch, scope));
    return isNonPresence(schema) && parts.every((part) => !part) ? undefined : digest(parts);
  }

  const found =
    path.length === 0
      ? remembered(root, tree, () => ofBranch(tree, root))
      : of(findAt(tree, path), root.at(path), root.at(path.slice(0, -1)));
  return found ?? nameOf(undefined);
}

/** The name of the data at `path`, altered by the annotations that its parent holds for it. */
export function withHeldAnnotations(
  name: string,
  tree: Branch,
  path: DataPath,
  root?: Scope,
): string {
  const [above, step] = [path.slice(0, -1), path.at(-1)];
  const parent = step && findAt(tree, above);
  if (!(parent instanceof Branch) || !parent.annotations) return name;
  const held = ofAnnotations(parent, root?.at(above), step);
  return held.length > 0 ? digest([name, ...held]) : name;
}

/** Those that a branch holds and that may be read, or only those of the child at `only`. */
function ofAnnotations(branch: Branch, scope?: Scope, only?: PathStep): string[] {
  const isWanted = (target: string) => {
    const child = childAtTarget(branch, target);
    if (!child) return !only;
    const isNamed =
      !only || (only.node === child.step.node && (!only.keys || entryKeyOf(only) === child.key));
    return isNamed && (scope?.enter(child.step).isReadable ?? true);
  };
  return [...(branch.annotations ?? [])]
    .filter(([target]) => isWanted(target))
    .map(([target, annotations]) => JSON.stringify([target, ...annotations]));
}

const digest = (parts: readonly (string | undefined)[]) =>
  createHash('sha256').update(parts.join()).digest('hex').slice(0, 24);

function remembered(scope: Scope, data: object, work: () => string | undefined) {
  const byData = known.get(scope) ?? new WeakMap<object, string | undefined>();
  known.set(scope, byData);
  if (!byData.has(data)) byData.set(data, work());
  return byData.get(data);
}
