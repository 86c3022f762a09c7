// The merge of two trees that grew from one. What conflicts is in draft-ietf-netconf-privcand.
import {
  type Annotations,
  annotationTarget,
  AnyContent,
  Branch,
  type Child,
  Entries,
  type Entry,
  unlessVacant,
} from '../data/tree.js';
import { sameAnnotations } from '../data/annotations.js';
import type { EntryKey } from '../data/entry-key.js';
import { type DataPath, stepToEntry } from '../data/path.js';
import type { ChoiceSchema, DataSchema } from '../schema/schema.js';
import type { Work } from '../work.js';
import { sameData } from './diff.js';
import { movedKeys } from './moves.js';

export type Side = 'ours' | 'theirs';

/** One node as it was, and as each side has it. */
export type Versions<T> = Readonly<Record<'base' | Side, T>>;

/** A node that the two sides changed in different ways. */
export interface Conflict extends Versions<Child | undefined> {
  readonly kind: 'value' | 'existence' | 'members' | 'order' | 'case' | 'annotations';
  readonly path: DataPath;
}

/**
 * Makes our changes to their tree. A conflict is reported and goes to the `preferred` side. The
 * cost is that of our changes, and of theirs only within the nodes that we changed too.
 */
export function mergeThreeWay(
  roots: Versions<Branch>,
  preferred: Side,
  report: (conflict: Conflict) => void = () => {},
): Work<Branch> {
  return new Merge(preferred, report).branch(roots, []);
}

const mapVersions = <T, U>({ base, ours, theirs }: Versions<T>, map: (each: T) => U) => ({
  base: map(base),
  ours: map(ours),
  theirs: map(theirs),
});

/** A branch in the making, which starts as theirs. */
class Draft {
  private readonly slots: (Child | undefined)[];
  private readonly annotations: Map<string, Annotations>;

  constructor(private readonly from: Versions<Branch>) {
    this.slots = [...from.theirs.slots];
    this.annotations = new Map(from.theirs.annotations);
  }

  set(node: DataSchema, child: Child | undefined): void {
    this.slots[node.slot] = unlessVacant(child);
  }

  /** Our version of a child with its annotations, or without `node` our own annotations. */
  takeOurs(node?: DataSchema): void {
    const { ours, theirs } = this.from;
    if (node) this.set(node, ours.get(node));
    for (const [target] of annotationsOn(theirs, node)) this.annotations.delete(target);
    for (const [target, each] of annotationsOn(ours, node)) this.annotations.set(target, each);
  }

  build(): Branch {
    const { slots, annotations } = this;
    return new Branch(this.from.ours.schema, slots, annotations.size > 0 ? annotations : undefined);
  }
}

class Merge {
  constructor(
    private readonly preferred: Side,
    private readonly report: (conflict: Conflict) => void,
  ) {}

  *branch(versions: Versions<Branch>, path: DataPath): Work<Branch> {
    const { base, ours, theirs } = versions;
    if (base === theirs || ours === theirs) return ours;
    if (base === ours) return theirs;
    const draft = new Draft(versions);
    const conflict = { kind: 'annotations', path, ...versions } as const;
    if (this.oursWins(versions, (a, b) => sameAnnotationsOn(a, b), conflict)) draft.takeOurs();
    yield* this.children(ours.schema.children, versions, draft, path);
    return draft.build();
  }

  private *children(
    nodes: readonly (DataSchema | ChoiceSchema)[],
    parents: Versions<Branch>,
    draft: Draft,
    above: DataPath,
  ): Work<void> {
    for (const node of nodes) {
      if (node.kind === 'choice') {
        yield* this.choice(node, parents, draft, above);
        continue;
      }
      const path = [...above, { node }];
      const versions = mapVersions(parents, (parent) => parent.get(node));
      if (node.kind === 'list') {
        const none = new Entries<Branch>(node);
        const lists = mapVersions(parents, (parent) => parent.get(node) ?? none);
        draft.set(node, yield* this.list(lists, above));
      } else if (node.kind === 'container') {
        // A non-presence container is only what it holds.
        const absent = node.presence ? undefined : new Branch(node);
        const containers = mapVersions(parents, (parent) => parent.get(node) ?? absent);
        draft.set(node, yield* this.instance(containers, path));
      } else {
        const kind = node.kind === 'leaf-list' ? 'members' : 'value';
        const same = (a: Branch, b: Branch) => sameChildOf(a, b, node);
        if (this.oursWins(parents, same, { kind, path, ...versions })) draft.takeOurs(node);
      }
    }
  }

  /** Where the sides have different cases, the whole choice is one value. */
  private *choice(
    choice: ChoiceSchema,
    parents: Versions<Branch>,
    draft: Draft,
    above: DataPath,
  ): Work<void> {
    const { dataChildren, cases } = choice;
    const { ours, theirs } = mapVersions(parents, (parent) =>
      dataChildren.find((node) => parent.get(node) !== undefined),
    );
    const caseOf = (node: DataSchema) => node.cases.find(({ parent }) => parent === choice);
    if (!ours || !theirs || caseOf(ours) === caseOf(theirs)) {
      for (const { children } of cases) yield* this.children(children, parents, draft, above);
      return;
    }
    const same = (a: Branch, b: Branch) => dataChildren.every((node) => sameChildOf(a, b, node));
    const versions = mapVersions(parents, (parent) => parent.get(ours));
    const conflict = { kind: 'case', path: [...above, { node: ours }], ...versions } as const;
    if (this.oursWins(parents, same, conflict))
      for (const node of dataChildren) draft.takeOurs(node);
  }

  /** A container or a list entry. */
  private *instance(versions: Versions<Branch | undefined>, path: DataPath) {
    const { base, ours, theirs } = versions;
    if (base && ours && theirs) return yield* this.branch({ base, ours, theirs }, path);
    return this.oursWins(versions, sameChild, { kind: 'existence', path, ...versions })
      ? ours
      : theirs;
  }

  private *list(lists: Versions<Entries<Branch>>, above: DataPath): Work<Entries<Branch>> {
    const { base, ours, theirs } = lists;
    if (base === theirs || ours === theirs) return ours;
    if (base === ours) return theirs;
    const { schema } = ours;
    let merged = theirs;
    const added: EntryKey[] = [];
    const addedByBoth: EntryKey[] = [];
    for (const [key, was, is] of base.differences(ours)) {
      const path = [...above, stepToEntry(schema, key, (is ?? was) as Entry)];
      const entry = yield* this.instance({ base: was, ours: is, theirs: theirs.get(key) }, path);
      if (entry && !theirs.has(key)) added.push(key);
      else if (entry && !was) addedByBoth.push(key);
      merged = entry ? merged.set(key, entry) : merged.delete(key);
      yield;
    }
    if (!schema.orderedByUser) return merged;
    const moved = this.keysToMove(lists, addedByBoth, [...above, { node: schema }]);
    return yield* placed(merged, [...added, ...moved], lists);
  }

  /** Those that are not where we have them, if our order counts. */
  private keysToMove(lists: Versions<Entries>, addedByBoth: EntryKey[], path: DataPath) {
    const { base, ours, theirs } = lists;
    const movedByUs = [...movedKeys(base, ours), ...addedByBoth];
    if (movedByUs.length === 0) return [];
    const movedByThem = [...movedKeys(base, theirs), ...addedByBoth];
    if (movedByThem.length === 0) return movedByUs;
    const misplaced = [...movedKeys(theirs, ours)];
    if (misplaced.length === 0) return [];
    this.report({ kind: 'order', path, ...lists });
    return this.preferred === 'ours' ? misplaced : [];
  }

  private oursWins<T>(
    { base, ours, theirs }: Versions<T>,
    same: (a: T, b: T) => boolean,
    conflict: Conflict,
  ): boolean {
    if (same(base, ours)) return false;
    if (same(base, theirs)) return true;
    if (same(ours, theirs)) return false;
    this.report(conflict);
    return this.preferred === 'ours';
  }
}

/** Puts each entry after the one that it follows on our side. What we appended goes last. */
function* placed(
  list: Entries<Branch>,
  keys: readonly EntryKey[],
  { base, ours }: Versions<Entries>,
): Work<Entries<Branch>> {
  const inOurOrder = keys
    .filter((key) => list.has(key))
    .map((key) => ({ key, index: ours.indexOf(key) }))
    .sort((a, b) => a.index - b.index);
  const lastUnappended = inOurOrder.findLastIndex(
    ({ key, index }, at) => base.has(key) || ours.size - index !== inOurOrder.length - at,
  );
  for (const [at, { key, index }] of inOurOrder.entries()) {
    let previous = at > lastUnappended ? list.size - 1 : -1;
    for (let back = index - 1; previous < 0 && back >= 0; back--) {
      previous = list.indexOf(ours.keyAt(back) as EntryKey);
    }
    list = list.move(key, list.indexOf(key) <= previous ? previous : previous + 1);
    yield;
  }
  return list;
}

function sameChild(a: Child | undefined, b: Child | undefined): boolean {
  if (a === b) return true;
  if (a instanceof Branch) return b instanceof Branch && sameData(a, b);
  if (a instanceof AnyContent) return b instanceof AnyContent && a.equals(b);
  if (!(a instanceof Entries && b instanceof Entries) || a.size !== b.size) return false;
  for (const [, was, is] of a.differences(b)) if (!sameChild(was, is)) return false;
  return movedKeys(a, b).size === 0;
}

const sameChildOf = (a: Branch, b: Branch, node: DataSchema) =>
  sameChild(a.get(node), b.get(node)) && sameAnnotationsOn(a, b, node);

/** Those of a child, with every entry's if it is a leaf-list. Without `node`, the branch's own. */
function annotationsOn({ annotations }: Branch, node?: DataSchema) {
  const own = annotationTarget(node);
  return [...(annotations ?? [])].filter(([target]) => target.split('/', 1)[0] === own);
}

function sameAnnotationsOn(a: Branch, b: Branch, node?: DataSchema): boolean {
  if (a.annotations === b.annotations) return true;
  const own = annotationsOn(a, node);
  return (
    own.length === annotationsOn(b, node).length &&
    own.every(([target, each]) => sameAnnotations(each, b.annotations?.get(target)))
  );
}
