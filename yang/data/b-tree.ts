// The nodes of a persistent B+tree. An update copies the paths to what it changes, and shares all else.

export type Key = string | number;

const MOST_CHILDREN = 32;

export interface Leaf<V> {
  readonly height: 0;
  readonly size: number;
  readonly keys: readonly Key[];
  readonly values: readonly V[];
}

interface Inner<V> {
  readonly height: number;
  readonly size: number;
  /** The least key of each child. */
  readonly keys: readonly Key[];
  readonly values: readonly Node<V>[];
}

export type Node<V> = Leaf<V> | Inner<V>;

/** Numbers sort before strings. */
export function compareKeys(a: Key, b: Key): number {
  if (a === b) return 0;
  if (typeof a !== typeof b) return typeof a === 'number' ? -1 : 1;
  return a < b ? -1 : 1;
}

/** `compareKeys(a, b) <= 0`, in one comparison that V8 can specialize for each type. */
function isAtMost(a: Key, b: Key): boolean {
  if (typeof b === 'number') return typeof a === 'number' && a <= b;
  return typeof a === 'number' || a <= b;
}

export const isLeaf = <V>(node: Node<V>): node is Leaf<V> => node.height === 0;

/** An element that the tree's own invariants guarantee. */
export const at = <T>(array: readonly T[], index: number): T => array[index] as T;

export function leaf<V>(keys: readonly Key[], values: readonly V[]): Leaf<V> {
  return { height: 0, size: keys.length, keys, values };
}

export function inner<V>(children: readonly Node<V>[]): Inner<V> {
  let size = 0;
  for (const child of children) size += child.size;
  const keys = children.map((child) => at(child.keys, 0));
  return { height: at(children, 0).height + 1, size, keys, values: children };
}

/** Unlike `inner`, it touches no other child, each of which would be a cache miss. */
function withChild<V>(node: Inner<V>, index: number, child: Node<V>): Inner<V> {
  const least = at(child.keys, 0);
  return {
    height: node.height,
    size: node.size + child.size - at(node.values, index).size,
    keys: node.keys[index] === least ? node.keys : node.keys.with(index, least),
    values: node.values.with(index, child),
  };
}

/** The index of the last key that is not above `key`, or -1. */
export function floorIndex(keys: readonly Key[], key: Key): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isAtMost(at(keys, middle), key)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export const childIndex = (keys: readonly Key[], key: Key) => Math.max(0, floorIndex(keys, key));

function part<V>(node: Node<V>, from: number, to?: number): Node<V> {
  return isLeaf(node)
    ? leaf(node.keys.slice(from, to), node.values.slice(from, to))
    : inner(node.values.slice(from, to));
}

export function splitIfFull<V>(node: Node<V>): Node<V>[] {
  if (node.keys.length <= MOST_CHILDREN) return [node];
  const middle = node.keys.length >>> 1;
  return [part(node, 0, middle), part(node, middle)];
}

function joinSiblings<V>(left: Node<V>, right: Node<V>): Node<V> {
  return isLeaf(left)
    ? leaf([...left.keys, ...right.keys], [...left.values, ...(right as Leaf<V>).values])
    : inner([...left.values, ...(right as Inner<V>).values]);
}

export function withKey<V>(node: Node<V>, key: Key, value: V): Node<V> {
  if (isLeaf(node)) {
    const index = floorIndex(node.keys, key);
    if (index < 0 || node.keys[index] !== key) {
      return leaf(
        node.keys.toSpliced(index + 1, 0, key),
        node.values.toSpliced(index + 1, 0, value),
      );
    }
    return node.values[index] === value ? node : leaf(node.keys, node.values.with(index, value));
  }
  const index = childIndex(node.keys, key);
  const child = at(node.values, index);
  const updated = withKey(child, key, value);
  if (updated === child) return node;
  if (updated.keys.length <= MOST_CHILDREN) return withChild(node, index, updated);
  return inner(node.values.toSpliced(index, 1, ...splitIfFull(updated)));
}

export function withoutKey<V>(node: Node<V>, key: Key): Node<V> {
  const index = childIndex(node.keys, key);
  if (isLeaf(node)) {
    if (node.keys[index] !== key) return node;
    return leaf(node.keys.toSpliced(index, 1), node.values.toSpliced(index, 1));
  }
  const child = at(node.values, index);
  const updated = withoutKey(child, key);
  if (updated === child) return node;
  if (updated.keys.length >= MOST_CHILDREN / 4) return withChild(node, index, updated);
  const children = node.values.with(index, updated);
  const left = Math.max(0, index - 1);
  const joined = joinSiblings(at(children, left), at(children, left + 1));
  return inner(children.toSpliced(left, 2, ...splitIfFull(joined)));
}

/** Cuts `length` items into even groups, so that no node starts with a single child. */
function inGroups<T>(length: number, make: (from: number, to: number) => T): T[] {
  if (length <= MOST_CHILDREN) return [make(0, length)];
  const count = Math.ceil(length / MOST_CHILDREN);
  const bound = (group: number) => Math.floor((group * length) / count);
  return Array.from({ length: count }, (_, group) => make(bound(group), bound(group + 1)));
}

/** Leaves for keys that are distinct and in order. */
export const leavesOf = <V>(keys: readonly Key[], values: readonly V[]): Node<V>[] =>
  inGroups(keys.length, (from, to) => leaf(keys.slice(from, to), values.slice(from, to)));

const parentsOf = <V>(children: readonly Node<V>[]): Node<V>[] =>
  inGroups(children.length, (from, to) => inner(children.slice(from, to)));

export const rootAbove = <V>(level: readonly Node<V>[]): Node<V> =>
  level.length === 1 ? at(level, 0) : rootAbove(parentsOf(level));

/** Keys that are distinct and in order, with their values, and how many of them have been taken. */
interface Batch<V> {
  readonly keys: readonly Key[];
  readonly values: readonly V[];
  taken: number;
}

const isNextBelow = <V>({ keys, taken }: Batch<V>, bound: Key | undefined) =>
  taken < keys.length && (bound === undefined || !isAtMost(bound, at(keys, taken)));

/** What stands in a node's place once it has all the keys of the batch that are below `bound`. */
export function withBatch<V>(node: Node<V>, batch: Batch<V>, bound?: Key): Node<V>[] {
  if (isLeaf(node)) return leafWithBatch(node, batch, bound);
  const children: Node<V>[] = [];
  node.values.forEach((child, index) => {
    const next = node.keys[index + 1] ?? bound;
    if (!isNextBelow(batch, next)) children.push(child);
    else for (const part of withBatch(child, batch, next)) children.push(part);
  });
  return parentsOf(children);
}

function leafWithBatch<V>(node: Leaf<V>, batch: Batch<V>, bound: Key | undefined): Node<V>[] {
  const keys: Key[] = [];
  const values: V[] = [];
  const take = (from: Leaf<V> | Batch<V>, index: number) => {
    keys.push(at(from.keys, index));
    values.push(at(from.values, index));
  };
  let own = 0;
  while (isNextBelow(batch, bound)) {
    const key = at(batch.keys, batch.taken);
    for (; own < node.size && isAtMost(at(node.keys, own), key); own++) {
      if (node.keys[own] !== key) take(node, own);
    }
    take(batch, batch.taken++);
  }
  while (own < node.size) take(node, own++);
  return leavesOf(keys, values);
}
