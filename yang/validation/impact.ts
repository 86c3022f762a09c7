import {
  Branch,
  type Child,
  type Difference,
  Entries,
  type Entry,
  type RepeatedSchema,
} from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import type { Key } from '../data/sorted-map.js';
import type { DataSchema } from '../schema/schema.js';
import { Cursor, type CursorSchema } from '../xpath/cursor.js';
import { standInFor } from '../xpath/defaults.js';
import { EntryIndex } from '../xpath/entry-index.js';
import type { MultiMap } from '../xpath/multi-map.js';
import type { Aspect, Dependencies, Route } from './dependencies.js';
import { type Host, instancesIn, type Rule } from './hosts.js';
import { idOf, joinKeys } from './joined-keys.js';
import { carryScans } from '../xpath/remembered-scan.js';

/** For each route, the instances that looked up each target. */
export type Referrers = ReadonlyMap<Route, MultiMap>;

/** An instance of a host, by its joined keys, and the rules to apply to it again. */
export type Due = readonly [Host, Key, readonly Rule[]];

export interface Impact {
  /** Each rule is due once for an instance. Some instances may be gone. */
  readonly due: Iterable<Due>;
  /** How many more instances of hosts there are now. */
  readonly growth: number;
}

export interface Baseline {
  readonly root: Branch;
  readonly referrers: Referrers;
}

/** An entry around the place where the two trees are being compared. */
interface Enclosing {
  readonly list: RepeatedSchema;
  readonly key: EntryKey;
  readonly was: Entry | undefined;
  readonly is: Entry | undefined;
}

class TooLarge extends Error {}

/** Finds the instances that a change can affect, or gives up after `allowance` steps. */
export class ImpactFinder {
  /** The instances that came or went, for which every rule is due. */
  private readonly dueWhole = new Map<Host, Set<Key>>();
  private readonly due = new Map<Rule, Set<Key>>();
  /** Left unopened, so that refusing to delete a much used target costs only the first errors. */
  private readonly dueReferrers: [Rule, Iterable<Key>][] = [];
  private readonly fired = new Map<Route, Set<Key>>();
  private readonly enclosing: Enclosing[] = [];
  private readonly roots: Readonly<Record<'was' | 'is', Cursor>>;
  private growth = 0;

  constructor(
    private readonly hosts: ReadonlyMap<CursorSchema, Host>,
    private readonly dependencies: Dependencies,
    private readonly baseline: Baseline,
    after: Branch,
    private allowance: number,
  ) {
    const before = baseline.root;
    this.roots = { was: new Cursor(before.schema, before), is: new Cursor(after.schema, after) };
  }

  find(): Impact | undefined {
    try {
      this.compareBranches(this.baseline.root, this.roots.is.data as Branch);
      return { due: this.allDue(), growth: this.growth };
    } catch (error) {
      if (error instanceof TooLarge) return undefined;
      throw error;
    }
  }

  private *allDue(): Generator<Due> {
    for (const [host, ids] of this.dueWhole) for (const id of ids) yield [host, id, host.rules];
    for (const [rule, id] of this.dueSingly()) {
      if (!this.dueWhole.get(rule.host)?.has(id)) yield [rule.host, id, [rule]];
    }
  }

  private *dueSingly(): Generator<[Rule, Key]> {
    for (const [rule, ids] of this.due) for (const id of ids) yield [rule, id];
    for (const [rule, ids] of this.dueReferrers) {
      for (const id of ids) if (addTo(this.due, rule, id)) yield [rule, id];
    }
  }

  private compareBranches(was: Branch, is: Branch): void {
    for (const node of is.schema.dataChildren) {
      const [before, after] = [was.get(node), is.get(node)];
      if (before !== after && this.dependencies.concerns(node)) this.compare(node, before, after);
    }
  }

  private compare(node: DataSchema, was: Child | undefined, is: Child | undefined): void {
    const cameOrWent = was === undefined || is === undefined;
    if (node.kind === 'container') {
      if (cameOrWent) this.fire(node, 'content');
      this.compareBranches((was ?? new Branch(node)) as Branch, (is ?? new Branch(node)) as Branch);
    } else if (node.kind === 'list' || node.kind === 'leaf-list') {
      if (cameOrWent) this.fireDefaults(node);
      this.compareEntries(
        (was ?? new Entries(node)) as Entries,
        (is ?? new Entries(node)) as Entries,
      );
    } else {
      this.fire(node, 'content');
    }
  }

  private compareEntries(before: Entries, after: Entries): void {
    const list = after.schema;
    const differences: Difference[] = [];
    for (const difference of before.differences(after)) {
      this.spend();
      differences.push(difference);
    }
    EntryIndex.carry(before, after, differences);
    carryScans(before, after, differences);
    for (const [key, was, is] of differences) {
      this.within({ list, key, was, is }, () => {
        if (was instanceof Branch && is instanceof Branch) return this.compareBranches(was, is);
        this.fire(list, 'content');
        if (was !== undefined) this.addEntry(list, 'was');
        if (is !== undefined) this.addEntry(list, 'is');
      });
    }
    if (this.dependencies.routesTo(list, 'order').length === 0) return;
    for (const [key] of before.rankDifferences(after)) {
      this.spend();
      const entry = { list, key, was: before.get(key), is: after.get(key) };
      this.within(entry, () => this.fire(list, 'order'));
    }
  }

  /** The first value of a leaf-list displaces its defaults. */
  private fireDefaults(list: RepeatedSchema): void {
    for (const [key, value] of (standInFor(list) as Entries | undefined)?.entries() ?? []) {
      this.within({ list, key, was: value, is: value }, () => this.fire(list, 'content'));
    }
  }

  private within(entry: Enclosing, act: () => void): void {
    this.enclosing.push(entry);
    act();
    this.enclosing.pop();
  }

  /** All the instances in the entry at hand, which was created or deleted. */
  private addEntry(list: RepeatedSchema, side: 'was' | 'is'): void {
    const top = this.hosts.get(list);
    if (!top) return;
    const keys = this.keys(top.level);
    if (top.children.length === 0) return this.addInstance(top, joinKeys(keys), side);
    const entry = top.instance(this.roots[side], keys);
    if (!entry) return;
    for (const [host, instance] of instancesIn(top, entry)) {
      this.spend();
      this.addInstance(host, idOf(instance, host.level), side);
    }
  }

  private addInstance(host: Host, id: Key, side: 'was' | 'is'): void {
    this.growth += side === 'is' ? 1 : -1;
    addTo(this.dueWhole, host, id);
  }

  private fire(node: DataSchema, aspect: Aspect): void {
    for (const route of this.dependencies.routesTo(node, aspect)) {
      if (route.hasReferrers) {
        this.addReferrers(route, 'was');
        this.addReferrers(route, 'is');
      } else {
        this.addAllUnderAnchor(route);
      }
    }
  }

  private addAllUnderAnchor(route: Route): void {
    const { rule, anchor } = route;
    const keys = this.keys(anchor.level);
    if (!addTo(this.fired, route, joinKeys(keys))) return;
    rule.host.eachInstance(this.roots.is, keys, (at) => this.add(rule, idOf(at, rule.host.level)));
  }

  private addReferrers(route: Route, side: 'was' | 'is'): void {
    const values = this.keys(route.anchor.level);
    for (const index of route.lookups) {
      const { key, [side]: entry } = this.enclosing.find(
        (it) => it.list === index.list,
      ) as Enclosing;
      const value = entry === undefined ? undefined : index.valueOf(key, entry);
      if (value === undefined) return;
      values.push(value);
    }
    const target = joinKeys(values);
    const referrers = this.baseline.referrers.get(route);
    if (!referrers || !addTo(this.fired, route, target)) return;
    this.spend(referrers.sizeOf(target));
    this.dueReferrers.push([route.rule, referrers.membersOf(target)]);
  }

  private keys(count: number): Key[] {
    return this.enclosing.slice(0, count).map(({ key }) => key);
  }

  private add(rule: Rule, id: Key): void {
    if (addTo(this.due, rule, id)) this.spend();
  }

  private spend(steps = 1): void {
    if ((this.allowance -= steps) < 0) throw new TooLarge();
  }
}

/** Returns whether the member is new. */
function addTo<T>(sets: Map<T, Set<Key>>, owner: T, member: Key): boolean {
  let set = sets.get(owner);
  if (!set) sets.set(owner, (set = new Set()));
  return set.size < set.add(member).size;
}
