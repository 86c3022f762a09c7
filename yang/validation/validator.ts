import { MAX_ERRORS } from '../codec/limits.js';
import { Branch } from '../data/tree.js';
import { type DataPath, findAt } from '../data/path.js';
import type { Edit } from '../edit/edit.js';
import { type Diagnostic, throwIfAny } from '../error.js';
import type { BranchSchema, Schema } from '../schema/schema.js';
import { AccessibleTree } from '../xpath/accessible-tree.js';
import type { Cursor } from '../xpath/cursor.js';
import { conditions, constraints, mustCheck } from './constraints.js';
import { Host, type Rule, walkHosts } from './hosts.js';
import { type Checked, IncrementalChecker } from './incremental-checker.js';
import { pruned, writtenBy } from './pruning.js';
import type { Run } from './rule.js';
import type { Violation } from './violation.js';

interface Bounded {
  /** The run stops at this many: `MAX_ERRORS` unless given. */
  readonly maxViolations?: number;
}

export interface ValidationOptions extends Bounded {
  /** `config`, the default, refuses state data; `all` applies its constraints too. */
  readonly content?: 'config' | 'all';
  /** Demands no top-level node of a module that has no data at all. */
  readonly presentModulesOnly?: boolean;
}

export interface OperationContext extends Bounded {
  /** Of an action or a nested notification: the path to it, or to its parent. */
  readonly path?: DataPath;
  /** The configuration and state that its expressions and references may read. */
  readonly datastore?: Branch;
}

/** A configuration that is known to be valid, with the indexes for validating a change to it. */
export type Valid = Checked;

type Hosts = readonly [conditions: Host, constraints: Host];

export class Validator {
  private readonly hostsOfConfig = new Map<BranchSchema, Hosts>();
  private readonly hostsWithState = new Map<BranchSchema, Hosts>();
  /** The configurations in which every `when` holds. */
  private readonly settled = new WeakMap<Branch, Checked>();
  private madeCheckers: Record<'conditions' | 'constraints', IncrementalChecker> | undefined;

  constructor(readonly schema: Schema) {}

  /** How many constraints `settle` and `validateChange` have evaluated so far. */
  get evaluations(): number {
    return this.checkers.conditions.evaluations + this.checkers.constraints.evaluations;
  }

  /** Checks everything in a datastore's tree or a template's document, and keeps nothing. */
  validate(root: Branch, options: ValidationOptions = {}): Diagnostic[] {
    const state = options.content === 'all' || root.schema !== this.schema.root;
    const tree = new AccessibleTree(this.schema, root, { state, indexed: true });
    const present = root.schema.dataChildren.filter((node) => root.get(node) !== undefined);
    const modules = new Set(present.map(({ module }) => module));
    const applies = ({ host, module }: Rule) =>
      host.level > 0 || !options.presentModulesOnly || modules.has(module);
    return collect(options, (report) =>
      this.checkAll(tree.root, { tree, isFull: true, report }, applies),
    );
  }

  /** Checks the input or output of an RPC or action, or a notification. */
  validateOperation(body: Branch, context: OperationContext = {}): Diagnostic[] {
    const root = context.datastore ?? new Branch(this.schema.root);
    const tree = new AccessibleTree(this.schema, root, { indexed: true });
    const top = tree.graft(body, context.path);
    return collect(context, (report) => {
      const run = { tree, isFull: true, report };
      this.checkAll(top, run, () => true);
      for (const must of 'musts' in body.schema ? body.schema.musts : []) {
        mustCheck(must, false)(top, run);
      }
    });
  }

  /**
   * Deletes the nodes of `after` whose `when` is false, and those whose `when` that makes false
   * (RFC 7950 8.2). Throws if one of them is among those `written` (8.3.2). Neither tree need be
   * valid. The cost is that of the change if `before` came from this method or `validateChange`.
   */
  settle(before: Branch, after: Branch, written: readonly Edit[] = []): Branch {
    let base = this.settled.get(before);
    let root = after;
    let writes: Branch | undefined;
    while (!this.settled.has(root)) {
      const violations: Violation[] = [];
      base = this.checkers.conditions.check(base, root, (found) => violations.push(found));
      if (violations.length === 0) this.settled.set(root, base);
      const refused = violations.filter(
        ({ path }) => findAt((writes ??= writtenBy(written, after)), path) !== undefined,
      );
      throwIfAny(refused.slice(0, MAX_ERRORS));
      root = violations.reduce((rest, { path }) => pruned(rest, path), root);
    }
    return root;
  }

  /**
   * Checks only what the difference between two configurations can affect, or all of the first one.
   * Throws the violations. `valid` stays usable whatever becomes of the result.
   */
  validateChange(valid: Valid | undefined, after: Branch): Valid {
    const { conditions, constraints } = this.checkers;
    let settled = this.settled.get(after);
    let checked: Checked | undefined;
    const violations = collect({}, (report) => {
      settled ??= conditions.check(valid && this.settled.get(valid.root), after, report);
      checked = constraints.check(valid, after, report);
    });
    throwIfAny(violations);
    this.settled.set(after, settled as Checked);
    return checked as Checked;
  }

  private get checkers() {
    if (this.madeCheckers) return this.madeCheckers;
    const [conditions, constraints] = this.hostsOf(this.schema.root, false);
    return (this.madeCheckers = {
      conditions: new IncrementalChecker(this.schema, conditions),
      constraints: new IncrementalChecker(this.schema, constraints),
    });
  }

  private checkAll(top: Cursor, run: Run, applies: (rule: Rule) => boolean): void {
    for (const hosts of this.hostsOf(top.schema as BranchSchema, run.tree.state)) {
      walkHosts(hosts, top, ({ rules }, at) => {
        for (const rule of rules) if (applies(rule)) rule.check(at, run);
      });
    }
  }

  private hostsOf(top: BranchSchema, withState: boolean): Hosts {
    const cache = withState ? this.hostsWithState : this.hostsOfConfig;
    let hosts = cache.get(top);
    if (!hosts) {
      hosts = [Host.of(top, conditions(withState)), Host.of(top, constraints(withState))];
      cache.set(top, hosts);
    }
    return hosts;
  }
}

class Enough extends Error {}

function collect(
  { maxViolations = MAX_ERRORS }: Bounded,
  check: (report: Run['report']) => void,
): Violation[] {
  const violations: Violation[] = [];
  try {
    check((violation) => {
      if (violations.push(violation) >= maxViolations) throw new Enough();
    });
  } catch (error) {
    if (!(error instanceof Enough)) throw error;
  }
  return violations;
}
