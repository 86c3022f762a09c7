// A path as words: each node's name, and after a list's name its keys.
import type { DataPath, PathPattern } from '../../../yang/data/path.js';
import { lineageOf } from '../../../yang/schema/navigate.js';
import type { BranchSchema, Schema } from '../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { typeSummary, type ValueSchema } from '../../../yang/types/describe.js';
import { parsePathPattern } from '../../../yang/types/instance-identifier.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { selectorsOf } from '../../../yang/types/resolve-path.js';
import { alternativesOf } from '../../../yang/types/union.js';
import type { Value } from '../../../yang/types/value.js';
import { choiceFor, type NamedNode, nodesNamed, placeName, wordFor } from './names.js';
import { hint, misfit, type Offer, type Reader } from './reader.js';
import { choicesOf, formatValue, parseValue, shortText } from './values.js';
import { Refusal } from './words.js';

export type PatternStep = PathPattern[number];

export interface Scope {
  readonly schema: Schema;
  /** Whether a path may lead through the node. */
  admits(node: NamedNode): boolean;
  /** Some of the values that are there, at a path that ends in a leaf or a leaf-list. */
  valuesAt(path: PathPattern, typed: string): Promise<{ values: Value[]; hasMore: boolean }>;
  /** Whether `*` stands for any key. */
  readonly hasWildcards?: boolean;
}

/** Undefined where nothing can follow. What follows an operation is its input. */
export function branchAt(schema: Schema, path: PathPattern): BranchSchema | undefined {
  const node = path.at(-1)?.node ?? schema.root;
  if ('input' in node) return node.input;
  return 'dataChildren' in node ? node : undefined;
}

/** A step that stands for a whole list or leaf-list, or for several of its entries. */
export const isOpen = ({ node, keys }: PatternStep): boolean =>
  (node.kind === 'list' || node.kind === 'leaf-list') && (!keys || keys.includes(undefined));

export const childrenIn = (scope: Scope, parent: BranchSchema) =>
  [...parent.dataChildren, ...parent.operations]
    .filter((node) => scope.admits(node))
    .map(choiceFor);

export function readNode(reader: Reader, scope: Scope, parent: BranchSchema): NamedNode {
  const choices = childrenIn(scope, parent);
  const word = reader.take(`a node of ${placeName(parent)}`, () => choices);
  const found = nodesNamed(word, choices);
  if (found[0] && !found[1]) return found[0].node;
  const barred = parent.dataChildren.find(({ name }) => name === word.text);
  if (barred && !found[0]) {
    if (barred.kind === 'leaf' && barred.isKey)
      throw new Refusal(`"${word.text}" is a key: its value follows the name of the list.`, word);
    if (!barred.config) throw new Refusal(`"${word.text}" is state, not configuration.`, word);
  }
  throw misfit(word, `a node of ${placeName(parent)}`, choices, found);
}

/** The keys of a list's entry, or the value of a leaf-list's, below `path`. */
export function readKeys(
  reader: Reader,
  scope: Scope,
  path: PathPattern,
  node: NamedNode,
): (Value | undefined)[] {
  const keys: (Value | undefined)[] = [];
  const selectors = selectorsOf(node);
  for (const selector of selectors) {
    const known = selectors.map((_, index) => keys[index]);
    const at =
      selector === node
        ? [...path, { node }]
        : [...path, { node, keys: known }, { node: selector }];
    const isAny = scope.hasWildcards && reader.mark('*', `Any ${selector.name}`);
    keys.push(isAny ? undefined : readValue(reader, scope, at));
  }
  return keys;
}

/** For the leaf or leaf-list that `path` ends in. */
export function readValue(reader: Reader, scope: Scope, path: PathPattern): Value {
  const node = path.at(-1)?.node as ValueSchema;
  return parseValue(
    scope.schema,
    node,
    reader.take(`a value for "${node.name}"`, valuesFor(scope, path)),
  );
}

/** Reads on from `base` until the words or the nodes end. A list at the end needs no keys. */
export function readPath(
  reader: Reader,
  scope: Scope,
  base: PathPattern,
  stopsAt?: (path: PathPattern) => boolean,
): PathPattern {
  const path = [...(readIdentifier(reader, scope) ?? base)];
  for (let parent; (parent = branchAt(scope.schema, path)) && parent.kind !== 'input';) {
    const here = parent;
    if (stopsAt?.(path) || !reader.peek(() => childrenIn(scope, here))) break;
    const node = readNode(reader, scope, parent);
    const hasKeys = selectorsOf(node).length > 0;
    const keys = hasKeys ? reader.optional(() => readKeys(reader, scope, path, node)) : undefined;
    path.push(keys ? { node, keys } : { node });
    if (hasKeys && !keys) break;
  }
  return path;
}

/** A first word such as `/module:list[key='value']`, as the other commands spell a path. */
export function readIdentifier(reader: Reader, scope: Scope): PathPattern | undefined {
  const word = reader.peek();
  if (!word?.text.startsWith('/')) return undefined;
  reader.skip();
  const path = parsePathPattern(word.text, moduleNameContext('text', scope.schema));
  if (path instanceof Rejection) throw new Refusal(path.message, word);
  const barred = path.find(({ node }) => !scope.admits(node as NamedNode));
  if (barred) throw new Refusal(`This command does not take "${barred.node.name}".`, word);
  if (!scope.hasWildcards) concrete(path.slice(0, -1));
  return path;
}

/** Refuses a path that does not name one node. */
export function concrete(path: PathPattern): DataPath {
  const open = path.find(isOpen);
  if (open) throw new Refusal(`Name one entry of "${open.node.name}".`);
  return path as DataPath;
}

export function formatKeys(schema: Schema, { node, keys }: PatternStep): string[] {
  const selectors = selectorsOf(node);
  return (keys ?? []).map((key, at) =>
    key === undefined ? '*' : formatValue(schema, selectors[at] as ValueSchema, key),
  );
}

export const formatWords = (schema: Schema, path: PathPattern): string =>
  path.flatMap((step) => [wordFor(step.node), ...formatKeys(schema, step)]).join(' ');

/** The type's own names, the entries that exist, and what a leafref may point at. */
function valuesFor(scope: Scope, path: PathPattern): Offer {
  const node = path.at(-1)?.node as ValueSchema;
  return async (typed) => {
    const isStored = path.every((step) => !('input' in step.node));
    const named = choicesOf(node.type);
    const sources = [...(isStored ? [path] : []), ...targetsOf(node, path)];
    // An identity is typed without the module that its value starts with.
    const start = named.length > 0 ? '' : typed;
    const found = await Promise.all(sources.map((each) => scope.valuesAt(each, start)));
    const isFree = alternativesOf(node.type).some(
      ({ kind }) => !/^(enum|identityref|boolean)/.test(kind),
    );
    return [
      ...(isFree ? [hint(`${node.name}: ${typeSummary(node.type)}`, node.description)] : []),
      ...named,
      ...found.flatMap(({ values }) =>
        values.map((value) => ({ name: shortText(scope.schema, node, value) })),
      ),
      ...(found.some(({ hasMore }) => hasMore) ? [MORE] : []),
    ];
  };
}

/** Among the choices, it says that they are only the first. */
export const MORE = hint('more', 'There are more: type the start of one');

/** A relative leafref stays within the entries that it shares with its target. */
function targetsOf({ type }: ValueSchema, from: PathPattern): PathPattern[] {
  return (type.kind === 'union' ? type.members : [type]).flatMap((each) => {
    if (each.kind !== 'leafref') return [];
    const { text } = each.path;
    const climbs = /^\s*(\.\.\s*\/\s*)*/.exec(text)?.[0].match(/\.\./g)?.length;
    const shared = climbs ? from.slice(0, -climbs) : [];
    const lineage = lineageOf(each.target).filter((node) => 'slot' in node || 'input' in node);
    if (lineage.some((node) => 'input' in node)) return [];
    return [lineage.map((node) => shared.find((step) => step.node === node) ?? { node })];
  });
}
