// Follows the paths of a `must` or `when` through the schema. A name that no node or identity has
// gives a warning: the expression is valid XPath, but is nearly always a slip. So does a part that
// fails whenever it is evaluated, which RFC 7950 6.4 leaves until then.
import { compilePattern } from '../patterns/compile-pattern.js';
import type { Expression } from '../schema/schema.js';
import { splitName } from '../syntax/statement.js';
import type { CallNode, PathNode, Step, XPathNode } from '../xpath/ast.js';
import { operandsOf, typeOf } from '../xpath/syntax-facts.js';
import type { Context } from './context.js';
import { dataChildrenOf, dataParentOf } from './data-view.js';
import type { Draft, DraftParent } from './draft.js';
import { reportDeadEnd } from './node-id.js';

/** The schema node whose instances an expression selects. Undefined where that is not known. */
type Reach = DraftParent | undefined;

/** The functions whose first argument is a node-set (XPath 1.0 4, RFC 7950 10). */
const OF_NODES =
  /^(count|sum|name|local-name|namespace-uri|deref|derived-from(-or-self)?|enum-value|bit-is-set)$/;

/** The nodes that an expression on `origin` names, from the context node `current`. */
export function nodesNamedBy(
  expression: Expression,
  origin: Draft,
  current: Reach,
  context: Context,
): Draft[] {
  const walk = new Walk(expression, origin, current, context);
  walk.visit(expression.ast, current);
  return walk.named;
}

class Walk {
  readonly named: Draft[] = [];

  constructor(
    private readonly expression: Expression,
    private readonly origin: Draft,
    private readonly current: Reach,
    private readonly context: Context,
  ) {}

  visit(node: XPathNode, at: Reach): Reach {
    for (const operand of nodeSetsIn(node)) {
      const type = typeOf(operand);
      if (type !== 'nodes') this.warn(`has a ${type} where a node-set is needed`);
    }
    if (node.kind === 'path') return this.path(node, at);
    if (node.kind === 'call') return this.call(node, at);
    if (node.kind === 'filter') return this.visitAll(node.predicates, this.visit(node.primary, at));
    if ('operands' in node) this.visitAll(node.operands, at);
    else if ('left' in node) this.visitAll([node.left, node.right], at);
    else if (node.kind === 'negation') this.visit(node.operand, at);
    return undefined;
  }

  private visitAll(nodes: readonly XPathNode[], at: Reach): Reach {
    for (const node of nodes) this.visit(node, at);
    return at;
  }

  private call({ name, args }: CallNode, at: Reach): Reach {
    this.visitAll(args, at);
    const [, second] = args;
    if (second?.kind === 'literal') {
      if (name.startsWith('derived-from')) this.identity(second.value);
      if (name === 're-match') this.pattern(second.value);
    }
    return name === 'current' ? this.current : undefined;
  }

  private path({ start, steps }: PathNode, context: Reach): Reach {
    let at = context;
    if (start === 'root') at = this.origin.root;
    else if (start !== 'context') at = this.visit(start, context);
    for (const step of steps) at = this.visitAll(step.predicates, at && this.step(step, at));
    return at;
  }

  private step({ axis, test }: Step, at: DraftParent): Reach {
    if (axis === 'self') return at;
    if (axis === 'parent') {
      if (at.kind === 'root') this.warn('has too many "..": it climbs above the root');
      return dataParentOf(at);
    }
    if (axis !== 'child' || test.kind !== 'name' || test.name === undefined) return undefined;
    const { linker, problems } = this.context;
    const { name, module = this.origin.module.name } = test;
    const child = dataChildrenOf(at, this.origin, name).find((each) => each.module.name === module);
    if (child) this.named.push(child);
    // The nodes of a module that is only imported are not in the tree, though they may exist.
    else if (linker.principal(module)?.implemented) {
      const deadEnd = { parent: at, step: { name, module: { name: module } } };
      const lead = 'A path in this expression selects nothing';
      const siblings = dataChildrenOf(at, this.origin);
      reportDeadEnd(this.expression.position, lead, deadEnd, siblings, problems.warnings);
    }
    return child;
  }

  private identity(reference: string): void {
    const { prefix, name } = splitName(reference);
    const module = this.expression.resolvePrefix(prefix);
    if (!module) this.warn(`names an identity with the prefix "${prefix}", which is not defined`);
    else if (!module.identities.has(name)) {
      const message = `The identity "${name}" is not defined in the module "${module.name}".`;
      const known = module.identities.keys();
      this.context.problems.warnings.addUnknown(this.expression.position, message, name, known);
    }
  }

  private pattern(source: string): void {
    this.context.problems.warnings.attempt(this.expression.position, () => compilePattern(source));
  }

  private warn(fault: string): void {
    this.context.problems.warnings.add(this.expression.position, `This expression ${fault}.`);
  }
}

/** The operands that XPath converts from no other type (XPath 1.0 3.2, 3.3). */
function nodeSetsIn(node: XPathNode): readonly XPathNode[] {
  if (node.kind === 'call') return OF_NODES.test(node.name) ? node.args.slice(0, 1) : [];
  return ['union', 'filter', 'path'].includes(node.kind) ? operandsOf(node) : [];
}
