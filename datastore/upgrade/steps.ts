// The steps of a declarative migration, as users write them.
import { YangError } from '../../yang/error.js';
import type { SourcePosition } from '../../yang/syntax/position.js';
import { closestName, didYouMean } from '../../yang/suggest.js';
import { type Document, isObject, type NodeName } from './document.js';
import { readPath } from './path-text.js';

/** A path has no keys, as in `/module:list/leaf`, and stands for the node in every entry. */
export type MigrationStep =
  | { readonly rename: string; readonly to: string }
  | { readonly move: string; readonly to: string }
  | { readonly drop: string }
  | { readonly fill: string; readonly value: unknown }
  | { readonly map: string; readonly values: Readonly<Record<string, unknown>> };

/** The steps alone, or with a label that sets them apart from the same steps that have run before. */
export type MigrationSteps =
  readonly MigrationStep[] | { readonly label: string; readonly steps: readonly MigrationStep[] };

export type NodePath = readonly NodeName[];

/** A rename is a move among siblings. */
export type Step = { readonly path: NodePath } & (
  | { readonly kind: 'move'; readonly to: NodePath }
  | { readonly kind: 'drop' }
  | { readonly kind: 'fill'; readonly value: unknown }
  | { readonly kind: 'map'; readonly values: Document }
);

/** What each verb takes beside its path. */
const PARAMETERS = { rename: 'to', move: 'to', drop: undefined, fill: 'value', map: 'values' };
const VERBS = Object.keys(PARAMETERS) as (keyof typeof PARAMETERS)[];

class Fault extends Error {}

/** Reads what should be `MigrationSteps`. */
export function parseLabelled(value: unknown, positionOf?: Parameters<typeof parseSteps>[1]) {
  const { label, steps, ...others } = isObject(value) ? value : { label: undefined, steps: value };
  return {
    label: label === undefined ? undefined : JSON.stringify(label),
    steps: parseSteps(Object.keys(others).length > 0 ? value : steps, positionOf),
  };
}

/** Throws a YangError that names the first step that is wrong. */
export function parseSteps(
  steps: unknown,
  positionOf?: (index: number) => SourcePosition | undefined,
): Step[] {
  const refusal = (index: number, message: string) =>
    new YangError({ tag: 'invalid-value', message, position: positionOf?.(index) });
  if (!Array.isArray(steps)) {
    throw refusal(0, 'A migration is a list of steps, such as "- drop: /module:container/leaf".');
  }
  return steps.map((step: unknown, index) => {
    try {
      return parseStep(isObject(step) ? step : {});
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw refusal(index, `Step ${index + 1} of the migration ${error.message}`);
    }
  });
}

function parseStep(step: Document): Step {
  const verb = verbOf(step);
  const path = nodePath(step[verb]);
  if (verb === 'drop') return { kind: verb, path };
  if (verb === 'fill') return { kind: verb, path, value: step.value };
  if (verb === 'map') {
    if (isObject(step.values)) return { kind: verb, path, values: step.values };
    throw new Fault('needs "values" as pairs of an old and a new value, such as "{ on: up }".');
  }
  const { to } = step;
  if (verb === 'move' || typeof to !== 'string' || to.startsWith('/')) {
    return { kind: 'move', path, to: nodePath(to) };
  }
  const parent = path.slice(0, -1).map(({ module, name }) => `/${module}:${name}`);
  const qualifier = to.includes(':') ? '' : `${path.at(-1)?.module}:`;
  return { kind: 'move', path, to: nodePath(`${parent.join('')}/${qualifier}${to}`) };
}

function verbOf(step: Document) {
  const words = Object.keys(step);
  const verb = VERBS.find((each) => words.includes(each));
  if (!verb) {
    const closest = words.map((word) => closestName(word, VERBS)).find(Boolean);
    throw new Fault(`must have one of: ${VERBS.join(', ')}.${didYouMean(closest)}`);
  }
  const parameter = PARAMETERS[verb];
  const stray = words.find((word) => word !== verb && word !== parameter);
  if (stray !== undefined) {
    const allowed = parameter ? `only "${parameter}"` : 'nothing else';
    throw new Fault(`has "${stray}", but "${verb}" takes ${allowed}.`);
  }
  if (parameter && (step[parameter] ?? null) === null) throw new Fault(`needs "${parameter}".`);
  return verb;
}

function nodePath(text: unknown): NodePath {
  const path = typeof text === 'string' ? readPath(text.trim()) : undefined;
  if (path?.length && path.every((step) => !step.predicates?.length && !step.position)) {
    return path.map(({ module, name }) => ({ module, name }));
  }
  const shown = JSON.stringify(text);
  throw new Fault(`has ${shown} where a path without keys belongs, such as /module:list/leaf.`);
}
