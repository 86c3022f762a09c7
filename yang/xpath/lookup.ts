// Turns predicates such as `[name = current()/../ref]` into a lookup in one of the list's indexes.
import type { RepeatedSchema } from '../data/tree.js';
import { keyOfValue, keyOfValues } from '../data/entry-key.js';
import type { Key } from '../data/sorted-map.js';
import type { DataSchema, LeafSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';
import type { NavigableTree } from './navigable-tree.js';
import type { Step, XPathNode } from './ast.js';
import { matchesName, moduleOfBareNames } from './axes.js';
import { qualify, textOfNode } from './conversions.js';
import type { Cursor } from './cursor.js';
import { inDocumentOrder } from './document-order.js';
import { EntryIndex } from './entry-index.js';
import type { Compiler, Evaluator, Scope } from './scope.js';
import { isContextFree, isPositional, typeOf } from './syntax-facts.js';
import { mayBeIdentity, type Typed } from './typed-value.js';

/** An entry can match only if its `leaf` has one of `values`. */
export interface Term {
  readonly leaf: Typed;
  readonly values: Evaluator<Value[]>;
}

/** Gives at least the entries that match: the predicates still test each. */
export type Lookup = (parent: Cursor, scope: Scope, ordered: boolean) => Iterable<Cursor>;

/** What the predicates demand of an entry, up to the first that counts positions. */
export function termsOf(list: RepeatedSchema, { predicates }: Step, compiler: Compiler): Term[] {
  const positional = predicates.findIndex(isPositional);
  const conjuncts = (node: XPathNode): XPathNode[] =>
    node.kind === 'and' ? node.operands.flatMap(conjuncts) : [node];
  return predicates
    .slice(0, positional < 0 ? undefined : positional)
    .flatMap(conjuncts)
    .flatMap((node) => termOf(list, node, compiler) ?? []);
}

function termOf(list: RepeatedSchema, node: XPathNode, compiler: Compiler): Term | undefined {
  if (node.kind === 'or') {
    const terms = node.operands.flatMap((operand) => termOf(list, operand, compiler) ?? []);
    const leaf = terms[0]?.leaf;
    if (!leaf || terms.length < node.operands.length) return undefined;
    if (terms.some((term) => term.leaf !== leaf)) return undefined;
    return { leaf, values: (at, scope) => terms.flatMap(({ values }) => values(at, scope)) };
  }
  if (node.kind !== 'comparison' || node.operator !== '=') return undefined;
  const [own, given] = isContextFree(node.right)
    ? [node.left, node.right]
    : [node.right, node.left];
  const leaf = isContextFree(given) ? leafAt(list, own, compiler) : undefined;
  const values = leaf && valuesOf(given, leaf, compiler);
  return values && { leaf, values };
}

/** The leaf that a plain path selects in an entry, or the leaf-list itself for `.`. */
export function leafAt(list: RepeatedSchema, path: XPathNode, { expression }: Compiler) {
  if (path.kind !== 'path' || path.start !== 'context') return undefined;
  let node: DataSchema = list;
  for (const { axis, test, predicates } of path.steps) {
    if (predicates.length > 0) return undefined;
    if (axis === 'self' && test.kind === 'node') continue;
    if (axis !== 'child' || !('dataChildren' in node)) return undefined;
    const module = moduleOfBareNames(expression, node);
    const [child, rival]: DataSchema[] = node.dataChildren.filter((candidate) =>
      matchesName(test, candidate, module),
    );
    if (rival || (child?.kind !== 'container' && child?.kind !== 'leaf')) return undefined;
    node = child;
  }
  return node.kind === 'leaf' || node.kind === 'leaf-list' ? node : undefined;
}

function valuesOf(given: XPathNode, leaf: Typed, compiler: Compiler): Term['values'] | undefined {
  switch (typeOf(given)) {
    case 'nodes': {
      const nodes = compiler.nodes(given);
      return (at, scope) => nodes(at, scope).map((node) => textOfNode(node, scope.tree));
    }
    case 'string': {
      const string = compiler.string(given);
      if (!mayBeIdentity(leaf.type)) return (at, scope) => [string(at, scope)];
      return (at, scope) => [string(at, scope), qualify(string(at, scope), compiler.expression)];
    }
    case 'number': {
      // Only a small integer has a single text: the string "01" also equals the number 1.
      const number = compiler.number(given);
      return isSmallInteger(leaf) ? (at, scope) => [number(at, scope) + 0] : undefined;
    }
    case 'boolean':
      return undefined;
  }
}

function isSmallInteger({ type }: Typed): boolean {
  return type.kind === 'leafref' ? isSmallInteger(type.target) : /int(8|16|32)$/.test(type.kind);
}

/** By key if the terms give all keys; otherwise by their leaves, where the tree keeps indexes. */
export function planLookup(
  list: RepeatedSchema,
  terms: readonly Term[],
): { readonly needsIndex: boolean; readonly lookUp: Lookup } | undefined {
  const termFor = (leaf: Typed) => terms.find((term) => term.leaf === leaf);
  // A leaf-list of state may repeat a value, which its key then does not show.
  if (terms.length === 0 || (list.kind === 'leaf-list' && !list.config)) return undefined;
  const keys = list.kind === 'list' ? list.keys : [];
  const byKey = list.kind === 'leaf-list' || (keys.length > 0 && keys.every(termFor));
  const leaves = byKey ? keys : [...new Set(terms.map(({ leaf }) => leaf as LeafSchema))];
  const index = EntryIndex.of(list, leaves);
  if (!index.isSelfContained) return undefined;

  const used = (list.kind === 'list' ? leaves : [list]).map(termFor) as Term[];
  const lookUp: Lookup = (parent, scope, ordered) => {
    const { tree } = scope;
    const probes = probesOf(used, parent, scope);
    const isSorted = index.isPrimary || !ordered;
    if (probes.length === 1 && isSorted) return tree.find(parent, index, probes[0] as Key);
    return findAll(index, probes, parent, tree);
  };
  return { needsIndex: !byKey, lookUp };
}

function findAll(index: EntryIndex, probes: Key[], parent: Cursor, tree: NavigableTree): Cursor[] {
  const found = [...new Set(probes)].flatMap((probe) => [...tree.find(parent, index, probe)]);
  return inDocumentOrder(found, tree);
}

/** Every combination of the terms' values. */
function probesOf(terms: readonly Term[], at: Cursor, scope: Scope): Key[] {
  if (terms.length === 1) return (terms[0] as Term).values(at, scope).map(keyOfValue);
  let rows: Value[][] = [[]];
  for (const term of terms) {
    const values = term.values(at, scope);
    scope.tree.spend(rows.length * values.length);
    if (values.length === 1) for (const row of rows) row.push(values[0] as Value);
    else rows = rows.flatMap((row) => values.map((value) => [...row, value]));
  }
  return rows.map(keyOfValues);
}
