// The procedures of RFC 8341 3.4.4 to 3.4.6, as a walk down the tree. Each step keeps the rules that
// can still match. All entries that no rule names share one scope, so each verdict is reached once.
import type { DataPath, PathStep } from '../../yang/data/path.js';
import type { DataSchema, SchemaNode } from '../../yang/schema/schema.js';
import { type EntryPattern, RuleIndex } from './rule-index.js';
import { type AccessOperation, NACM_MODULE, type Policy, type Rule } from './rules.js';

type Node = PathStep['node'];

export interface Verdict {
  readonly permits: boolean;
  /** The rule that matched; otherwise the extension or the default that decided. */
  readonly by: Rule | string;
}

type Protection = 'default-deny-all' | 'default-deny-write' | undefined;

/** 3.4.4 step 11. */
const DENIED_BY_DEFAULT = ['kill-session', 'delete-config'];

/** The extension may also be on a choice or a case, between the node and its parent. */
function protectionOf(node: SchemaNode, inherited: Protection): Protection {
  const has = (name: string) =>
    node.extensions.some((use) => use.module === NACM_MODULE && use.name === name);
  const isBaseOperation = node.kind === 'rpc' && node.module.name === 'ietf-netconf';
  if (inherited === 'default-deny-all' || has('default-deny-all')) return 'default-deny-all';
  if (isBaseOperation && DENIED_BY_DEFAULT.includes(node.name)) return 'default-deny-all';
  const own = has('default-deny-write') ? 'default-deny-write' : inherited;
  const { parent } = node;
  return parent.kind === 'case' || parent.kind === 'choice' ? protectionOf(parent, own) : own;
}

const isOrAny = (pattern: string, name: string) => pattern === '*' || pattern === name;

/** The rules in force at one node. */
export class Scope {
  private readonly children = new Map<Node, Scope>();
  private readonly entryScopes = new Map<string, Scope>();
  private readonly indexes = new Map<Node, RuleIndex>();
  private readonly verdicts: Partial<Record<AccessOperation, Verdict>> = {};
  private readonly uniform: Partial<Record<AccessOperation, boolean>> = {};
  private readable: boolean | undefined;

  constructor(
    private readonly policy: Policy,
    private readonly node?: Node,
    private readonly rules = policy.rules,
    private readonly depth = 0,
    private readonly protection?: Protection,
  ) {}

  /** For a list, the scope of the entries that no rule names. */
  child(node: Node): Scope {
    let scope = this.children.get(node);
    if (!scope) this.children.set(node, (scope = this.narrowed(node, [])));
    return scope;
  }

  enter(step: PathStep): Scope {
    const matching = this.indexFor(step.node).naming(step);
    if (matching.length === 0) return this.child(step.node);
    const name = matching.map(({ order }) => order).join();
    let scope = this.entryScopes.get(name);
    if (!scope) this.entryScopes.set(name, (scope = this.narrowed(step.node, matching)));
    return scope;
  }

  at(path: DataPath): Scope {
    return path.reduce<Scope>((scope, step) => scope.enter(step), this);
  }

  /** The rules that concern only some entries of a child. */
  entryPatterns(node: Node): readonly EntryPattern[] {
    return this.indexFor(node).patterns;
  }

  verdict(operation: AccessOperation): Verdict {
    return (this.verdicts[operation] ??= this.decide(operation));
  }

  /** Whether the operation is permitted here and on everything that can be below. */
  permitsAll(operation: AccessOperation): boolean {
    return (this.uniform[operation] ??=
      this.node !== undefined &&
      this.verdict(operation).permits &&
      this.dataChildren.every(
        (child) => !this.deniesSome(child, operation) && this.child(child).permitsAll(operation),
      ));
  }

  /** Whether a rule that names only some entries of a child denies the operation. */
  deniesSome(node: Node, operation: AccessOperation): boolean {
    return this.entryPatterns(node).some(
      ({ rule }) => !rule.permits && rule.operations.has(operation),
    );
  }

  /** An entry cannot be shown without its keys. */
  get isReadable(): boolean {
    const { node } = this;
    return (this.readable ??=
      this.verdict('read').permits &&
      (node?.kind !== 'list' || node.keys.every((key) => this.child(key).isReadable)));
  }

  private get dataChildren(): readonly DataSchema[] {
    return this.node && 'dataChildren' in this.node ? this.node.dataChildren : [];
  }

  private indexFor(node: Node): RuleIndex {
    let index = this.indexes.get(node);
    if (!index) {
      index = new RuleIndex(this.rules, this.depth, (rule) => this.canMatch(rule, node));
      this.indexes.set(node, index);
    }
    return index;
  }

  private narrowed(node: Node, matching: readonly EntryPattern[]): Scope {
    const rules = this.indexFor(node).rulesWith(matching);
    return new Scope(this.policy, node, rules, this.depth + 1, protectionOf(node, this.protection));
  }

  private canMatch({ rpc, notification, path }: Rule, node: Node): boolean {
    const isEvent = node.kind === 'notification' && this.depth === 0;
    if (rpc !== undefined) return node.kind === 'rpc' && isOrAny(rpc, node.name);
    if (notification !== undefined) return isEvent && isOrAny(notification, node.name);
    const step = path?.[this.depth];
    if (step) return step.node === node;
    // "/" stands for the contents of the datastores, which RPCs and top-level events are not.
    return !path || !(isEvent || node.kind === 'rpc');
  }

  private decide(operation: AccessOperation): Verdict {
    const rule = this.rules.find(
      ({ operations, module, path = [] }) =>
        operations.has(operation) &&
        path.length <= this.depth &&
        isOrAny(module, this.node?.module.name ?? ''),
    );
    if (rule) return { permits: rule.permits, by: rule };
    const kind = operation === 'read' || operation === 'exec' ? operation : 'write';
    const { protection } = this;
    if (protection === 'default-deny-all' || (protection && kind === 'write')) {
      return { permits: false, by: protection };
    }
    return { permits: this.policy.permitsByDefault[kind], by: `${kind}-default` };
  }
}
