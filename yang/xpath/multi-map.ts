import { compareKeys, type Key, SortedMap } from '../data/sorted-map.js';
import { HashTable } from './hash-table.js';

/** Most groups have one member, which then stands for itself. */
type Group = Key | SortedMap<true>;

export interface Pair {
  readonly key: Key;
  readonly member: Key;
}

const NOBODY = SortedMap.empty<true>();

/**
 * An immutable map from a key to a set of keys. A bulk build fills a hash table, which needs no
 * sorting and is never written again; the groups that change later are kept in a tree above it.
 */
export class MultiMap {
  static readonly EMPTY = new MultiMap(() => undefined);

  constructor(
    private readonly built: (key: Key) => Group | undefined,
    /** How many keys have several members. */
    readonly sharedKeys = 0,
    private readonly changed = SortedMap.empty<Group>(),
  ) {}

  sizeOf(key: Key): number {
    const group = this.group(key);
    return typeof group === 'object' ? group.size : 1;
  }

  /** In `compareKeys` order. */
  membersOf(key: Key): Iterable<Key> {
    const group = this.group(key);
    return typeof group === 'object' ? keysOf(group) : [group];
  }

  /** It sorts the pairs, so that each tree takes all its additions in one pass. */
  withAll(pairs: Pair[]): MultiMap {
    if (pairs.length === 0) return this;
    pairs.sort((a, b) => compareKeys(a.key, b.key) || compareKeys(a.member, b.member));
    const keys: Key[] = [];
    const groups: Group[] = [];
    let { sharedKeys } = this;
    let members: Key[] = [];
    pairs.forEach(({ key, member }, index) => {
      if (member !== members.at(-1)) members.push(member);
      if (pairs[index + 1]?.key === key) return;
      const before = this.group(key);
      const after = joined(before, members);
      sharedKeys += isShared(after) - isShared(before);
      keys.push(key);
      groups.push(after);
      members = [];
    });
    return new MultiMap(this.built, sharedKeys, this.changed.setAll(keys, groups));
  }

  without(key: Key, member: Key): MultiMap {
    const group = this.group(key);
    if (typeof group !== 'object') return group === member ? this.withGroup(key, NOBODY) : this;
    const rest = group.delete(member);
    return this.withGroup(key, rest.size === 0 ? NOBODY : rest);
  }

  private group(key: Key): Group {
    return this.changed.get(key) ?? this.built(key) ?? NOBODY;
  }

  private withGroup(key: Key, group: Group): MultiMap {
    const { built, changed } = this;
    const isAsBuilt = group === (built(key) ?? NOBODY);
    const sharedKeys = this.sharedKeys + isShared(group) - isShared(this.group(key));
    return new MultiMap(
      built,
      sharedKeys,
      isAsBuilt ? changed.delete(key) : changed.set(key, group),
    );
  }
}

const isShared = (group: Group) => Number(typeof group === 'object' && group.size > 1);

/** The new members are distinct and in order. */
function joined(group: Group, members: readonly Key[]): Group {
  const [first] = members;
  if (members.length === 1 && (group === NOBODY || group === first)) return first as Key;
  const set = typeof group === 'object' ? group : NOBODY.set(group, true);
  return set.setAll(members, new Array<true>(members.length).fill(true));
}

function* keysOf(members: SortedMap<true>): Generator<Key> {
  for (const [member] of members.entries()) yield member;
}

export class MultiMapBuilder {
  private readonly table: HashTable;
  private readonly groups: (Group | Key[] | undefined)[];
  /** The numbers of the keys with several members. */
  private readonly shared: number[] = [];

  constructor(expectedKeys = 0) {
    this.table = new HashTable(expectedKeys);
    this.groups = new Array<Group>(expectedKeys);
  }

  add(key: Key, member: Key): void {
    const number = this.table.add(key);
    const group = this.groups[number] as Key | Key[] | undefined;
    if (group === undefined) this.groups[number] = member;
    else if (Array.isArray(group)) group.push(member);
    else if (group !== member) {
      this.groups[number] = [group, member];
      this.shared.push(number);
    }
  }

  /** Hands the builder's table over, so it is called once. */
  build(): MultiMap {
    const { table, groups, shared } = this;
    for (const number of shared) groups[number] = setOf(groups[number] as Key[]);
    return new MultiMap((key) => groups[table.numberOf(key)] as Group | undefined, shared.length);
  }
}

function setOf(keys: Key[]): SortedMap<true> {
  const members = keys
    .sort(compareKeys)
    .filter((key, index) => index === 0 || key !== keys[index - 1]);
  return SortedMap.fromSorted(members, new Array<true>(members.length).fill(true));
}
