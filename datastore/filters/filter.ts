import type { EntryKey } from '../../yang/data/entry-key.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import type { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import type { Cursor } from '../../yang/xpath/cursor.js';

/** Chooses among the instances of one schema node. Every kind of filter is compiled to these. */
export interface Selector {
  readonly node: DataSchema;
  /** Only this entry, which the list's index finds. */
  readonly entry?: { readonly key: EntryKey; readonly values?: readonly Value[] };
  /** Only the entry at this position, from 1. A plan that has one is not local. */
  readonly position?: number | 'last';
  readonly test?: (instance: Cursor, tree: AccessibleTree) => boolean;
  /** The children that `test` looks at, other than those that are selected. */
  readonly reads?: readonly Selector[];
  /** What is selected in the instance. Absent: the instance itself, with all that it holds. */
  readonly children?: readonly Selector[];
}

/** A filter, bound to the schema. */
export interface FilterPlan {
  /** About what it takes in memory, where that can be more than its filter does. */
  readonly bytes?: number;
  /** All that it can select or look at, whatever the data. Tests are not run for this. */
  readonly demand: readonly Selector[];
  /** Whether each test looks only at the instance that it is given, and below. */
  readonly isLocal: boolean;
  selectors(tree: AccessibleTree): readonly Selector[];
}

export type EventPredicate = (event: AccessibleTree) => boolean;

/** Selects nodes of a tree. Made by `subtreeFilter`, `xpathFilter` or `fieldsFilter`. */
export interface Filter {
  /** About what it takes in memory, for whoever keeps it. */
  readonly bytes?: number;
  /** For the children of `parent`. Throws a YangError if the filter cannot select nodes. */
  planFor(parent: BranchSchema): FilterPlan;
  /**
   * RFC 5277 3.6: whether an event passes, whose notification is `levels` below `root`. Absent for
   * a kind of filter that no subscription takes.
   */
  predicateFor?(root: BranchSchema, levels: number): EventPredicate;
}

export function fixedPlan(selectors: readonly Selector[], isLocal = true): FilterPlan {
  return { demand: selectors, isLocal, selectors: () => selectors };
}

export const allChildrenOf = (parent: BranchSchema): Selector[] =>
  parent.dataChildren.map((node) => ({ node }));

export const isTested = ({ test, children }: Selector): boolean =>
  test !== undefined || (children?.some(isTested) ?? false);

/** What the selectors of one node can select or look at in its instances. Undefined: everything. */
export function demandBelow(selectors: readonly Selector[]): Selector[] | undefined {
  if (selectors.some(({ children }) => !children)) return undefined;
  return selectors.flatMap(({ children = [], reads = [] }) => [...children, ...reads]);
}

/** The selectors of one list, by the entry that they name. */
export class EntrySelectors {
  readonly forAny: Selector[] = [];
  readonly byKey = new Map<EntryKey, Selector[]>();

  constructor(selectors: readonly Selector[]) {
    for (const selector of selectors) {
      const { entry } = selector;
      const group = entry ? this.byKey.get(entry.key) : this.forAny;
      if (group) group.push(selector);
      else if (entry) this.byKey.set(entry.key, [selector]);
    }
  }

  of(key: EntryKey): readonly Selector[] {
    const own = this.byKey.get(key);
    return own ? [...own, ...this.forAny] : this.forAny;
  }
}
