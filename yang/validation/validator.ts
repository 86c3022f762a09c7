import { MAX_ERRORS } from '../codec/limits.js';
import { Branch } from '../data/tree.js';
import { type DataPath, findAt } from '../data/path.js';
import type { Edit } from '../edit/edit.js';
import { type Diagnostic, throwIfAny } from '../error.js';
import type { BranchSchema, Schema } from '../schema/schema.js';
import { AccessibleTree } from '../xpath/accessible-tree.js';
import type { Cursor } from '../xpath/cursor.js';
import { conditions, constraints, mustCheck } from './constraints.js';
import { Host, instancesIn, isOfAbsentMount, type Rule } from './hosts.js';
import { type Checked, IncrementalChecker } from './incremental-checker.js';
import { pruned, writtenBy } from './pruning.js';
import type { Run } from './rule.js';
import type { Violation } from './violation.js';
import { atOnce, type Work } from '../work.js';
import { Effort } from './effort.js';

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

  /** `maxSteps` bounds what requests cause: an operation, and the methods that work in slices. */
  constructor(
    readonly schema: Schema,
    private readonly maxSteps = Infinity,
  ) {}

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
    const applies = (rule: Rule, at: Cursor) =>
      !options.presentModulesOnly ||
      ((rule.host.level > 0 || modules.has(rule.module)) && !isOfAbsentMount(rule, at));
    return atOnce(
      collect(options, (report) =>
        this.checkAll(tree.root, { tree, isFull: true, report }, new Effort(), applies),
      ),
    );
  }

  /** Checks the input or output of an RPC or action, or a notification. */
  validateOperation(body: Branch, context: OperationContext = {}): Diagnostic[] {
    return atOnce(this.validateOperationInSlices(body, context));
  }

  validateOperationInSlices(body: Branch, context: OperationContext): Work<Diagnostic[]> {
    const root = context.datastore ?? new Branch(this.schema.root);
    const effort = new Effort(this.maxSteps);
    const budget = effort.stepsPerCheck;
    const tree = new AccessibleTree(this.schema, root, { indexed: true, budget });
    const top = tree.graft(body, context.path);
    return collect(context, (report) =>
      this.checkBody(top, { tree, isFull: true, report }, effort),
    );
  }

  /**
   * Deletes the nodes of `after` whose `when` is false, and those whose `when` that makes false
   * (RFC 7950 8.2). Throws if one of them is among those `written` (8.3.2). Neither tree need be
   * valid. The cost is that of the change if `before` came from this method or `validateChange`.
   */
  settle(before: Branch, after: Branch, written: readonly Edit[] = []): Branch {
    return atOnce(this.settleInSlices(before, after, written, Infinity));
  }

  *settleInSlices(
    before: Branch,
    after: Branch,
    written: readonly Edit[] = [],
    maxSteps = this.maxSteps,
  ): Work<Branch> {
    const effort = new Effort(maxSteps);
    let base = this.settled.get(before);
    let root = after;
    let writes: Branch | undefined;
    while (!this.settled.has(root)) {
      const violations: Violation[] = [];
      base = yield* this.checkers.conditions.check(
        base,
        root,
        (found) => violations.push(found),
        effort,
      );
      if (violations.length === 0) this.settled.set(root, base);
      const refused = violations.filter(
        ({ path }) => findAt((writes ??= writtenBy(written, after)), path) !== undefined,
      );
      throwIfAny(refused.slice(0, MAX_ERRORS));
      for (const { path } of violations) {
        root = pruned(root, path);
        yield;
      }
    }
    return root;
  }

  /**
   * Checks only what the difference between two configurations can affect, or all of the first one.
   * Throws the violations. `valid` stays usable whatever becomes of the result.
   */
  validateChange(valid: Valid | undefined, after: Branch): Valid {
    return atOnce(this.validateChangeInSlices(valid, after, Infinity));
  }

  *validateChangeInSlices(
    valid: Valid | undefined,
    after: Branch,
    maxSteps = this.maxSteps,
  ): Work<Valid> {
    const effort = new Effort(maxSteps);
    const base = valid && this.settled.get(valid.root);
    const { conditions, constraints } = this.checkers;
    let settled = this.settled.get(after);
    let checked: Checked | undefined;
    const violations = yield* collect({}, function* (report) {
      settled ??= yield* conditions.check(base, after, report, effort);
      checked = yield* constraints.check(valid, after, report, effort);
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

  private *checkBody(top: Cursor, run: Run, effort: Effort): Work<void> {
    yield* this.checkAll(top, run, effort, () => true);
    for (const must of 'musts' in top.schema ? top.schema.musts : []) {
      effort.check(mustCheck(must, false), top, run);
    }
  }

  private *checkAll(
    top: Cursor,
    run: Run,
    effort: Effort,
    applies: (rule: Rule, at: Cursor) => boolean,
  ): Work<void> {
    for (const hosts of this.hostsOf(top.schema as BranchSchema, run.tree.state)) {
      for (const [{ rules }, at] of instancesIn(hosts, top)) {
        for (const rule of rules) if (applies(rule, at)) effort.check(rule.check, at, run);
        if (effort.takePause()) yield;
      }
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

function* collect(
  { maxViolations = MAX_ERRORS }: Bounded,
  check: (report: Run['report']) => Work<void>,
): Work<Violation[]> {
  const violations: Violation[] = [];
  try {
    yield* check((violation) => {
      if (violations.push(violation) >= maxViolations) throw new Enough();
    });
  } catch (error) {
    if (!(error instanceof Enough)) throw error;
  }
  return violations;
}
