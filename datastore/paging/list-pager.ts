// One request for a page of one list: what it must look at, and which entries it comes to.
import type { EntryKey } from '../../yang/data/entry-key.js';
import { findAt } from '../../yang/data/path.js';
import { type Branch, Entries } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import { Cursor } from '../../yang/xpath/cursor.js';
import { positionIn } from '../filters/derived-entries.js';
import { demandBelow, type FilterPlan, fixedPlan, type Selector } from '../filters/filter.js';
import { pathSelectors } from '../filters/path.js';
import { FREE_STEPS_PER_ENTRY } from '../filters/select.js';
import { demandOf } from '../filters/xpath.js';
import type { ListByPosition, ListHints } from '../read/lazy-lists.js';
import type { ReadRequest } from '../read/request.js';
import { choose, type Row } from './choose.js';
import { type Condition, conditionOf } from './condition.js';
import { cursorOf, hasKeys, keyIn, refuseCursor } from './cursors.js';
import type { Marks } from './marks.js';
import { type Order, orderOf } from './order.js';
import { refusePage } from './request.js';
import type { ListTarget } from './target.js';

export interface ChosenPage {
  readonly rows: readonly Row[];
  readonly marks: Marks;
}

const selectorsAlong = ([node, ...rest]: readonly DataSchema[]): Selector[] =>
  node ? [{ node, children: selectorsAlong(rest) }] : [];

const isOnlyConfig = ({ node, children }: Selector): boolean =>
  node.config && (children?.every(isOnlyConfig) ?? !('dataChildren' in node));

export class ListPager {
  private readonly condition?: Condition;
  private readonly order?: Order;
  private readonly cursor?: EntryKey;
  /** How many entries a source has left out on either side of those that it gave. */
  private unread = { before: 0, after: 0 };

  /** Throws if the request cannot be answered, whatever the data. */
  constructor(
    private readonly request: ReadRequest,
    private readonly target: ListTarget,
    private readonly schema: Schema,
  ) {
    const { datastore, content, where, sortBy, locale, cursor, offset } = request;
    const { list } = target;
    const hasState =
      datastore === 'operational' || (datastore === 'running-and-state' && content !== 'config');
    if (where !== undefined) this.condition = conditionOf(where, list, { schema, hasState });
    if (sortBy !== undefined) this.order = orderOf({ sortBy, locale }, list, { schema, hasState });
    else if (locale !== undefined) refusePage('"locale" needs "sort-by".');
    if (!cursor) return;
    if (offset) refusePage('Give "cursor" or "offset", not both.');
    if (list.kind === 'leaf-list') {
      const message = 'A leaf-list takes no "cursor". Use "offset".';
      throw new YangError({ tag: 'operation-not-supported', message });
    }
    this.cursor = keyIn(cursor);
  }

  /** What decides which entries are on the page. Their other state can wait until that is known. */
  get survey(): { readonly plan: FilterPlan; readonly hints: ListHints } {
    const { condition, order, target, request } = this;
    const { path, list, selector } = target;
    const isLocal = (condition?.analysis.reach ?? list) === list;
    // An entry of configuration passes these two by what it holds.
    const isSifted = list.config && (request.content === 'nonconfig' || request.originFilter);
    let own: readonly Selector[] | undefined = [];
    if (isSifted) own = demandBelow([selector]);
    else if (selector.test) own = selector.reads ?? selector.children;
    const children = own && [
      ...own,
      ...selectorsAlong(order?.nodes ?? []),
      ...(condition && list.kind === 'list' ? demandOf(list, condition.analysis) : []),
    ];
    const entry = selector.entry ?? (this.cursor === undefined ? condition?.entry : undefined);
    const chain = pathSelectors(path.slice(0, -1), [{ node: list, entry, children }]);
    const demand = path.length > 1 ? chain : [{ node: list, entry, children }];
    if (condition && !isLocal) {
      const elsewhere = demandOf(this.schema.root, condition.analysis);
      return { plan: fixedPlan([...demand, ...elsewhere], false), hints: {} };
    }
    const isPlain = !condition && !order && !selector.test && !selector.entry;
    const hints: ListHints = {
      // A cursor's entry must be found even if it no longer passes. A position must not shift.
      match: this.cursor !== undefined && hasKeys(list) ? undefined : condition?.match,
      isConfigEnough: !isSifted && children?.every(isOnlyConfig),
      rangeIn: isPlain ? (source) => this.rangeIn(source) : undefined,
    };
    // That a container exists may show only through its state.
    const reads = [...(condition?.analysis.reads ?? [])];
    return { plan: fixedPlan(demand, !reads.some(({ kind }) => kind === 'container')), hints };
  }

  /** `shown` has the entries that can be in the reply, and `tree` all that the user may read. */
  *choose(shown: Branch, tree: AccessibleTree): Work<ChosenPage> {
    const { condition, order, unread } = this;
    const { path, list, selector } = this.target;
    const { direction, offset = 0, limit = Infinity, locale, mayOvershoot } = this.request;
    const isBackwards = direction === 'backwards';
    const [behind, ahead] = isBackwards
      ? [unread.after, unread.before]
      : [unread.before, unread.after];
    const entries = (findAt(shown, path) as Entries | undefined) ?? new Entries(list);
    const parent = tree.at(path.slice(0, -1));
    const tested = parent?.branch?.get(list);
    const cursorAt = ({ key, entry }: Row) => {
      tree.refund(FREE_STEPS_PER_ENTRY);
      return new Cursor(list, tested === entries ? entry : tested?.get(key), parent, key);
    };
    const passes = (row: Row) => {
      if (selector.entry && selector.entry.key !== row.key) return false;
      const at = cursorAt(row);
      return (selector.test?.(at, tree) ?? true) && (condition?.test(at, tree) ?? true);
    };
    const page = yield* choose({
      entries,
      passes: (condition ?? selector.test ?? selector.entry) && passes,
      order: order && { ...order, keyOf: (row) => order.keyOf(cursorAt(row), tree) },
      isBackwards,
      from: yield* this.indexOfCursor(entries),
      offset: Math.max(0, offset - behind),
      limit,
    });
    if (page.overshoots && !mayOvershoot) {
      refusePage(`The list has fewer entries than the offset, ${offset}.`, 'offset-out-of-range');
    }

    const remaining = page.remaining === 'unknown' ? 'unknown' : page.remaining + ahead;
    const nameOf = (row?: Row) =>
      row ? cursorOf(hasKeys(list) ? row.key : unread.before + row.index + 1) : '';
    const hasCursors = list.kind === 'list' && limit < Infinity && (page.previous ?? page.next);
    const cursors = hasCursors && { previous: nameOf(page.previous), next: nameOf(page.next) };
    return { rows: page.rows, marks: { remaining: remaining || undefined, ...cursors, locale } };
  }

  private *indexOfCursor(entries: Entries): Work<number | undefined> {
    const { cursor } = this;
    if (cursor === undefined) return undefined;
    const index = hasKeys(this.target.list)
      ? yield* positionIn(entries, cursor)
      : Number(cursor) - 1 - this.unread.before;
    return Number.isInteger(index) && index >= 0 && index < entries.size ? index : refuseCursor();
  }

  /** The page, and one more entry on either side for the cursors. Undefined: the whole list. */
  private async rangeIn(source: ListByPosition<unknown>): Promise<[number, number] | undefined> {
    const { cursor } = this;
    const { direction, offset = 0, limit = Infinity } = this.request;
    const { size } = source;
    const isBackwards = direction === 'backwards';
    let first = isBackwards ? size - 1 - offset : offset;
    if (cursor !== undefined) {
      const isKeyed = hasKeys(this.target.list);
      if (isKeyed && !source.indexOf) return undefined;
      first =
        (isKeyed ? await source.indexOf?.(String(cursor).split('\0')) : Number(cursor) - 1) ?? -1;
      if (!Number.isInteger(first) || first < 0 || first >= size) return [0, 0];
    }
    const within = (index: number) => Math.min(size, Math.max(0, index));
    const start = within(first - (isBackwards ? limit : 1));
    const end = within(first + 1 + (isBackwards ? 1 : limit));
    this.unread = { before: start, after: size - end };
    return [start, end];
  }
}
