// Which list a read pages. RESTCONF names it by its URL, and NETCONF by its filter.
import type { DataPath, PathStep } from '../../yang/data/path.js';
import type { RepeatedSchema } from '../../yang/data/tree.js';
import type { Selector } from '../filters/filter.js';
import { isKey } from '../filters/reshape.js';

export interface ListTarget {
  readonly path: DataPath;
  readonly list: RepeatedSchema;
  /** What the filter asks of the list. */
  readonly selector: Selector;
}

/** The selectors that lead down one path, as far as a list that they name no entry of. */
export function chainOf(selectors: readonly Selector[]): Selector[] {
  const [only, ...others] = selectors.filter(({ node }) => !isKey(node));
  if (!only || others.length > 0) return [];
  const isOpen = only.node.kind === 'list' && !only.entry;
  return [only, ...(isOpen ? [] : chainOf(only.children ?? []))];
}

function stepOf({ node, entry }: Selector): PathStep {
  if (!entry) return { node };
  return entry.values ? { node, keys: entry.values } : { node, position: Number(entry.key) };
}

export function listTargetOf(chain: readonly Selector[]): ListTarget | undefined {
  const selector = chain.at(-1);
  const list = selector?.node;
  if (!selector || (list?.kind !== 'list' && list?.kind !== 'leaf-list')) return undefined;
  return { path: [...chain.slice(0, -1).map(stepOf), { node: list }], list, selector };
}

/** `selectors`, in which `last` stands for the last of their `chain`. */
export function withLast(
  selectors: readonly Selector[],
  [first, ...rest]: readonly Selector[],
  last: Selector,
): Selector[] {
  return selectors.map((each) => {
    if (each !== first) return each;
    return rest.length === 0
      ? last
      : { ...each, children: withLast(each.children ?? [], rest, last) };
  });
}
