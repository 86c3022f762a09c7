import { Branch, type Child, Entries, entryWithKeys, type Instance } from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import { type DataPath, entryKeyOf } from '../data/path.js';
import type { Key } from '../data/sorted-map.js';
import { YangError } from '../error.js';
import type {
  ChoiceSchema,
  ContainerSchema,
  DataSchema,
  Expression,
  Schema,
  When,
} from '../schema/schema.js';
import { Cursor } from './cursor.js';
import { casesAreInUse, standInFor } from './defaults.js';
import { EntryIndex } from './entry-index.js';
import type { Tracer } from './tracer.js';

const MAX_WHEN_CHAIN = 100;

export interface TreeOptions {
  /** Whether state data, and its defaults, belong to the tree. They do unless this is false. */
  readonly state?: boolean;
  /** Hides a node with all below it. It is asked only about the children of visible nodes. */
  readonly isVisible?: (node: Cursor) => boolean;
  /** Steps that all evaluations on this tree may take together; about one for each node visited. */
  readonly budget?: number;
  /** Builds and keeps indexes for leaves other than keys, which pays where the tree lives long. */
  readonly indexed?: boolean;
  readonly tracer?: Tracer;
}

/** A `when` under evaluation, for which the tree is tentatively altered (RFC 7950 7.21.5). */
interface Alteration {
  readonly when: When;
  readonly parent: Cursor;
}

interface Memory {
  readonly route: object | undefined;
  readonly state: boolean;
  readonly origin: Cursor;
  readonly result: unknown;
}

const DUMMY = Symbol('dummy');

/** What an expression walks: the data with the defaults that are in use. */
export abstract class NavigableTree {
  readonly root: Cursor;
  readonly indexed: boolean;
  readonly tracer: Tracer | undefined;
  /** Validation switches this: a constraint on configuration never sees state. */
  state: boolean;
  /** The operation or notification that is in the tree for the time being. */
  grafted: Cursor | undefined;
  /** Of the budget. */
  spent = 0;
  private readonly alterations: Alteration[] = [];
  private readonly budget: number;
  private readonly memories = new Map<object, Memory[]>();
  private tracedLookups = 0;

  constructor(
    readonly schema: Schema,
    root: Branch,
    private readonly options: TreeOptions = {},
  ) {
    this.root = new Cursor(root.schema, root);
    this.state = options.state ?? true;
    this.indexed = options.indexed ?? false;
    this.tracer = options.tracer;
    this.budget = options.budget ?? Infinity;
  }

  /** Adds the body of an operation or notification. Ancestors that the data lacks are made up. */
  graft(body: Branch, path: DataPath = []): Cursor {
    let parent = this.root;
    for (const step of path) {
      const { node, keys = [] } = step;
      if (node.kind !== 'container' && node.kind !== 'list') break;
      const blank = node.kind === 'list' ? entryWithKeys(node, keys) : new Branch(node);
      parent = this.at([step], parent) ?? new Cursor(node, blank, parent, entryKeyOf(step));
    }
    return (this.grafted = new Cursor(body.schema, body, parent));
  }

  /** The one node at a path. */
  at(path: DataPath, from = this.root): Cursor | undefined {
    let found: Cursor | undefined = from;
    for (const step of path) {
      const { node } = step;
      const key = entryKeyOf(step);
      if (!found) break;
      if (!('slot' in node)) found = this.grafted?.element === node ? this.grafted : undefined;
      else if (node.dataParent !== found.schema) return undefined;
      else if (key === undefined || (node.kind !== 'list' && node.kind !== 'leaf-list')) {
        found = this.child(found, node);
      } else {
        found = this.entry(found, EntryIndex.of(node, node.kind === 'list' ? node.keys : []), key);
      }
    }
    return found;
  }

  /** The only instance of a node, or the first of a list's. */
  child(parent: Cursor, node: DataSchema): Cursor | undefined {
    if (node.kind === 'list' || node.kind === 'leaf-list') {
      const [first] = this.instances(parent, node);
      return first;
    }
    this.tracer?.read(parent, node);
    const content = this.content(parent, node);
    if (content === undefined) return undefined;
    const data = content === DUMMY ? undefined : (content as Instance);
    return this.ifVisible(new Cursor(node, data, parent));
  }

  /** In document order. */
  instances(parent: Cursor, node: DataSchema): Iterable<Cursor> {
    if (node.kind !== 'list' && node.kind !== 'leaf-list') {
      const only = this.child(parent, node);
      return only ? [only] : [];
    }
    this.tracer?.read(parent, node);
    const content = this.content(parent, node);
    if (content instanceof Entries) return this.scan(parent, content);
    return content === DUMMY ? [new Cursor(node, undefined, parent)] : [];
  }

  /** A list's entries, if a tracer is listening and no `when` has the tree altered. */
  tracedEntries(parent: Cursor, node: DataSchema): Entries | undefined {
    if (!this.tracer || this.alterations.length > 0) return undefined;
    const stored = this.stored(parent, node);
    return stored instanceof Entries ? stored : undefined;
  }

  count(parent: Cursor, node: DataSchema): number {
    if (this.options.isVisible) return [...this.instances(parent, node)].length;
    this.tracer?.read(parent, node);
    const content = this.content(parent, node);
    return content instanceof Entries ? content.size : Number(content !== undefined);
  }

  /** `index` is that of the list's keys. */
  entry(parent: Cursor, index: EntryIndex, key: EntryKey): Cursor | undefined {
    const entry = this.entriesFor(parent, index, key)?.get(key);
    if (entry === undefined) return undefined;
    return this.ifVisible(new Cursor(index.list, entry, parent, key, index));
  }

  /** The entries that have `value` in an index, in the order of their keys. */
  find(parent: Cursor, index: EntryIndex, value: Key): Iterable<Cursor> {
    if (index.isPrimary) {
      const only = this.entry(parent, index, value);
      return only ? [only] : [];
    }
    const entries = this.entriesFor(parent, index, value);
    return entries ? this.visit(parent, entries, index, index.find(entries, value)) : [];
  }

  *children(parent: Cursor): Generator<Cursor> {
    for (const node of parent.branch?.schema.dataChildren ?? [])
      yield* this.instances(parent, node);
    if (this.grafted && parent.isSame(this.grafted.parent)) yield this.grafted;
  }

  /**
   * What stands for a node that is not set: its defaults if they are in use, or an empty
   * non-presence container (RFC 7950 7.6.1, 7.7.2).
   */
  implied(parent: Cursor, node: DataSchema): Child | undefined {
    const standIn = standInFor(node);
    if (standIn === undefined || !(this.state || node.config)) return undefined;
    if (node.cases.length > 0 && !casesAreInUse(node.cases, this.isSetIn(parent))) return undefined;
    return this.falseWhen(parent, node) ? undefined : standIn;
  }

  /** What the data itself holds. */
  stored(parent: Cursor, node: DataSchema): Child | undefined {
    this.tracer?.read(parent, node);
    return this.state || node.config ? parent.branch?.get(node) : undefined;
  }

  /** The first `when` that keeps the node from existing under `parent`. */
  falseWhen(parent: Cursor, node: DataSchema | ChoiceSchema): When | undefined {
    for (const when of node.whens) if (!this.isTrue(when, parent, node)) return when;
    return undefined;
  }

  /**
   * The last result for the same `question` and `origin`. A tracer must hear of the reads on each route,
   * and of each instance's lookups, so those are not shared.
   */
  remember<T>(question: object, origin: Cursor, answer: () => T): T {
    if (this.alterations.length > 0) return answer();
    const { state, tracedLookups } = this;
    const route = this.tracer?.routeTo(origin);
    const all = this.memories.get(question) ?? [];
    const last = all.find((memory) => memory.route === route && memory.state === state);
    if (last?.origin.isSame(origin)) return last.result as T;
    const result = answer();
    if (tracedLookups === this.tracedLookups) {
      const others = all.filter((memory) => memory !== last);
      this.memories.set(question, [...others, { route, state, origin, result }]);
    }
    return result;
  }

  /** Takes back steps that were spent. None are saved up for later. */
  refund(steps: number): void {
    this.spent = Math.max(0, this.spent - steps);
  }

  spend(steps: number): void {
    if ((this.spent += steps) <= this.budget) return;
    throw new YangError({
      tag: 'resource-denied',
      message:
        `The XPath expression needs more than the limit of ${this.budget} steps. ` +
        'Select list entries by their keys, and avoid "//" and absolute paths in predicates.',
    });
  }

  /** A default is in use only while its `when` holds, so walking may evaluate an expression. */
  protected abstract holds(condition: Expression, context: Cursor): boolean;

  private content(parent: Cursor, node: DataSchema): Child | typeof DUMMY | undefined {
    const { data } = parent;
    if (data === undefined || !(this.state || node.config)) return undefined;
    const stored = (data as Branch).slots[node.slot];
    if (node.whens.length > 0 && this.alterations.length > 0) {
      const altered = this.alterationOf(parent, node);
      if (altered) return altered.when.context === 'self' ? DUMMY : undefined;
      // The `when` of a node that another `when` reads is evaluated first.
      if (stored !== undefined && this.falseWhen(parent, node)) return undefined;
    }
    return stored === undefined ? this.implied(parent, node) : stored;
  }

  private entriesFor(parent: Cursor, index: EntryIndex, value: Key): Entries | undefined {
    if (this.tracer) this.tracedLookups++;
    this.tracer?.lookUp(parent, index, value);
    const content = this.content(parent, index.list);
    return content === DUMMY ? undefined : (content as Entries | undefined);
  }

  private isSetIn(parent: Cursor): (node: DataSchema) => boolean {
    return (node) => {
      if (this.stored(parent, node) === undefined) return false;
      if (this.alterations.length === 0 || this.alterationOf(parent, node)) return true;
      return !this.falseWhen(parent, node);
    };
  }

  private alterationOf(parent: Cursor, node: DataSchema): Alteration | undefined {
    return this.alterations.find((it) => node.whens.includes(it.when) && it.parent.isSame(parent));
  }

  private isTrue(when: When, parent: Cursor, node: DataSchema | ChoiceSchema): boolean {
    if (when.isWaived) {
      const governed = node.kind === 'choice' ? node.dataChildren : [node];
      return governed.some((each) => this.stored(parent, each) !== undefined);
    }
    const { state, alterations } = this;
    if (alterations.length === MAX_WHEN_CHAIN) {
      const message = `More than ${MAX_WHEN_CHAIN} "when" conditions depend on one another in a row.`;
      throw new YangError({ tag: 'resource-denied', message, path: parent.path });
    }
    const isOwn = when.context === 'self';
    const context = isOwn ? new Cursor(node as ContainerSchema, undefined, parent) : parent;
    this.state &&= !node.config;
    alterations.push({ when, parent });
    try {
      return this.holds(when.expression, context);
    } finally {
      alterations.pop();
      this.state = state;
    }
  }

  private *scan(parent: Cursor, entries: Entries): Generator<Cursor> {
    for (const [key, entry] of entries.entries()) {
      const found = this.ifVisible(new Cursor(entries.schema, entry, parent, key, 'scan'));
      if (!found) continue;
      this.tracer?.readOrder(found);
      yield found;
    }
  }

  private *visit(parent: Cursor, entries: Entries, index: EntryIndex, keys: Iterable<EntryKey>) {
    for (const key of keys) {
      const found = this.ifVisible(parent.entry(entries, key, index));
      if (found) yield found;
    }
  }

  /** A `when` decides what exists for everyone, so nothing is hidden from it. */
  private ifVisible(node: Cursor): Cursor | undefined {
    this.spend(1);
    const { isVisible } = this.options;
    return !isVisible || this.alterations.length > 0 || isVisible(node) ? node : undefined;
  }
}
