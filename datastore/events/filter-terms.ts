// The filter of a dynamic subscription, which is written in it or named in `/filters`.
import { AnyContent, type Branch, type Entries } from '../../yang/data/tree.js';
import { keyOfValue } from '../../yang/data/entry-key.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Filter } from '../filters/filter.js';
import { subtreeFilter } from '../filters/subtree.js';
import { xpathFilter } from '../filters/xpath.js';
import { valueIn } from '../tree/named-child.js';
import { filterError } from './errors.js';
import { SUBSCRIBED_NOTIFICATIONS } from './notification.js';

/** As it was written: another value means another filter. */
export type FilterSource = AnyContent | string;

/** The list under `/filters` that each kind of reference points into. */
const FILTER_LISTS = {
  'stream-filter-name': 'stream-filter',
  'selection-filter-ref': 'selection-filter',
};

export const hasNamedFilter = (record: Branch): boolean =>
  Object.keys(FILTER_LISTS).some((reference) => valueIn(record, reference) !== undefined);

export function filtersIn(running: Branch): Branch | undefined {
  const node = running.schema.dataChild(SUBSCRIBED_NOTIFICATIONS, 'filters');
  return node && (running.get(node) as Branch | undefined);
}

/** `running` is what the subscriber may read. */
export function filterSourceOf(record: Branch, running: Branch): FilterSource | undefined {
  const writtenIn = (holder: Branch | undefined) =>
    holder?.schema.dataChildren
      .filter(({ name }) => /-(subtree|xpath)-filter$/.test(name))
      .map((node) => holder.get(node) as FilterSource | undefined)
      .find((source) => source !== undefined);
  for (const [reference, list] of Object.entries(FILTER_LISTS)) {
    const name = valueIn<string>(record, reference);
    if (name === undefined) continue;
    const entry = valueIn<Entries<Branch>>(filtersIn(running), list)?.get(keyOfValue(name));
    if (entry) return writtenIn(entry);
    throw filterError(`There is no ${list} "${name}".`);
  }
  return writtenIn(record);
}

export function filterOf(source: FilterSource, schema: Schema): Filter {
  try {
    return source instanceof AnyContent
      ? subtreeFilter(source, schema)
      : xpathFilter(source, schema);
  } catch (error) {
    throw error instanceof YangError ? filterError(error.message) : error;
  }
}
