// RFC 5277 3.6 and 5.1: an event passes whole or not at all, so every content match has to hold,
// at any depth. Elements of one name are alternatives, and so are those that name different events.
import { AnyContent, Branch, type Child, Entries } from '../../yang/data/tree.js';
import type { BranchSchema, DataSchema, Schema } from '../../yang/schema/schema.js';
import { isKey } from './reshape.js';
import { type FilterElement, filterElementsOf } from './subtree-elements.js';
import { areMet, matchesFor, nodesFor } from './subtree-matches.js';

type Test<T> = (subject: T) => boolean;

const isContentMatch = ({ text }: FilterElement) => text !== '';
const hasContentMatch = (element: FilterElement): boolean =>
  isContentMatch(element) || element.children.some(hasContentMatch);

/** `levels` counts the nodes from `parent` down to the notification. */
export function subtreePredicate(
  parent: BranchSchema,
  elements: readonly FilterElement[],
  { levels, schema }: { levels: number; schema: Schema },
): Test<Branch> {
  const conditions = elements
    .filter(isContentMatch)
    .map((element) => nodesFor(parent, element).flatMap((node) => matchesFor(node, element)));
  const testOf = (element: FilterElement): Test<Branch> => {
    const tests = nodesFor(parent, element).map((node) => {
      const test = childTest(node, element, levels - 1, schema);
      return (branch: Branch) => test(branch.get(node));
    });
    return (branch) => tests.some((test) => test(branch));
  };
  const others = elements.filter((element) => !isContentMatch(element));
  const groups =
    levels > 0
      ? [others.filter((element) => !nodesFor(parent, element).some(isKey))]
      : requiredAmong(elements);
  const demands = groups.filter((group) => group.length > 0).map((group) => group.map(testOf));
  return (branch) =>
    elements.length > 0 &&
    areMet(conditions, branch) &&
    demands.every((tests) => tests.some((test) => test(branch)));
}

/** One element of each group must match. Beside a content match, a selection node demands nothing. */
function requiredAmong(siblings: readonly FilterElement[]): FilterElement[][] {
  if (!siblings.some(hasContentMatch)) return [[...siblings]];
  const byName = new Map<string, FilterElement[]>();
  for (const element of siblings.filter((each) => !isContentMatch(each))) {
    const group = byName.get(element.name) ?? [];
    byName.set(element.name, group);
    group.push(element);
  }
  return [...byName.values()].filter((group) => group.every(hasContentMatch));
}

function childTest(
  node: DataSchema,
  { children }: FilterElement,
  levels: number,
  schema: Schema,
): Test<Child | undefined> {
  if (children.length === 0) return (child) => child !== undefined;
  if (node.kind !== 'container' && node.kind !== 'list') {
    return (child) =>
      child instanceof AnyContent && holdsInText(children, filterElementsOf(child, schema));
  }
  const test = subtreePredicate(node, children, { levels, schema });
  const passes = (each: unknown) => each instanceof Branch && test(each);
  return (child) => (child instanceof Entries ? [...child].some(passes) : passes(child));
}

/** No schema tells what is inside anydata, so names and texts are compared as they are written. */
function holdsInText(wanted: readonly FilterElement[], present: readonly FilterElement[]): boolean {
  const isFound = (element: FilterElement) =>
    present.some(
      ({ name, text, children }) =>
        name === element.name &&
        (isContentMatch(element)
          ? text === element.text
          : element.children.length === 0 || holdsInText(element.children, children)),
    );
  return (
    wanted.filter(isContentMatch).every(isFound) &&
    requiredAmong(wanted).every((group) => group.some(isFound))
  );
}
