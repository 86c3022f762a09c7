// What each rule reads is learnt by watching it run. A verdict can change only if something that
// its evaluation read has changed, so this holds for any expression, through defaults, `deref()`
// and instance-identifiers alike. What is learnt is about the schema, and only ever grows.
import type { Entry } from '../data/tree.js';
import type { Key } from '../data/sorted-map.js';
import type { DataSchema } from '../schema/schema.js';
import type { Cursor, CursorSchema } from '../xpath/cursor.js';
import type { EntryIndex } from '../xpath/entry-index.js';
import type { Tracer } from '../xpath/tracer.js';
import type { Host, Rule } from './hosts.js';
import { joinKeys } from './joined-keys.js';

export type Aspect = 'content' | 'order';

/** One way in which a rule reaches data: up to an instance of `anchor`, then down by `lookups`. */
export class Route {
  readonly known: Record<Aspect, Set<DataSchema>> = { content: new Set(), order: new Set() };
  private readonly continuations = new Map<EntryIndex, Route>();

  constructor(
    readonly rule: Rule,
    readonly anchor: Host,
    readonly lookups: readonly EntryIndex[] = [],
  ) {}

  /** Whether it pays to record which instance looked up what: else all under the anchor are due. */
  get hasReferrers(): boolean {
    return this.lookups.length > 0 && this.anchor !== this.rule.host;
  }

  through(index: EntryIndex): Route {
    let route = this.continuations.get(index);
    if (!route) {
      route = new Route(this.rule, this.anchor, [...this.lookups, index]);
      this.continuations.set(index, route);
    }
    return route;
  }
}

/** Takes a lookup by the instance under check. `target` joins the anchor's keys and the values. */
export type LookupListener = (route: Route, target: Key) => void;

const NO_ROUTES: readonly Route[] = [];

export class Dependencies implements Tracer {
  private readonly readers: Record<Aspect, Map<DataSchema, Route[]>> = {
    content: new Map(),
    order: new Map(),
  };
  /** For each rule, its routes without lookups, by the level of their anchor. */
  private readonly anchored = new Map<Rule, Route[]>();
  private readonly relevant = new Set<CursorSchema>();
  private anchors: readonly Route[] = [];
  private listener: LookupListener = () => undefined;

  constructor(top: Host) {
    for (const host of top.family()) {
      this.markRelevant(host.schema);
      for (const rule of host.rules) this.anchored.set(rule, anchorsOf(rule, host));
    }
  }

  /** What is read from now on is read by this rule. */
  watch(rule: Rule, listener: LookupListener): void {
    this.anchors = this.anchored.get(rule) ?? NO_ROUTES;
    this.listener = listener;
  }

  /** The listener would keep the data that it was made for. */
  unwatch(): void {
    this.listener = () => undefined;
  }

  /** Whether any rule is made, or reads anything, at or below the node. */
  concerns(node: DataSchema): boolean {
    return this.relevant.has(node);
  }

  routesTo(node: DataSchema, aspect: Aspect): readonly Route[] {
    return this.readers[aspect].get(node) ?? NO_ROUTES;
  }

  read(parent: Cursor, node: DataSchema): void {
    const route = this.routeTo(parent);
    if (!route.known.content.has(node)) this.learn(route, node, 'content');
  }

  readOrder(entry: Cursor): void {
    const [route, node] = [this.routeTo(entry), entry.schema as DataSchema];
    if (!route.known.order.has(node)) this.learn(route, node, 'order');
  }

  lookUp(parent: Cursor, index: EntryIndex, value: Key): void {
    const route = this.routeTo(parent).through(index);
    if (!route.known.content.has(index.list)) {
      for (const node of [index.list, ...index.inputs]) this.learn(route, node, 'content');
    }
    if (!route.hasReferrers) return;
    const isAlone = route.anchor.level === 0 && route.lookups.length === 1;
    this.listener(route, isAlone ? value : joinKeys([...valuesTo(parent), value]));
  }

  routeTo(node: Cursor): Route {
    const { parent, key, foundBy } = node;
    if (!parent) return this.anchors[0] as Route;
    if (key !== undefined && !foundBy) return this.anchorAt(node.schema);
    const above = this.routeTo(parent);
    return typeof foundBy === 'object' ? above.through(foundBy) : above;
  }

  private anchorAt(schema: CursorSchema): Route {
    let level = this.anchors.length - 1;
    while ((this.anchors[level] as Route).anchor.schema !== schema) level--;
    return this.anchors[level] as Route;
  }

  private learn(route: Route, node: DataSchema, aspect: Aspect): void {
    route.known[aspect].add(node);
    this.readers[aspect].set(node, [...this.routesTo(node, aspect), route]);
    this.markRelevant(node);
  }

  private markRelevant(node: CursorSchema): void {
    this.relevant.add(node);
    if (node.kind !== 'root') this.markRelevant(node.dataParent);
  }
}

function anchorsOf(rule: Rule, host: Host | undefined): Route[] {
  return host ? [...anchorsOf(rule, host.parent), new Route(rule, host)] : [];
}

/** The keys of the anchor, then the values that were looked up on the way down from it. */
function valuesTo({ parent, key, data, foundBy }: Cursor): Key[] {
  const values = parent ? valuesTo(parent) : [];
  if (key === undefined || foundBy === 'scan') return values;
  values.push(foundBy ? (foundBy.valueOf(key, data as Entry) as Key) : key);
  return values;
}
