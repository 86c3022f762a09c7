import { loadRe2js } from '#load-re2js';
import { LAST_ASCII, LAST_CODE_POINT, type Range, rangesOf } from './character-set.js';
import type { PatternNode, Repeat } from './parse-pattern.js';

/** RE2 refuses a count above this, and nested counts whose product is. */
const LARGEST_COUNT = 1000;
const NO_CHARACTER = '[^\\x{0}-\\x{10ffff}]';
const BEYOND_ASCII = /[\u0080-\uffff]/;

interface Translation {
  readonly source: string;
  /** The largest product of nested counts in it. */
  readonly count: number;
}

const rangeSource = (range: Range) => range.map((code) => `\\x{${code.toString(16)}}`).join('-');

/** Writes a count that RE2 would refuse as a row of smaller ones. */
function translateRepeat({ min, max }: Repeat, body: Translation): Translation {
  const step = Math.floor(LARGEST_COUNT / body.count);
  const bounded = max === Infinity ? min : max;
  let source = '';
  for (let done = 0; done < bounded; done += step) {
    const most = Math.min(step, bounded - done);
    source += `(?:${body.source}){${Math.min(most, Math.max(0, min - done))},${most}}`;
  }
  if (max === Infinity) source += `(?:${body.source})*`;
  return { source, count: body.count * Math.max(1, Math.min(step, bounded)) };
}

function translate(node: PatternNode, limit: number): Translation {
  switch (node.kind) {
    case 'set': {
      const ranges = rangesOf(node.set, limit).map(rangeSource).join('');
      return { source: ranges ? `[${ranges}]` : NO_CHARACTER, count: 1 };
    }
    case 'anchor':
      return { source: node.symbol, count: 1 };
    case 'repeat':
      return translateRepeat(node, translate(node.body, limit));
    default: {
      const parts = node.parts.map((part) => translate(part, limit));
      const joined = parts.map(({ source }) => source).join(node.kind === 'choice' ? '|' : '');
      return {
        source: `(?:${joined})`,
        count: parts.reduce((largest, { count }) => Math.max(largest, count), 1),
      };
    }
  }
}

/** Matches in time linear in the text, whatever the pattern. */
export function linearMatcher(pattern: PatternNode): (text: string) => boolean {
  const compile = (limit: number) => loadRe2js().RE2JS.compile(translate(pattern, limit).source);
  // Spelling out Unicode's categories is slow, and ASCII text does not need it.
  let forAscii: ReturnType<typeof compile> | undefined;
  let forUnicode: ReturnType<typeof compile> | undefined;
  return (text) =>
    BEYOND_ASCII.test(text)
      ? (forUnicode ??= compile(LAST_CODE_POINT)).testExact(text)
      : (forAscii ??= compile(LAST_ASCII)).testExact(text);
}
