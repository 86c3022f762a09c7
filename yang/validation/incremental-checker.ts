import type { Branch } from '../data/tree.js';
import type { Key } from '../data/sorted-map.js';
import type { Schema } from '../schema/schema.js';
import { AccessibleTree } from '../xpath/accessible-tree.js';
import type { Cursor, CursorSchema } from '../xpath/cursor.js';
import { MultiMap, MultiMapBuilder, type Pair } from '../xpath/multi-map.js';
import { Dependencies, type Route } from './dependencies.js';
import { type Host, instancesIn, type Rule } from './hosts.js';
import { type Baseline, type Impact, ImpactFinder } from './impact.js';
import { idOf, splitKeys } from './joined-keys.js';
import type { Run } from './rule.js';
import { prepareUnique } from './unique.js';
import type { Work } from '../work.js';
import type { Effort } from './effort.js';

/** A configuration that has been checked, with what it takes to check the next. Immutable. */
export interface Checked extends Baseline {
  /** How many instances of hosts it has: the measure of a full check. */
  readonly size: number;
}

type Lookups = { readonly route: Route; readonly target: Key }[];

const NO_LOOKUPS: Lookups = [];

/** A change is followed for this many steps, plus a share of the tree; then a full check is quicker. */
const LEAST_ALLOWANCE = 5000;
const ALLOWED_SHARE = 1 / 4;

/** Applies one set of rules to successive versions of a configuration. */
export class IncrementalChecker {
  /** How many times a rule has been evaluated. */
  evaluations = 0;
  private readonly dependencies: Dependencies;
  private readonly hosts: ReadonlyMap<CursorSchema, Host>;
  /** Those of the rule that is being evaluated again. Most rules make none. */
  private lookups = NO_LOOKUPS;

  constructor(
    private readonly schema: Schema,
    private readonly top: Host,
  ) {
    this.dependencies = new Dependencies(top);
    this.hosts = new Map([...top.family()].map((host) => [host.schema, host]));
  }

  /** Reports the violations in `root`, given that it has mended all those of `base`. */
  *check(
    base: Checked | undefined,
    root: Branch,
    report: Run['report'],
    effort: Effort,
  ): Work<Checked> {
    const allowance = LEAST_ALLOWANCE + (base?.size ?? 0) * ALLOWED_SHARE;
    const impact =
      base && new ImpactFinder(this.hosts, this.dependencies, base, root, allowance).find();
    try {
      if (!impact) return yield* this.checkAll(root, report, effort);
      return yield* this.checkDue(base, root, impact, report, effort);
    } finally {
      this.dependencies.unwatch();
    }
  }

  private *checkAll(root: Branch, report: Run['report'], effort: Effort): Work<Checked> {
    const run = this.runOn(root, true, report, effort);
    const builders = new Map<Route, MultiMapBuilder>();
    let instance = run.tree.root;
    let size = 0;
    let prepared: Cursor | undefined;
    const record = (route: Route, target: Key) => {
      let builder = builders.get(route);
      if (!builder) builders.set(route, (builder = new MultiMapBuilder()));
      builder.add(target, idOf(instance, route.rule.host.level));
    };
    for (const [host, at] of instancesIn(this.top, run.tree.root)) {
      const { schema } = host;
      if (
        at.parent &&
        at.parent !== prepared &&
        schema.kind === 'list' &&
        schema.uniques.length > 0
      ) {
        yield* prepareUnique(schema, (prepared = at.parent));
      }
      instance = at;
      size++;
      for (const rule of host.rules) {
        this.evaluations++;
        this.dependencies.watch(rule, record);
        effort.check(rule.check, at, run);
      }
      if (effort.takePause()) yield;
    }
    const referrers = new Map<Route, MultiMap>();
    for (const [route, builder] of builders) {
      referrers.set(route, builder.build());
      yield;
    }
    return { root, referrers, size };
  }

  private *checkDue(
    base: Checked,
    root: Branch,
    impact: Impact,
    report: Run['report'],
    effort: Effort,
  ): Work<Checked> {
    const run = this.runOn(root, false, report, effort);
    const replay = this.runOn(base.root, false, () => undefined, effort);
    const referring = new Set([...base.referrers.keys()].map(({ rule }) => rule));
    const referrers = new Map(base.referrers);
    const referrersOf = (route: Route) => referrers.get(route) ?? MultiMap.EMPTY;
    const added = new Map<Route, Pair[]>();

    for (const [host, id, rules] of impact.due) {
      const keys = splitKeys(id, host.level);
      const was = host.instance(replay.tree.root, keys);
      const is = host.instance(run.tree.root, keys);
      for (const rule of rules) {
        // Replaying the old evaluation tells what to forget, which saves an index the other way.
        const stale = this.lookupsOf(
          rule,
          was && referring.has(rule) ? was : undefined,
          replay,
          effort,
        );
        const fresh = this.lookupsOf(rule, is, run, effort);
        if (areSame(stale, fresh)) continue;
        for (const { route, target } of stale) {
          referrers.set(route, referrersOf(route).without(target, id));
        }
        for (const { route, target } of fresh) {
          let pairs = added.get(route);
          if (!pairs) added.set(route, (pairs = []));
          pairs.push({ key: target, member: id });
        }
      }
      if (effort.takePause()) yield;
    }
    for (const [route, pairs] of added) referrers.set(route, referrersOf(route).withAll(pairs));
    return { root, referrers, size: base.size + impact.growth };
  }

  private lookupsOf(rule: Rule, instance: Cursor | undefined, run: Run, effort: Effort): Lookups {
    if (!instance) return NO_LOOKUPS;
    this.evaluations++;
    this.lookups = NO_LOOKUPS;
    this.dependencies.watch(rule, this.noteLookup);
    effort.check(rule.check, instance, run);
    return this.lookups;
  }

  private readonly noteLookup = (route: Route, target: Key): void => {
    (this.lookups === NO_LOOKUPS ? (this.lookups = []) : this.lookups).push({ route, target });
  };

  private runOn(root: Branch, isFull: boolean, report: Run['report'], effort: Effort): Run {
    const budget = effort.stepsPerCheck;
    const options = { state: false, indexed: true, tracer: this.dependencies, budget };
    return { tree: new AccessibleTree(this.schema, root, options), isFull, report };
  }
}

function areSame(a: Lookups, b: Lookups): boolean {
  if (a.length !== b.length) return false;
  return a === b || a.every((it, at) => b[at]?.route === it.route && b[at].target === it.target);
}
