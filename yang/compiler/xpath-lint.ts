// Warns of names in a `must` or `when` that no node or identity has. Such an expression is valid
// XPath, but is nearly always a slip: the path is simply empty.
import type { Expression } from '../schema/constraints.js';
import type { Schema } from '../schema/schema.js';
import type { Problems } from '../syntax/problems.js';
import { all, splitName } from '../syntax/statement.js';
import type { CallNode, PathNode, Step, XPathNode } from '../xpath/ast.js';
import type { Context } from './context.js';
import { dataChildrenOf, dataParentOf } from './data-view.js';
import { type Draft, type DraftParent, type DraftRoot, presentBelow } from './draft.js';
import { reportDeadEnd } from './node-id.js';

/** The schema node whose instances an expression selects. Undefined where that is not known. */
type Reach = DraftParent | undefined;

export function lintExpressions(root: DraftRoot, schema: Schema, context: Context): void {
  const { warnings } = context.problems;
  for (const draft of presentBelow(root)) {
    if (!draft.module.requested) continue;
    const isParameters = draft.kind === 'input' || draft.kind === 'output';
    const self = isParameters ? draft.parent : draft;
    for (const { expression, context: at } of draft.whens) {
      const start = at === 'self' ? self : dataParentOf(draft);
      new Linter(expression, draft, start, schema, warnings).run();
    }
    for (const must of all(draft.properties, 'must')) {
      const expression = context.expressions.bind(must, draft.module);
      if (expression) new Linter(expression, draft, self, schema, warnings).run();
    }
  }
}

class Linter {
  constructor(
    private readonly expression: Expression,
    private readonly origin: Draft,
    private readonly current: Reach,
    private readonly schema: Schema,
    private readonly warnings: Problems,
  ) {}

  run(): void {
    this.visit(this.expression.ast, this.current);
  }

  private visit(node: XPathNode, at: Reach): Reach {
    if (node.kind === 'path') return this.path(node, at);
    if (node.kind === 'call') return this.call(node, at);
    if (node.kind === 'filter') return this.filter(node.predicates, this.visit(node.primary, at));
    if ('operands' in node) this.filter(node.operands, at);
    else if ('left' in node) this.filter([node.left, node.right], at);
    else if (node.kind === 'negation') this.visit(node.operand, at);
    return undefined;
  }

  private filter(predicates: readonly XPathNode[], at: Reach): Reach {
    for (const predicate of predicates) this.visit(predicate, at);
    return at;
  }

  private call({ name, args }: CallNode, at: Reach): Reach {
    this.filter(args, at);
    const [, identity] = args;
    if (name.startsWith('derived-from') && identity?.kind === 'literal')
      this.identity(identity.value);
    return name === 'current' ? this.current : undefined;
  }

  private path({ start, steps }: PathNode, context: Reach): Reach {
    let at = context;
    if (start === 'root') at = this.origin.root;
    else if (start !== 'context') at = this.visit(start, context);
    for (const step of steps) at = this.filter(step.predicates, at && this.step(step, at));
    return at;
  }

  private step({ axis, test }: Step, at: DraftParent): Reach {
    if (axis === 'self') return at;
    if (axis === 'parent') {
      if (at.kind === 'root') this.warn('has too many "..": it climbs above the root');
      return dataParentOf(at);
    }
    if (axis !== 'child' || test.kind !== 'name' || test.name === undefined) return undefined;
    const { name, module = this.origin.module.name } = test;
    const child = dataChildrenOf(at, this.origin, name).find((each) => each.module.name === module);
    // The nodes of a module that is only imported are not in the tree, though they may exist.
    if (child || !this.schema.moduleNamed(module)?.implemented) return child;
    const deadEnd = { parent: at, step: { name, module: { name: module } } };
    const lead = 'A path in this expression selects nothing';
    const siblings = dataChildrenOf(at, this.origin);
    reportDeadEnd(this.expression.position, lead, deadEnd, siblings, this.warnings);
    return undefined;
  }

  private identity(reference: string): void {
    const { prefix, name } = splitName(reference);
    const module = this.expression.resolvePrefix(prefix);
    if (!module) this.warn(`names an identity with the prefix "${prefix}", which is not defined`);
    else if (!module.identities.has(name)) {
      const message = `This expression names the identity "${name}", which the module "${module.name}" does not define.`;
      this.warnings.addUnknown(this.expression.position, message, name, module.identities.keys());
    }
  }

  private warn(fault: string): void {
    this.warnings.add(this.expression.position, `This expression ${fault}.`);
  }
}
