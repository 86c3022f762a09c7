// RFC 6241 6.
import type { Branch } from '../../yang/data/tree.js';
import { keyOfValue, keyOfValues } from '../../yang/data/entry-key.js';
import type { BranchSchema, DataSchema, LeafSchema, Schema } from '../../yang/schema/schema.js';
import { allChildrenOf, type Filter, type FilterPlan, fixedPlan, type Selector } from './filter.js';
import { type FilterContent, type FilterElement, filterElementsOf } from './subtree-elements.js';
import { areMet, type Conditions, matchesFor, nodesFor } from './subtree-matches.js';
import { subtreePredicate } from './subtree-predicate.js';
import { BYTES_PER_XML_ELEMENT } from '../../yang/codec/costs.js';

/** The elements under one parent. */
interface SiblingSet {
  readonly conditions: Conditions;
  /** Undefined if there are only content match nodes: they select all their siblings (6.2.5). */
  readonly selectors: readonly Selector[] | undefined;
}

const bytesOf = (elements: readonly FilterElement[]): number =>
  elements.reduce(
    (sum, { name, text, children }) =>
      sum + BYTES_PER_XML_ELEMENT + 4 * (name.length + text.length) + bytesOf(children),
    0,
  );

export function subtreeFilter(content: FilterContent, schema: Schema): Filter {
  const elements = filterElementsOf(content, schema);
  return {
    bytes: bytesOf(elements),
    planFor: (parent) => planFor(parent, elements),
    predicateFor(root, levels) {
      const test = subtreePredicate(root, elements, { levels, schema });
      return (event) => test(event.root.data as Branch);
    },
  };
}

/** 6.3: the top-level elements of each namespace are a sibling set. */
function planFor(root: BranchSchema, elements: readonly FilterElement[]): FilterPlan {
  const modules = [...new Set(elements.map(({ module }) => module))];
  const sets = modules.map((module) => {
    const siblings = elements.filter((element) => element.module === module);
    const { conditions, selectors } = siblingSet(root, siblings);
    const inModule = ({ node }: Selector) => module === 'any' || node.module === module;
    return { conditions, selectors: selectors ?? allChildrenOf(root).filter(inModule) };
  });
  const demand = sets.flatMap(({ selectors }) => selectors);
  if (sets.every(({ conditions }) => conditions.length === 0)) return fixedPlan(demand);
  return {
    demand,
    isLocal: false,
    selectors: (tree) =>
      sets.flatMap(({ conditions, selectors }) =>
        areMet(conditions, tree.root.data as Branch) ? selectors : [],
      ),
  };
}

function siblingSet(parent: BranchSchema, elements: readonly FilterElement[]): SiblingSet {
  const conditions = elements
    .filter(({ text }) => text !== '')
    .map((element) => nodesFor(parent, element).flatMap((node) => matchesFor(node, element)));
  const others = elements.filter(({ text }) => text === '');
  if (others.length === 0) return { conditions, selectors: undefined };
  const matched = conditions.flat().map(({ node, value }): Selector => {
    return node.kind === 'leaf' ? { node } : { node, entry: { key: keyOfValue(value) } };
  });
  const selected = others.flatMap((element) =>
    nodesFor(parent, element).flatMap((node) => selectorsFor(node, element)),
  );
  return { conditions, selectors: [...matched, ...selected] };
}

function selectorsFor(node: DataSchema, { children }: FilterElement): Selector[] {
  // No schema tells what is inside anydata, so it is selected whole.
  if (children.length === 0 || node.kind === 'anydata' || node.kind === 'anyxml') return [{ node }];
  if (node.kind !== 'container' && node.kind !== 'list') return [];
  const { conditions, selectors } = siblingSet(node, children);
  if (conditions.length === 0) return [{ node, children: selectors }];
  if (conditions.some((matches) => matches.length === 0)) return [];
  return [
    {
      node,
      entry: node.kind === 'list' ? entryNamedBy(conditions, node.keys) : undefined,
      test: ({ data }) => areMet(conditions, data as Branch),
      children: selectors,
    },
  ];
}

function entryNamedBy(conditions: Conditions, keys: readonly LeafSchema[]): Selector['entry'] {
  const certain = conditions.flatMap((matches) => (matches.length === 1 ? matches : []));
  const values = keys.map((key) => certain.find(({ node }) => node === key)?.value);
  if (keys.length === 0 || !values.every((value) => value !== undefined)) return undefined;
  return { key: keyOfValues(values), values };
}
