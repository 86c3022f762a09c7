// The `sort-by` and `locale` parameters, bound to their list.
import type { EntryKey } from '../../yang/data/entry-key.js';
import type { RepeatedSchema } from '../../yang/data/tree.js';
import { memberName } from '../../yang/json/objects.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../yang/suggest.js';
import { splitName } from '../../yang/syntax/statement.js';
import { textOf } from '../../yang/types/value.js';
import type { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import type { Cursor } from '../../yang/xpath/cursor.js';
import { actualType } from '../../yang/xpath/typed-value.js';
import { refusePage } from './request.js';

/** Numbers come before text, and a missing value comes last. */
export type SortKey = Numeric | string | undefined;

interface Numeric {
  readonly rounded: number;
  readonly text: string;
}

export interface Order {
  /** From an entry down to the leaf. Empty for a leaf-list. */
  readonly nodes: readonly DataSchema[];
  keyOf(entry: Cursor, tree: AccessibleTree): SortKey;
  compare(a: SortKey, b: SortKey): number;
  /** With a locale, entries of equal value follow their keys in that locale. */
  compareKeys(a: EntryKey, b: EntryKey): number;
}

export function orderOf(
  { sortBy, locale }: { readonly sortBy: string; readonly locale?: string },
  list: RepeatedSchema,
  { schema, hasState }: { readonly schema: Schema; readonly hasState: boolean },
): Order {
  const nodes = nodesTo(sortBy, list);
  if (!hasState && nodes.some(({ config }) => !config)) {
    refusePage(`"sort-by" names "${sortBy}", which is state. This read has none.`);
  }
  if (locale !== undefined && list.orderedByUser) {
    refusePage(`"${list.name}" is ordered by the user, so it takes no "locale".`);
  }
  const compareText = locale === undefined ? compareUnits : collatorFor(locale);
  return {
    nodes,
    compareKeys(a, b) {
      if (compareText === compareUnits || typeof a !== 'string' || typeof b !== 'string') return 0;
      // A collator ignores the NUL that parts the keys.
      return compareText(a.replaceAll('\0', '\t'), b.replaceAll('\0', '\t'));
    },
    keyOf(entry, tree) {
      const leaf = nodes.reduce<Cursor | undefined>(
        (at, node) => at && tree.child(at, node),
        entry,
      );
      if (leaf?.value === undefined) return undefined;
      const text = textOf(leaf.value);
      return isNumeric(leaf, schema) ? { rounded: Number(text), text } : text;
    },
    compare(a, b) {
      if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
      if (typeof a === 'object' && typeof b === 'object') return compareNumbers(a, b);
      return rankOf(a) - rankOf(b);
    },
  };
}

function nodesTo(sortBy: string, list: RepeatedSchema): DataSchema[] {
  const refuse: (reason: string) => never = (reason) =>
    refusePage(`"${sortBy}" is not a valid "sort-by" value: ${reason}`);
  if (list.kind === 'leaf-list')
    return sortBy === '.' ? [] : refuse('a leaf-list is sorted by ".".');
  let at: DataSchema = list;
  const nodes: DataSchema[] = [];
  for (const written of sortBy.split('/')) {
    const { prefix, name } = splitName(written);
    const children: readonly DataSchema[] = 'dataChildren' in at ? at.dataChildren : [];
    const module: string = prefix ?? at.module.name;
    const namesakes = children.filter((node) => node.name === name);
    const node =
      namesakes.find((each) => each.module.name === module) ??
      namesakes.find((each) => prefix === undefined || prefix === each.module.prefix);
    if (!node) {
      const meant = closestName(name, children.map(memberName));
      refuse(`there is no "${written}" in "${at.name}".${didYouMean(meant)}`);
    }
    if (node.kind === 'list' || node.kind === 'leaf-list')
      refuse(`an entry can have many "${name}".`);
    nodes.push((at = node));
  }
  return at.kind === 'leaf' ? nodes : refuse(`"${at.name}" is not a leaf.`);
}

/** Takes POSIX's spelling, `sv_SE.UTF-8`, and RFC 5646's, in which `-u-kn` puts sw-2 before sw-10. */
function collatorFor(locale: string): (a: string, b: string) => number {
  const tag = locale.replace(/\.utf-?8$/i, '').replaceAll('_', '-');
  if (tag === 'C' || tag === 'POSIX') return compareUnits;
  try {
    const [known] = Intl.Collator.supportedLocalesOf(tag);
    if (known) return new Intl.Collator(known).compare;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const message = `There is no locale "${locale}". Name one such as en_US, sv_SE or en-u-kn.`;
  return refusePage(message, 'locale-unavailable');
}

const compareUnits = <T extends string | bigint>(a: T, b: T) => (a < b ? -1 : Number(a > b));

const rankOf = (key: SortKey) => (key === undefined ? 2 : Number(typeof key === 'string'));

function isNumeric(leaf: Cursor, schema: Schema): boolean {
  if (typeof leaf.value !== 'string') return typeof leaf.value === 'number';
  const kind = actualType(leaf, schema)?.kind;
  return kind === 'int64' || kind === 'uint64' || kind === 'decimal64';
}

/** 64-bit values that differ can round to the same number. */
function compareNumbers(a: Numeric, b: Numeric): number {
  if (a.rounded !== b.rounded) return a.rounded - b.rounded;
  return a.text === b.text ? 0 : compareUnits(exactly(a), exactly(b));
}

const MOST_FRACTION_DIGITS = 18;

function exactly({ text }: Numeric): bigint {
  const [whole = '', fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(MOST_FRACTION_DIGITS, '0'));
}
