import { isDeepStrictEqual } from 'node:util';
import { YangError } from '../../yang/error.js';
import type { Work } from '../../yang/work.js';
import {
  type Document,
  formatNames,
  instancesOf,
  isList,
  isObject,
  mapped,
  memberFor,
  memberOf,
  type NodeName,
  removeMember,
  sameName,
  setMember,
  setMetadata,
} from './document.js';
import type { Landmark } from './landmarks.js';
import { respelt } from './spelling.js';
import type { NodePath, Step } from './steps.js';

/** Changes the document, and returns in how many places. Throws a YangError rather than lose data. */
export function* applyStep(
  step: Step,
  document: Document,
  landmarks: readonly Landmark[],
): Work<number> {
  const { path } = step;
  const editor = new Editor(landmarks);
  if (step.kind === 'drop') return (yield* editor.take(document, path, 0)).length;
  if (step.kind === 'fill') return yield* editor.fill(document, path, 0, step.value);
  if (step.kind === 'move') return yield* editor.move(document, path, step.to);
  const spellings = landmarks.at(-1)?.spellings ?? [];
  const replacementOf = (value: unknown) =>
    [value, ...spellings.map((each) => respelt(String(value), each))]
      .map((each) => mapped(each, step.values))
      .find((found) => found !== undefined);
  return yield* sum(parentsOf(document, path, path.length - 1), (parent) =>
    mapValues(parent, memberIn(parent, path, path.length - 1), replacementOf),
  );
}

function* sum<T>(items: readonly T[], count: (item: T) => number | Work<number>): Work<number> {
  let total = 0;
  for (const item of items) {
    const counted = count(item);
    total += typeof counted === 'number' ? counted : yield* counted;
    yield;
  }
  return total;
}

/** A name may keep a module that it needs no longer, once its parent has moved into that module. */
function memberIn(parent: Document, path: NodePath, depth: number): string {
  const step = path[depth] as NodeName;
  const qualified = memberFor(step);
  return Object.hasOwn(parent, qualified) ? qualified : memberFor(step, path[depth - 1]);
}

/** Every instance of the first `depth` steps. */
function parentsOf(document: Document, path: NodePath, depth: number): Document[] {
  if (depth === 0) return [document];
  return parentsOf(document, path, depth - 1).flatMap((above) =>
    instancesOf(memberOf(above, memberIn(above, path, depth - 1))).filter(isObject),
  );
}

/** A value that is mapped to null goes. */
function mapValues(parent: Document, member: string, replacementOf: (value: unknown) => unknown) {
  const before = memberOf(parent, member);
  const count = instancesOf(before).filter((each) => replacementOf(each) !== undefined).length;
  if (count === 0) return 0;
  const after = instancesOf(before).flatMap((each) => {
    const value = replacementOf(each);
    return value === null ? [] : [structuredClone(value ?? each)];
  });
  if (after.length === 0) removeMember(parent, member);
  else setMember(parent, member, isList(before) ? after : after[0]);
  const metadata = memberOf(parent, `@${member}`);
  const stays = (_: unknown, index: number) => replacementOf(instancesOf(before)[index]) !== null;
  if (after.length === 0) setMetadata(parent, member, undefined);
  else if (Array.isArray(metadata)) setMetadata(parent, member, metadata.filter(stays));
  return count;
}

const refusal = (message: string) => new YangError({ tag: 'invalid-value', message });

/** A node, with the annotations that stand beside it. */
interface Taken {
  readonly value: unknown;
  readonly metadata: unknown;
}

class Editor {
  constructor(private readonly landmarks: readonly Landmark[]) {}

  move(document: Document, from: NodePath, to: NodePath): Work<number> {
    const limit = Math.min(from.length, to.length) - 1;
    let shared = 0;
    while (shared < limit && sameName(from[shared], to[shared])) shared++;
    return sum(parentsOf(document, from, shared), (parent) =>
      this.moveBelow(parent, from, to, shared),
    );
  }

  private *moveBelow(parent: Document, from: NodePath, to: NodePath, depth: number): Work<number> {
    const [value, ...others] = yield* this.take(parent, from, depth);
    if (value === undefined) return 0;
    if (others.some((other) => !isDeepStrictEqual(other, value))) {
      throw refusal(`its entries have different values, and ${formatNames(to)} takes one.`);
    }
    yield* this.put(parent, to, depth, value);
    return 1 + others.length;
  }

  /** Removes the node from all below `parent`, with the containers that were there only for it. */
  *take(parent: Document, path: NodePath, depth: number): Work<Taken[]> {
    const member = memberIn(parent, path, depth);
    const child = memberOf(parent, member);
    if (child === undefined) return [];
    if (depth === path.length - 1) {
      const metadata = memberOf(parent, `@${member}`);
      removeMember(parent, member);
      setMetadata(parent, member, undefined);
      return [{ value: child, metadata }];
    }
    const taken: Taken[] = [];
    for (const each of instancesOf(child).filter(isObject)) {
      for (const value of yield* this.take(each, path, depth + 1)) taken.push(value);
      yield;
    }
    const isEmptied = taken.length > 0 && isObject(child) && Object.keys(child).length === 0;
    if (isEmptied && !this.landmarks[depth]?.presence) removeMember(parent, member);
    return taken;
  }

  /** Where the node is absent. It makes no entry and no presence container, and changes no case. */
  *fill(parent: Document, path: NodePath, depth: number, value: unknown): Work<number> {
    const member = memberIn(parent, path, depth);
    const child = memberOf(parent, member);
    const isLast = depth === path.length - 1;
    const fillBelow = (each: Document) => this.fill(each, path, depth + 1, value);
    if (child !== undefined)
      return isLast ? 0 : yield* sum(instancesOf(child).filter(isObject), fillBelow);

    const { presence, cases } = this.landmarks[depth] as Landmark;
    const isSet = (node: NodeName) =>
      [path[depth - 1], undefined].some((above) => Object.hasOwn(parent, memberFor(node, above)));
    // Its case is the chosen one, or none is and one must be.
    const isOpen = cases.every(
      ({ own, choice }) => own.some(isSet) || choice?.some(isSet) === false,
    );
    if (!isOpen || (!isLast && presence !== false)) return 0;
    const made = isLast ? structuredClone(value) : {};
    const count = isLast ? 1 : yield* fillBelow(made as Document);
    if (count > 0) setMember(parent, member, made);
    return count;
  }

  /** A list on the way gets the value in each of its entries. */
  private *put(parent: Document, path: NodePath, depth: number, taken: Taken): Work<void> {
    const member = memberIn(parent, path, depth);
    const isLast = depth === path.length - 1;
    if (memberOf(parent, member) === undefined)
      setMember(parent, member, isLast ? taken.value : {});
    else if (isLast) throw refusal(`${formatNames(path)} is set already. Drop one of the two.`);
    if (isLast) return setMetadata(parent, member, taken.metadata);
    for (const each of instancesOf(parent[member])) {
      if (!isObject(each)) throw refusal(`${formatNames(path.slice(0, depth + 1))} is a leaf.`);
      yield* this.put(each, path, depth + 1, structuredClone(taken));
      yield;
    }
  }
}
