// Compiles a location path that only goes down to selectors. They find an entry by its key, tell
// which state is needed, and can be interrupted, none of which a plain evaluation does.
import { keyOfValues } from '../../yang/data/entry-key.js';
import type {
  BranchSchema,
  DataSchema,
  Expression,
  LeafSchema,
  ListSchema,
  Schema,
} from '../../yang/schema/schema.js';
import { Rejection } from '../../yang/types/rejection.js';
import type { Value } from '../../yang/types/value.js';
import { analyse } from '../../yang/xpath/analyse.js';
import type { Step, XPathNode } from '../../yang/xpath/ast.js';
import { holds } from '../../yang/xpath/compile.js';
import { isPlain } from '../../yang/xpath/steps.js';
import { isPositional, operandsOf, takesContextNode } from '../../yang/xpath/syntax-facts.js';
import { allChildrenOf, type Selector } from './filter.js';
import { operandsOfAll, pathsIn } from './xpath-syntax.js';
import type { Planning } from './planning.js';

/** Each `//` multiplies the selectors by the depth of the schema. */
const MOST_DESCENTS = 2;

const isDescent = (step: Step) => step.axis === 'descendant-or-self' && isPlain(step);
const isSelf = (step: Step) => step.axis === 'self' && isPlain(step);

/** A leading `[3]` or `[last()]`, on a step that can name only one schema node. */
function positionOf({ test, predicates: [first] }: Step): Selector['position'] {
  if (test.kind !== 'name' || !test.module || !test.name) return undefined;
  if (first?.kind === 'number') return first.value;
  return first?.kind === 'call' && first.name === 'last' ? 'last' : undefined;
}

const testsOf = (step: Step) => step.predicates.slice(positionOf(step) === undefined ? 0 : 1);

const isChildStep = (step: Step): boolean =>
  step.axis === 'child' && step.test.kind === 'name' && !testsOf(step).some(isPositional);

/** `a/b/..` is `a[b]`, which only goes down. */
export function withoutParentSteps(steps: readonly Step[]): Step[] {
  const result: Step[] = [];
  for (const step of steps) {
    const [outer, inner] = result.slice(-2);
    if (
      step.axis === 'parent' &&
      isPlain(step) &&
      outer &&
      inner &&
      [outer, inner].every(isChildStep)
    ) {
      const hasInner: XPathNode = { kind: 'path', start: 'context', steps: [inner] };
      result.splice(-2, 2, { ...outer, predicates: [...outer.predicates, hasInner] });
    } else {
      result.push(step);
    }
  }
  return result;
}

export function isCompilable(steps: readonly Step[]): boolean {
  const last = steps.findLast((step) => !isSelf(step));
  return (
    steps.every((step) => isChildStep(step) || isDescent(step) || isSelf(step)) &&
    steps.filter(isDescent).length <= MOST_DESCENTS &&
    !(last && isDescent(last))
  );
}

function names({ test }: Step, node: DataSchema): boolean {
  if (test.kind !== 'name') return false;
  return (
    (test.name ?? node.name) === node.name && (test.module ?? node.module.name) === node.module.name
  );
}

const partsOf = (node: XPathNode): XPathNode[] => [node, ...operandsOf(node).flatMap(partsOf)];

const usesStringValue = (node: XPathNode): boolean =>
  takesContextNode(node) || operandsOf(node).some(usesStringValue);

export class PathCompiler {
  /** Whether each predicate so far looks only at the node that it tests, and below. */
  isLocal = true;

  constructor(
    private readonly expression: Expression,
    private readonly schema: Schema,
    private readonly planning: Planning,
  ) {}

  /** For steps that are compilable. Without any, all that the parent holds. */
  below(parent: BranchSchema, steps: readonly Step[]): Selector[] {
    const { planning } = this;
    planning.spend(parent.dataChildren.length + steps.length);
    const [step, ...rest] = steps.filter((each) => !isSelf(each));
    if (!step) return planning.keep(allChildrenOf(parent));
    if (isDescent(step)) {
      const deeper = parent.dataChildren.flatMap((node) => this.through(node, steps));
      return [...this.below(parent, rest), ...deeper];
    }
    return parent.dataChildren
      .filter((node) => names(step, node))
      .flatMap((node) => (rest.length === 0 ? planning.keep([{ node }]) : this.through(node, rest)))
      .map((selector) => ({ ...selector, ...this.conditions(selector.node, testsOf(step)) }))
      .flatMap((selector) => this.placed(selector, positionOf(step)));
  }

  private placed(selector: Selector, position: Selector['position']): Selector[] {
    if (position === undefined) return [selector];
    const { kind } = selector.node;
    if (kind !== 'list' && kind !== 'leaf-list') {
      return position === 1 || position === 'last' ? [selector] : [];
    }
    this.isLocal = false;
    return [{ ...selector, position }];
  }

  private through(node: DataSchema, steps: readonly Step[]): Selector[] {
    const children = 'dataChildren' in node ? this.below(node, steps) : [];
    return children.length > 0 ? this.planning.keep([{ node, children }]) : [];
  }

  private conditions(node: DataSchema, predicates: readonly XPathNode[]): Partial<Selector> {
    if (predicates.length === 0) return {};
    const operands = predicates.flatMap((predicate) => operandsOfAll('and', predicate));
    // Each node compiles the condition for itself.
    this.planning.keep(operands.flatMap(partsOf));
    const condition: Expression = { ...this.expression, ast: { kind: 'and', operands } };
    this.isLocal &&= analyse(condition, node, this.planning.spend).reach === node;
    return {
      entry: node.kind === 'list' ? this.entryNamedBy(operands, node) : undefined,
      test: (instance, tree) => holds(condition, tree, instance),
      reads: 'dataChildren' in node ? this.readBy(condition.ast, node) : undefined,
    };
  }

  private readBy(condition: XPathNode, parent: BranchSchema): Selector[] {
    const paths = pathsIn(condition);
    const isPlain = paths.every(({ start, steps }) => start === 'context' && isCompilable(steps));
    if (!isPlain || usesStringValue(condition)) return this.planning.keep(allChildrenOf(parent));
    return paths.flatMap(({ steps }) => this.below(parent, steps));
  }

  entryNamedBy(conditions: readonly XPathNode[], list: ListSchema): Selector['entry'] {
    const values = list.keys.map((key) => this.valueIn(conditions, key));
    if (values.length === 0 || !values.every((value) => value !== undefined)) return undefined;
    return { key: keyOfValues(values), values };
  }

  /** The value that a leaf must have for all of the conditions to hold. */
  valueIn(conditions: readonly XPathNode[], leaf: LeafSchema): Value | undefined {
    return conditions.map((each) => this.valueFor(leaf, each)).find((it) => it !== undefined);
  }

  /** The one value for which `key = constant` can be true. */
  private valueFor(key: LeafSchema, condition: XPathNode): Value | undefined {
    if (condition.kind !== 'comparison' || condition.operator !== '=') return undefined;
    const { left, right } = condition;
    const [path, constant] = left.kind === 'path' ? [left, right] : [right, left];
    if (path.kind !== 'path' || path.start !== 'context') return undefined;
    const [step, ...others] = path.steps.filter((each) => !isSelf(each));
    if (step?.axis !== 'child' || others.length > 0) return undefined;
    const named = key.dataParent.dataChildren.filter((node) => names(step, node));
    if (named.length !== 1 || named[0] !== key) return undefined;

    const isInteger = constant.kind === 'number' && /^u?int/.test(key.type.kind);
    if (constant.kind !== 'literal' && !(constant.kind === 'number' && isInteger)) return undefined;
    const text = String(constant.value);
    const value = key.type.parse(text, {
      encoding: 'text',
      schema: this.schema,
      resolvePrefix: (prefix) => (prefix ? this.expression.resolvePrefix(prefix) : key.module),
    });
    return value instanceof Rejection ? text : value;
  }
}
