import {
  Branch,
  type Child,
  emptySlots,
  Entries,
  type Entry,
  type Instance,
} from '../../yang/data/tree.js';
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { atOnce, type Work } from '../../yang/work.js';
import { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import { Cursor } from '../../yang/xpath/cursor.js';
import { cutToDepth } from './depth.js';
import { EntryList, inListOrder, mapped } from './derived-entries.js';
import { EntrySelectors, isTested, type Selector } from './filter.js';
import { isKey } from './reshape.js';

/** What a filter's tests see: the nodes of the reply, and no defaults that it lacks (RFC 6243 4.5.1). */
export function treeForFilters(schema: Schema, root: Branch, budget: number): AccessibleTree {
  return new AccessibleTree(schema, root, { budget, isVisible: (node) => !node.isImplied });
}

/**
 * The selected nodes with their ancestors and those ancestors' keys, or undefined if there are none.
 * Tests run on `tree`, and the result is taken from `shown`, which may be a part of it. A subtree
 * that is selected whole is shared.
 */
export function select(
  tree: AccessibleTree,
  shown: Branch,
  selectors: readonly Selector[],
  depth = Infinity,
): Work<Branch | undefined> {
  return new Selection(tree, depth).inBranch(tree.root, shown, selectors, 0);
}

const MOST_KEPT = 10_000;
/** A simple test of each entry keeps nobody waiting, so it passes the limit on a list of any length. */
export const FREE_STEPS_PER_ENTRY = 100;

const takesAll = ({ entry, position, test, children }: Selector) =>
  !entry && position === undefined && !test && !children;

/** Names by its key the entry that a selector names by its position. */
function byKey(selector: Selector, entries: Entries): Selector[] {
  const { position } = selector;
  if (position === undefined) return [selector];
  const index = (position === 'last' ? entries.size : position) - 1;
  if (!Number.isInteger(index) || index < 0 || index >= entries.size) return [];
  const [found] = entries.entries(index);
  return found ? [{ ...selector, entry: { key: found[0] } }] : [];
}

/** In each method, `levels` is how far down a selected ancestor still reaches; 0 if none does. */
class Selection {
  constructor(
    private readonly tree: AccessibleTree,
    private readonly depth: number,
  ) {}

  *inBranch(
    at: Cursor,
    shown: Branch,
    selectors: readonly Selector[],
    levels: number,
  ): Work<Branch | undefined> {
    const slots = emptySlots(shown.schema);
    let isSelected = levels > 0;
    for (const node of shown.schema.dataChildren) {
      const child = shown.get(node);
      if (child === undefined) continue;
      const own = selectors.filter((selector) => selector.node === node);
      let result: Child | undefined;
      if (own.length === 0) result = levels > 1 ? cutToDepth(child, levels - 1) : undefined;
      else if (own.every(takesAll)) result = cutToDepth(child, this.depth);
      else result = yield* this.inChild(at, node, child, own, Math.max(0, levels - 1));
      isSelected ||= result !== undefined;
      slots[node.slot] = isKey(node) ? child : result;
    }
    return isSelected ? new Branch(shown.schema, slots, shown.annotations) : undefined;
  }

  private *inChild(
    parent: Cursor,
    node: DataSchema,
    shown: Child,
    selectors: readonly Selector[],
    levels: number,
  ): Work<Child | undefined> {
    const tested = parent.branch?.get(node);
    if (!(shown instanceof Entries)) {
      const at = new Cursor(node, tested as Instance, parent);
      return yield* this.inInstance(at, shown, selectors, levels);
    }
    const entries = shown;
    const own = new EntrySelectors(selectors.flatMap((each) => byKey(each, tested as Entries)));
    const candidates: Iterable<[EntryKey, Entry]> =
      own.forAny.length > 0 || levels > 0
        ? entries.entries()
        : inListOrder(entries, own.byKey.keys()).map((key) => [key, entries.get(key) as Entry]);
    // Parts of very many entries are cut out again as they are written, rather than kept.
    const isLazy = node.kind === 'list' && entries.size > MOST_KEPT && !selectors.some(isTested);
    const selected = new EntryList(entries.schema);
    for (const [key, entry] of candidates) {
      const data = tested === shown ? entry : (tested as Entries).get(key);
      const at = new Cursor(node, data, parent, key);
      const result = yield* this.inInstance(at, entry, own.of(key), levels);
      if (result !== undefined) selected.add(key, isLazy ? entry : (result as Entry));
      this.tree.refund(FREE_STEPS_PER_ENTRY);
      yield;
    }
    if (!isLazy || selected.size === 0) return selected.unlessEmpty;
    return mapped(selected as Entries<Branch>, (entry, key) => {
      const at = new Cursor(node, entry, parent, key);
      return atOnce(this.inInstance(at, entry, own.of(key), levels)) as Branch;
    });
  }

  private *inInstance(
    at: Cursor,
    shown: Instance,
    selectors: readonly Selector[],
    inherited: number,
  ): Work<Child | undefined> {
    const passing = selectors.filter(({ test }) => test?.(at, this.tree) ?? true);
    const levels = passing.some(({ children }) => !children) ? this.depth : inherited;
    const below =
      passing.length > 1 ? passing.flatMap(({ children = [] }) => children) : passing[0]?.children;
    if (shown instanceof Branch && below && levels < Infinity) {
      return yield* this.inBranch(at, shown, below, levels);
    }
    return levels > 0 ? cutToDepth(shown, levels) : undefined;
  }
}
