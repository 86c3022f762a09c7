import { compareKeys, type Key, SortedMap } from '../data/sorted-map.js';

/** Most groups have one member, which then stands for itself. */
type Group = Key | SortedMap<true>;

const NOBODY = SortedMap.empty<true>();

/**
 * An immutable map from a key to a set of keys. A bulk build fills a hash table, which needs no
 * sorting and is never written again; the groups that change later are kept in a tree above it.
 */
export class MultiMap {
  static readonly EMPTY = new MultiMap(new Map());

  constructor(
    private readonly built: ReadonlyMap<Key, Group>,
    /** How many keys have several members. */
    readonly sharedKeys = 0,
    private readonly changed = SortedMap.empty<Group>(),
  ) {}

  /** In `compareKeys` order. */
  membersOf(key: Key): Iterable<Key> {
    const group = this.group(key);
    return typeof group === 'object' ? keysOf(group) : [group];
  }

  with(key: Key, member: Key): MultiMap {
    const group = this.group(key);
    if (group === member) return this;
    if (group === NOBODY) return this.withGroup(key, member);
    const members = typeof group === 'object' ? group : NOBODY.set(group, true);
    return this.withGroup(key, members.set(member, true));
  }

  without(key: Key, member: Key): MultiMap {
    const group = this.group(key);
    if (typeof group !== 'object') return group === member ? this.withGroup(key, NOBODY) : this;
    const rest = group.delete(member);
    return this.withGroup(key, rest.size === 0 ? NOBODY : rest);
  }

  private group(key: Key): Group {
    return this.changed.get(key) ?? this.built.get(key) ?? NOBODY;
  }

  private withGroup(key: Key, group: Group): MultiMap {
    const { built, changed } = this;
    const isAsBuilt = group === (built.get(key) ?? NOBODY);
    const sharedKeys = this.sharedKeys + isShared(group) - isShared(this.group(key));
    return new MultiMap(
      built,
      sharedKeys,
      isAsBuilt ? changed.delete(key) : changed.set(key, group),
    );
  }
}

const isShared = (group: Group) => Number(typeof group === 'object' && group.size > 1);

function* keysOf(members: SortedMap<true>): Generator<Key> {
  for (const [member] of members.entries()) yield member;
}

export class MultiMapBuilder {
  private readonly groups = new Map<Key, Group | Key[]>();
  private readonly shared: Key[] = [];

  add(key: Key, member: Key): void {
    const group = this.groups.get(key) as Key | Key[] | undefined;
    if (group === undefined) this.groups.set(key, member);
    else if (Array.isArray(group)) group.push(member);
    else if (group !== member) {
      this.groups.set(key, [group, member]);
      this.shared.push(key);
    }
  }

  /** Takes the builder's table over, so it is called once. */
  build(): MultiMap {
    for (const key of this.shared) {
      const sorted = (this.groups.get(key) as Key[]).sort(compareKeys);
      const members = sorted.filter((member, index) => index === 0 || member !== sorted[index - 1]);
      const marks = new Array<true>(members.length).fill(true);
      this.groups.set(key, SortedMap.fromSorted(members, marks));
    }
    return new MultiMap(this.groups as Map<Key, Group>, this.shared.length);
  }
}
