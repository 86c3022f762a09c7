// Runs an expression over the schema in place of data. The answer errs only on the side of more.
import type { DataSchema, Expression, Mount } from '../schema/schema.js';
import type { Axis, CallNode, PathNode, Step, XPathNode } from './ast.js';
import { matchesName, moduleOfBareNames } from './axes.js';
import type { CursorSchema } from './cursor.js';
import { standInFor } from './defaults.js';
import { mountOf } from './jail.js';
import { operandsOf, takesContextNode } from './syntax-facts.js';
import { membersOf } from './typed-value.js';

export interface Analysis {
  /** The nodes whose value or existence can affect the result. */
  readonly reads: ReadonlySet<DataSchema>;
  /** The nodes that the result can hold, if it is a node-set. */
  readonly selects: ReadonlySet<CursorSchema>;
  /** The highest node that it climbs to. It reads nothing outside that node's instance. */
  readonly reach: CursorSchema;
}

type Nodes = readonly CursorSchema[];

/** Where an expression is being followed. A text node is counted as its leaf. */
interface Place {
  readonly expression: Expression;
  readonly current: CursorSchema;
  readonly nodes: Nodes;
}

/** Functions that look at which nodes there are, and not into them. */
const SHALLOW = new Set(['count', 'boolean', 'not', 'name', 'local-name', 'namespace-uri']);

/** `spend` is told of the nodes as they are visited, and may throw. */
export function analyse(
  expression: Expression,
  context: CursorSchema,
  spend?: (steps: number) => void,
): Analysis {
  const analyser = new Analyser(context, spend);
  const selects = new Set(analyser.run(expression, context));
  return { reads: analyser.reads, selects, reach: analyser.reach };
}

const childrenOf = (node: CursorSchema) => ('dataChildren' in node ? node.dataChildren : []);
const lineageOf = (node: CursorSchema): Nodes =>
  node.kind === 'root' ? [node] : [node, ...lineageOf(node.dataParent)];
const subtreeOf = (node: CursorSchema): Nodes => [node, ...childrenOf(node).flatMap(subtreeOf)];

class Analyser {
  readonly reads = new Set<DataSchema>();
  private readonly lineage: Nodes;
  private readonly mayBeText = new Set<CursorSchema>();
  private height = 0;

  constructor(
    context: CursorSchema,
    private readonly spend?: (steps: number) => void,
  ) {
    this.lineage = lineageOf(context);
  }

  get reach(): CursorSchema {
    return this.lineage[this.height] as CursorSchema;
  }

  run(expression: Expression, current: CursorSchema): Nodes {
    return this.visit(expression.ast, { expression, current, nodes: [current] });
  }

  private visit(node: XPathNode, place: Place): Nodes {
    this.spend?.(1 + place.nodes.length);
    if (node.kind === 'path') return this.path(node, place);
    if (node.kind === 'call') return this.call(node, place);
    const nodes = operandsOf(node).flatMap((operand) => this.visit(operand, place));
    if (node.kind === 'filter') return this.filter(nodes, node.predicates, place);
    if (node.kind === 'union') return nodes;
    if (node.kind !== 'and' && node.kind !== 'or') this.readValues(nodes);
    return [];
  }

  private call(call: CallNode, place: Place): Nodes {
    if (call.name === 'current') return [place.current];
    const given = call.args.flatMap((arg) => this.visit(arg, place));
    const nodes = takesContextNode(call) ? place.nodes : given;
    if (!SHALLOW.has(call.name)) this.readValues(nodes);
    return call.name === 'deref' ? nodes.flatMap((node) => this.targetsOf(node)) : [];
  }

  private targetsOf(node: CursorSchema): Nodes {
    return ('type' in node ? membersOf(node.type) : []).flatMap((type) => {
      if (type.kind === 'leafref') return this.run(type.path, node);
      return type.kind === 'instance-identifier' ? this.note(this.everything()) : [];
    });
  }

  private path({ start, steps }: PathNode, place: Place): Nodes {
    let { nodes } = place;
    if (start === 'root') nodes = this.climb(this.rootsIn(mountOf(place.expression)));
    else if (start !== 'context') nodes = this.visit(start, place);
    for (const step of steps) {
      const found = new Set(nodes.flatMap((node) => this.step(node, step, place.expression)));
      nodes = this.filter(this.note([...found]), step.predicates, place);
    }
    return nodes;
  }

  private rootsIn(mount: Mount | undefined): Nodes {
    if (!mount) return this.lineage.slice(-1);
    const outer = mount.parentReferences.length > 0 ? this.rootsIn(mount.point.module.mount) : [];
    return [mount.point, ...outer];
  }

  private step(from: CursorSchema, { axis, test }: Step, expression: Expression): Nodes {
    const module = moduleOfBareNames(expression, axis === 'child' ? from : undefined);
    const candidates = this.along(axis, from);
    this.spend?.(1 + candidates.length);
    const found = candidates.filter((node) => {
      if (test.kind === 'text') return 'type' in node;
      if (node.kind === 'root') return test.kind === 'node';
      const isParameters = node.kind === 'input' || node.kind === 'output';
      return matchesName(test, isParameters ? node.parent : node, module);
    });
    // The nodes on the way down decide what is found, too.
    if (axis !== 'child') for (const node of found) this.noteBelowReach(node);
    return found;
  }

  /** Since a leaf stands for its text too, it is its own child and its own parent. */
  private along(axis: Axis, node: CursorSchema): Nodes {
    const text = 'type' in node && this.mayBeText.has(node) ? [node] : [];
    switch (axis) {
      case 'self':
        return [node];
      case 'child':
        if ('type' in node) this.mayBeText.add(node);
        return 'type' in node ? [node] : [...childrenOf(node), ...this.graftedUnder(node)];
      case 'descendant':
      case 'descendant-or-self': {
        const nodes = subtreeOf(node);
        for (const below of nodes) this.mayBeText.add(below);
        return axis === 'descendant' && !('type' in node) ? nodes.slice(1) : nodes;
      }
      case 'parent':
        return [...text, ...this.climb(lineageOf(node).slice(1, 2))];
      case 'ancestor':
      case 'ancestor-or-self':
        return this.climb(lineageOf(node));
      case 'following-sibling':
      case 'preceding-sibling':
        return this.climb(lineageOf(node).slice(1, 2)).flatMap(childrenOf);
      case 'following':
      case 'preceding':
        return this.along('descendant', this.everything()[0] as CursorSchema);
      case 'attribute':
      case 'namespace':
        return [];
    }
  }

  /** The operation or notification that the context node is in. */
  private graftedUnder(parent: CursorSchema): Nodes {
    return this.lineage.filter(
      (node) => node.kind !== 'root' && !('slot' in node) && node.dataParent === parent,
    );
  }

  private filter(nodes: Nodes, predicates: readonly XPathNode[], place: Place): Nodes {
    for (const predicate of predicates) this.visit(predicate, { ...place, nodes });
    return nodes;
  }

  private everything(): Nodes {
    return this.climb(this.lineage.slice(-1)).flatMap(subtreeOf);
  }

  private climb(nodes: Nodes): Nodes {
    for (const node of nodes) this.height = Math.max(this.height, this.lineage.indexOf(node));
    return nodes;
  }

  private readValues(nodes: Nodes): void {
    this.note([...new Set(nodes)].flatMap(subtreeOf));
  }

  private noteBelowReach(node: CursorSchema): void {
    this.note(lineageOf(node).filter((above) => !this.lineage.includes(above)));
  }

  private note(nodes: Nodes): Nodes {
    this.spend?.(nodes.length);
    for (const node of nodes) {
      if (!('slot' in node) || this.reads.has(node)) continue;
      this.reads.add(node);
      if (standInFor(node) === undefined) continue;
      // Whether a default is in use depends on the other cases and on its conditions.
      this.note(node.cases[0]?.parent.dataChildren ?? []);
      for (const { expression, context } of node.whens) {
        this.run(expression, context === 'self' ? node : node.dataParent);
      }
    }
    return nodes;
  }
}
