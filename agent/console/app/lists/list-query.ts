// What the user asks of a list, as the parameters of draft-ietf-netconf-list-pagination.
import { memberName } from '../../../../yang/json/objects.js';
import type { DataSchema } from '../../../../yang/schema/schema.js';
import { type ValueSchema, valueType } from '../../../../yang/types/describe.js';
import type { Sort } from '../widgets/sort-header.js';

export const TESTS = [
  'is',
  'is not',
  'contains',
  'is above',
  'is below',
  'is set',
  'is not set',
] as const;

/** A leaf below an entry, or the entry of a leaf-list. */
export interface Operand {
  readonly path: string;
  readonly title: string;
  readonly node: ValueSchema;
}

export interface Filter {
  readonly operand: Operand;
  readonly test: (typeof TESTS)[number];
  readonly text: string;
}

export interface ListQuery {
  readonly search: string;
  readonly filters: readonly Filter[];
  readonly sort?: Sort;
  readonly offset: number;
}

export const WHOLE_LIST: ListQuery = { search: '', filters: [], offset: 0 };

export const operandOf = (nodes: readonly DataSchema[]): Operand => ({
  path: nodes.map(memberName).join('/'),
  title: nodes.map(({ name }) => name).join('/'),
  node: nodes.at(-1) as ValueSchema,
});

/** XPath has no escapes, so a text with both kinds of quote is put together. */
function literal(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  return `concat('${text.replaceAll("'", `',"'",'`)}')`;
}

/** Whatever the case. Only the letters that are looked for need to be folded. */
function contains(expression: string, text: string): string {
  const wanted = text.toLowerCase();
  const letters = [...new Set(wanted)].filter((letter) => {
    const capital = letter.toUpperCase();
    return capital !== letter && capital.length === letter.length;
  });
  const [from, to] = [letters.join('').toUpperCase(), letters.join('')];
  const folded = to ? `translate(${expression},'${from}','${to}')` : expression;
  return `contains(${folded},${literal(wanted)})`;
}

function conditionOf({ operand: { path, node }, test, text }: Filter): string {
  const equals =
    valueType(node.type).kind === 'identityref'
      ? `derived-from-or-self(${path},${literal(text)})`
      : `${path}=${literal(text)}`;
  return {
    is: equals,
    'is not': `not(${equals})`,
    contains: contains(path, text),
    'is above': `${path}>${literal(text)}`,
    'is below': `${path}<${literal(text)}`,
    'is set': `boolean(${path})`,
    'is not set': `not(${path})`,
  }[test];
}

/** A search for "12" must not find every row whose counter happens to have those digits. */
const isSearched = ({ node }: Operand) =>
  !node.type.typedefs.some((name) => /counter|gauge|date-and-time/.test(name));

const wordsOf = (search: string) => search.split(/\s+/).filter(Boolean);

/** The agent's default limit on XPath, with some to spare, and about what each part costs. */
const STEPS = { perEntry: 100, inAll: 4_000_000, ofCondition: 15, ofLeaf: 7 };

/** The leaves that a search of `total` entries can afford, if not all: keys, and then text. */
export function affordable(query: ListQuery, operands: readonly Operand[], total: number) {
  const words = wordsOf(query.search).length;
  const steps =
    STEPS.perEntry + STEPS.inAll / total - STEPS.ofCondition * (words + query.filters.length);
  const most = Math.max(1, Math.floor(steps / (STEPS.ofLeaf * words)));
  const searched = operands.filter(isSearched);
  if (words === 0 || searched.length <= most) return undefined;
  const rank = ({ node }: Operand) =>
    node.kind === 'leaf' && node.isKey ? 0 : /string|union/.test(valueType(node.type).kind) ? 1 : 2;
  return searched.sort((a, b) => rank(a) - rank(b)).slice(0, most);
}

/** Empty for the whole list. An entry must have each word of the search in some leaf. */
export function whereOf({ search, filters }: ListQuery, operands: readonly Operand[]): string {
  const paths = operands.filter(isSearched).map(({ path }) => path);
  const text = `concat(${[...paths, "''"].join(",' ',")},'')`;
  const words = wordsOf(search);
  return [...filters.map(conditionOf), ...words.map((word) => contains(text, word))].join(' and ');
}
