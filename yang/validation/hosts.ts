// Checks are grouped by host: the root, or the closest list or leaf-list around them. An entry
// exists exactly when it is stored, which a diff shows; a container may come and go with a `when`.
// So a check starts at its host's entry and walks down the containers itself.
import type { Branch, Entries, RepeatedSchema } from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import type {
  BranchSchema,
  ChoiceSchema,
  ContainerSchema,
  DataSchema,
  Module,
} from '../schema/schema.js';
import { Cursor, type CursorSchema } from '../xpath/cursor.js';
import type { Check, RuleSet } from './rule.js';

export interface Rule {
  readonly host: Host;
  readonly check: Check;
  /** That of the host's child in which the check is made. */
  readonly module: Module;
  /** For a mounted node: the containers from the host down to it, and itself. */
  readonly way?: readonly (DataSchema | ChoiceSchema)[];
}

export class Host {
  readonly rules: Rule[] = [];
  /** Only those with rules at or below them. */
  readonly children: Host[] = [];
  /** How many keys name one of its instances. */
  readonly level: number;

  private constructor(
    readonly schema: CursorSchema,
    readonly parent: Host | undefined,
    /** Between the parent host and this one. */
    private readonly containers: readonly ContainerSchema[],
  ) {
    this.level = parent ? parent.level + 1 : 0;
  }

  static of(top: BranchSchema, ruleSet: RuleSet): Host {
    const host = new Host(top, undefined, []);
    host.gather(top.children, [], ruleSet);
    return host;
  }

  /** This host and all below it. */
  *family(): Generator<Host> {
    yield this;
    for (const child of this.children) yield* child.family();
  }

  /** Its entries in one instance of the parent host. */
  *entriesUnder(above: Cursor): Generator<Cursor> {
    const parent = this.parentIn(above);
    for (const [key, entry] of this.entriesIn(parent)?.entries() ?? []) {
      yield new Cursor(this.schema, entry, parent, key);
    }
  }

  /** Visits its instances below the entry that `keys`, the keys of the outer hosts, name. */
  eachInstance(root: Cursor, keys: readonly EntryKey[], visit: (instance: Cursor) => void): void {
    if (this.parent && this.level > keys.length) {
      this.parent.eachInstance(root, keys, (above) => {
        for (const entry of this.entriesUnder(above)) visit(entry);
      });
      return;
    }
    const instance = this.instance(root, keys);
    if (instance) visit(instance);
  }

  instance(root: Cursor, keys: readonly EntryKey[]): Cursor | undefined {
    if (!this.parent) return root;
    const above = this.parent.instance(root, keys);
    const parent = above && this.parentIn(above);
    const key = keys[this.level - 1] as EntryKey;
    const entry = this.entriesIn(parent)?.get(key);
    return entry === undefined ? undefined : new Cursor(this.schema, entry, parent, key);
  }

  private parentIn(above: Cursor): Cursor | undefined {
    let parent = above;
    for (const container of this.containers) {
      const branch = (parent.data as Branch).get(container);
      if (!branch) return undefined;
      parent = new Cursor(container, branch, parent);
    }
    return parent;
  }

  private entriesIn(parent: Cursor | undefined): Entries | undefined {
    return parent?.branch?.get(this.schema as RepeatedSchema);
  }

  private gather(
    nodes: readonly (DataSchema | ChoiceSchema)[],
    containers: readonly ContainerSchema[],
    ruleSet: RuleSet,
  ): void {
    for (const node of nodes) {
      const { module } = containers[0] ?? node;
      for (const check of ruleSet.atParent(node)) {
        const way = node.module.mount && [...containers, node];
        this.rules.push({ host: this, module, way, check: containers.reduceRight(inside, check) });
      }
      if (!ruleSet.covers(node)) continue;
      if (node.kind === 'choice') {
        for (const { children } of node.cases) this.gather(children, containers, ruleSet);
      } else if (node.kind === 'container') {
        this.gather(node.children, [...containers, node], ruleSet);
      } else if (node.kind === 'list' || node.kind === 'leaf-list') {
        this.adopt(node, containers, ruleSet);
      }
    }
  }

  private adopt(node: RepeatedSchema, containers: readonly ContainerSchema[], ruleSet: RuleSet) {
    const host = new Host(node, this, containers);
    if (node.kind === 'list') host.gather(node.children, [], ruleSet);
    for (const check of ruleSet.atEntry(node))
      host.rules.push({ host, module: node.module, check });
    if (host.rules.length > 0 || host.children.length > 0) this.children.push(host);
  }
}

function inside(check: Check, container: ContainerSchema): Check {
  return (parent, run) => {
    const child = run.tree.child(parent, container);
    if (child && !(container.isExcusedIfEmpty && child.isImplied)) check(child, run);
  };
}

/** Every instance of a host and of those below it, in the instance `top`. */
export function* instancesIn(host: Host, top: Cursor): Generator<[Host, Cursor]> {
  yield [host, top];
  for (const child of host.children) {
    for (const entry of child.entriesUnder(top)) {
      if (child.children.length === 0) yield [child, entry];
      else yield* instancesIn(child, entry);
    }
  }
}

/** Whether the rule is for a mounted module that has no data in this instance of its mount point. */
export function isOfAbsentMount({ way = [] }: Rule, host: Cursor): boolean {
  let parent = host.branch;
  for (const node of way) {
    const { module, dataParent } = node;
    const isSet = (child: DataSchema) =>
      child.module === module && parent?.get(child) !== undefined;
    if (module.mount?.point === dataParent && !dataParent.dataChildren.some(isSet)) return true;
    parent = node.kind === 'container' ? parent?.get(node) : undefined;
  }
  return false;
}
