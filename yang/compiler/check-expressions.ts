import type { When } from '../schema/schema.js';
import { type Problems, quote } from '../syntax/problems.js';
import { all } from '../syntax/statement.js';
import type { Context } from './context.js';
import { dataParentOf } from './data-view.js';
import { type Draft, type DraftRoot, isChoiceOrCase, lineageOf, presentBelow } from './draft.js';
import { nodesNamedBy } from './expression-reach.js';

/** Checks each `must` and `when` against the finished tree. It gives only warnings. */
export function checkExpressions(root: DraftRoot, context: Context): void {
  const dependencies = new Map<When, When[]>();
  for (const draft of presentBelow(root)) {
    for (const when of draft.whens) {
      if (dependencies.has(when)) continue;
      const current = when.context === 'self' ? draft : dataParentOf(draft);
      const named = nodesNamedBy(when.expression, draft, current, context);
      dependencies.set(when, named.filter((node) => isApart(node, draft, when)).flatMap(whensOf));
    }
    for (const must of all(draft.properties, 'must')) {
      const expression = context.expressions.bind(must, draft.module);
      const current = draft.kind === 'input' || draft.kind === 'output' ? draft.parent : draft;
      if (expression) nodesNamedBy(expression, draft, current, context);
    }
  }
  checkCircles(dependencies, context.problems.warnings);
}

/** While a `when` is evaluated its node's ancestors exist, and the nodes that it governs do not. */
function isApart(node: Draft, origin: Draft, when: When): boolean {
  return (
    !lineageOf(origin).includes(node) && !lineageOf(node).some(({ whens }) => whens.includes(when))
  );
}

function whensOf({ whens, parent }: Draft): readonly When[] {
  return parent.kind !== 'root' && isChoiceOrCase(parent) ? [...whens, ...whensOf(parent)] : whens;
}

/**
 * RFC 7950 7.21.5 forbids these, but vendors write them to make two nodes exclude each other.
 * Depth first, without recursion: a chain may be as long as the schema.
 */
function checkCircles(dependencies: Map<When, When[]>, problems: Problems): void {
  const finished = new Set<When>();
  for (const start of dependencies.keys()) {
    const trail = [start];
    const open = new Set(trail);
    for (let when; (when = trail.at(-1));) {
      const next = dependencies.get(when)?.pop();
      if (!next) {
        finished.add(when);
        open.delete(when);
        trail.pop();
      } else if (open.has(next)) {
        const other = `the when ${quote(next.expression.text)}`;
        const message = `This when is circular: it reads a node under ${other}, which depends on it.`;
        problems.add(when.expression.position, message);
      } else if (!finished.has(next)) {
        open.add(next);
        trail.push(next);
      }
    }
  }
}
