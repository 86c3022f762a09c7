import { YangError } from '../error.js';
import { BacktrackingBound } from './backtracking-bound.js';
import { linearMatcher, type Spend } from './linear-matcher.js';
import { nativeMatcher } from './native-matcher.js';
import { parsePattern, type PatternNode } from './parse-pattern.js';

export interface PatternOptions {
  /** Reads `^` and `$` as anchors, as OpenConfig's older modules mean them, and not as literals. */
  readonly anchored?: boolean;
  /** For a pattern that a request brings: all of its work is then counted. */
  readonly spend?: Spend;
}

type Matcher = (text: string) => boolean;

/** The native engine's stack grows with the text. */
const LONGEST_NATIVE_TEXT = 100_000;
const LARGEST_EXPANSION = 200_000;

/** The pattern's size with its counts written out, as the linear engine needs it. */
function expandedSize(node: PatternNode): number {
  if ('parts' in node) return node.parts.reduce((sum, part) => sum + expandedSize(part), 0) || 1;
  if (node.kind !== 'repeat') return 1;
  return expandedSize(node.body) * (node.max === Infinity ? node.min + 1 : node.max || 1);
}

function matcherOf(pattern: PatternNode): Matcher {
  const bound = new BacktrackingBound(pattern);
  const native = nativeMatcher(pattern);
  let linear: Matcher | undefined;
  return (text) =>
    text.length <= LONGEST_NATIVE_TEXT && bound.holdsFor(text.length)
      ? native.test(text)
      : (linear ??= linearMatcher(pattern))(text);
}

/**
 * Turns an XSD regular expression (RFC 7950 9.4.5) into a test of a whole text that never runs
 * long. Throws a YangError if it is not valid.
 */
export function compilePattern(source: string, options: PatternOptions = {}): Matcher {
  const { anchored = false, spend } = options;
  const pattern = parsePattern(source, anchored);
  if (expandedSize(pattern) > LARGEST_EXPANSION) {
    const message = `The pattern's counts expand it to more than ${LARGEST_EXPANSION} characters; use "length" to limit a value's size.`;
    throw new YangError({ tag: 'too-big', message, value: source });
  }
  if (spend) return linearMatcher(pattern, spend);
  // Most of a schema's patterns never see a value.
  let matcher: Matcher | undefined;
  return (text) => (matcher ??= matcherOf(pattern))(text);
}
