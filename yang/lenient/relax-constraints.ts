// Loosens a schema that nobody has used yet, so that its own faults refuse no configuration.
import type { Mutable } from '../compiler/units.js';
import { Branch } from '../data/tree.js';
import type {
  BranchSchema,
  ChoiceSchema,
  ContainerSchema,
  DataSchema,
  Expression,
  Must,
  Schema,
  When,
} from '../schema/schema.js';
import type { SourcePosition } from '../syntax/position.js';
import { quote } from '../syntax/problems.js';
import type { Relaxation } from '../syntax/relaxation.js';
import { Validator } from '../validation/validator.js';
import { AccessibleTree } from '../xpath/accessible-tree.js';
import type { PathNode, XPathNode } from '../xpath/ast.js';
import { holds } from '../xpath/compile.js';
import { Cursor } from '../xpath/cursor.js';
import { operandsOf } from '../xpath/syntax-facts.js';
import { whyHopeless } from './prospects.js';

/** The conditions that `isSound` vouches for stay as they are. */
export function relaxConstraints(
  schema: Schema,
  isSound: (condition: Expression) => boolean,
): Relaxation[] {
  const relaxer = new Relaxer(schema, isSound);
  relaxer.relaxBelow(schema.root);
  relaxer.excuseEmptyConfiguration();
  return [...relaxer.relaxations.values()];
}

class Relaxer {
  /** By place and message: a fault in a grouping is met once for each use. */
  readonly relaxations = new Map<string, Relaxation>();
  private readonly judged = new Set<When>();

  constructor(
    private readonly schema: Schema,
    private readonly isSound: (condition: Expression) => boolean,
  ) {}

  relaxBelow(parent: BranchSchema): void {
    for (const node of parent.dataChildren) {
      if (!node.config) continue;
      for (const when of node.whens) this.judge(when, node);
      if (node.musts.length > 0)
        setMusts(
          node,
          node.musts.filter((must) => this.mayHold(must, node)),
        );
      if ('dataChildren' in node) this.relaxBelow(node);
      if (node.kind === 'container' && node.musts.length > 0 && isAlwaysThere(node)) {
        setMusts(
          node,
          node.musts.flatMap((must) => this.sparingTheAbsent(must, node)),
        );
      }
    }
  }

  /** What an empty configuration lacks would be demanded of every edit, however unrelated. */
  excuseEmptyConfiguration(): void {
    const empty = new Branch(this.schema.root);
    for (const fault of new Validator(this.schema).validate(empty, { maxViolations: Infinity })) {
      const nodes = (fault.path ?? []).map(({ node }) => node as DataSchema);
      const container = nodes.findLast((node) => node.kind === 'container');
      const [top] = nodes;
      const culprit = nodes.at(-1);
      if (container) (container as Mutable<ContainerSchema>).isExcusedIfEmpty = true;
      else if (top) dropDemands(top);
      else this.schema.root.children.filter((node) => node.kind === 'choice').forEach(dropDemands);
      const message = `The empty configuration is invalid. ${fault.message}`;
      this.note('demand', message, culprit?.position);
    }
  }

  private judge(when: When, node: DataSchema): void {
    if (when.isWaived || this.judged.has(when) || this.isSound(when.expression)) return;
    this.judged.add(when);
    const { expression, context } = when;
    const why = whyHopeless(expression, context === 'self' ? node : node.dataParent);
    if (why === undefined) return;
    (when as Mutable<When>).isWaived = true;
    this.note('constraint', `The when ${quoted(when)} ${why}`, expression.position);
  }

  private mayHold(must: Must, node: DataSchema): boolean {
    if (this.isSound(must.expression)) return true;
    const why = whyHopeless(must.expression, node);
    if (why) this.note('constraint', `The must ${quoted(must)} ${why}`, must.expression.position);
    return why === undefined;
  }

  /**
   * A container without presence has its `must` evaluated in every entry around it (RFC 7950 7.5.3),
   * which authors forget. One on values that fails then is kept for when a node that it reads is
   * there. One that only asks for nodes, such as `a or b`, is meant to fail.
   */
  private sparingTheAbsent(must: Must, container: ContainerSchema): Must[] {
    const { expression } = must;
    const paths = pathsIn(expression.ast);
    const isOfValues = comparesValues(expression.ast) && paths.every(leadsDown);
    if (!isOfValues || this.isSound(expression) || this.holdsIfEmpty(must, container))
      return [must];
    const message = `The must ${quoted(must)} fails wherever "${container.name}" is empty.`;
    this.note('demand', message, expression.position);
    const readsNothing: XPathNode = {
      kind: 'call',
      name: 'not',
      args: [{ kind: 'or', operands: paths }],
    };
    const ast: XPathNode = { kind: 'or', operands: [readsNothing, expression.ast] };
    const guarded = { ...must, expression: { ...expression, ast } };
    return this.holdsIfEmpty(guarded, container) ? [guarded] : [];
  }

  private holdsIfEmpty({ expression }: Must, container: ContainerSchema): boolean {
    const tree = new AccessibleTree(this.schema, new Branch(this.schema.root), { state: false });
    const blank = (node: BranchSchema): Cursor =>
      node.kind === 'root' ? tree.root : new Cursor(node, new Branch(node), blank(node.dataParent));
    return holds(expression, tree, blank(container));
  }

  private note(kind: Relaxation['kind'], message: string, position?: SourcePosition): void {
    const key = `${position?.file}:${position?.line}:${message}`;
    this.relaxations.set(key, { kind, message, position });
  }
}

const quoted = ({ expression }: Must | When) => quote(expression.text.trim().replace(/\s+/g, ' '));

function setMusts(node: Mutable<DataSchema>, musts: readonly Must[]): void {
  node.musts = musts;
}

/** Whether it exists in every entry of the list around it, with nothing that asks for it. */
function isAlwaysThere(node: BranchSchema): boolean {
  if (node.kind !== 'container') return true;
  const isConditional = node.presence || node.whens.length > 0 || node.cases.length > 0;
  return !isConditional && isAlwaysThere(node.dataParent);
}

/** For a node at the top, which has no container to be excused. */
function dropDemands(node: Mutable<DataSchema | ChoiceSchema>): void {
  if ('mandatory' in node) node.mandatory = false;
  if ('minElements' in node) node.minElements = 0;
  if ('default' in node) node.default = undefined;
  if ('defaults' in node) node.defaults = [];
}

const comparesValues = (node: XPathNode): boolean =>
  operandsOf(node).some(
    (operand) => (node.kind === 'comparison' && operand.kind === 'path') || comparesValues(operand),
  );

const pathsIn = (node: XPathNode): PathNode[] =>
  node.kind === 'path' ? [node] : operandsOf(node).flatMap(pathsIn);

const leadsDown = ({ start, steps }: PathNode) =>
  (start === 'context' ||
    (start !== 'root' && start.kind === 'call' && start.name === 'current')) &&
  steps.some(({ axis }) => axis === 'child') &&
  steps.every(
    ({ axis, predicates }) => (axis === 'child' || axis === 'self') && predicates.length === 0,
  );
