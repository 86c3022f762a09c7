// Location paths (XPath 1.0 section 2).
import type { PathNode, Step, XPathNode } from './ast.js';
import type { Cursor } from './cursor.js';
import { inDocumentOrder } from './document-order.js';
import { mountOf, rootAt } from './jail.js';
import { compileJailedStep } from './jailed-step.js';
import type { Compiler, Evaluator, Scope } from './scope.js';
import {
  compileChildCount,
  compileStep,
  isPlain,
  type Mover,
  namesChildren,
  type PathOptions,
} from './steps.js';

interface Stage {
  readonly step: Step;
  readonly mayStop: boolean;
  readonly move: Mover;
}

export function compilePath(
  { start, steps }: PathNode,
  compiler: Compiler,
  { anyOne = false, hint }: PathOptions = {},
): Evaluator<Cursor[]> {
  const origin = typeof start === 'object' ? compiler.nodes(start) : undefined;
  const mount = mountOf(compiler.expression);
  const stages = steps.flatMap((step, index) => {
    if (step.axis === 'self' && isPlain(step)) return [];
    const mayStop = anyOne && index === steps.length - 1;
    const move = mount
      ? compileJailedStep(mount, [step, steps[index + 1]], compiler, hint)
      : compileStep(step, compiler, { anyOne: mayStop, hint });
    return [{ step, mayStop, move }];
  });
  return (at, scope) => {
    let nodes = origin
      ? origin(at, scope)
      : [start === 'root' ? rootAt(mount, scope.current, scope.tree) : at];
    for (const stage of stages) {
      // Most steps of most constraints start from one node.
      nodes =
        nodes.length === 1 ? stage.move(nodes[0] as Cursor, scope) : moveAll(stage, nodes, scope);
    }
    return nodes;
  };
}

function moveAll({ step, mayStop, move }: Stage, nodes: Cursor[], scope: Scope): Cursor[] {
  const selected: Cursor[] = [];
  for (const node of nodes) {
    for (const found of move(node, scope)) selected.push(found);
    if (mayStop && selected.length > 0) return selected;
  }
  const isOrdered = step.axis === 'self' || (step.axis === 'child' && areOfOneSchema(nodes));
  return isOrdered ? selected : inDocumentOrder(selected, scope.tree);
}

/** Then none contains another, so their children follow in the same order. */
function areOfOneSchema(nodes: Cursor[]): boolean {
  return nodes.every((node) => node.schema === nodes[0]?.schema && !node.isText);
}

/** `count(path)`, without visiting the entries of a list that ends the path. */
export function compileCount(path: XPathNode, compiler: Compiler): Evaluator<number> {
  const last = path.kind === 'path' ? path.steps.at(-1) : undefined;
  const isPlainList = last && namesChildren(last) && last.predicates.length === 0;
  if (path.kind !== 'path' || !isPlainList || mountOf(compiler.expression)) {
    const nodes = compiler.nodes(path);
    return (at, scope) => nodes(at, scope).length;
  }
  const parents = compilePath({ ...path, steps: path.steps.slice(0, -1) }, compiler);
  const countIn = compileChildCount(last, compiler);
  return (at, scope) => parents(at, scope).reduce((sum, parent) => sum + countIn(parent, scope), 0);
}
