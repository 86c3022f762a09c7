import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { YangError } from '../../../yang/error.js';
import { BacktrackingBound } from '../../../yang/patterns/backtracking-bound.js';
import { compilePattern } from '../../../yang/patterns/compile-pattern.js';
import { linearMatcher } from '../../../yang/patterns/linear-matcher.js';
import { nativeMatcher } from '../../../yang/patterns/native-matcher.js';
import { parsePattern } from '../../../yang/patterns/parse-pattern.js';

const raw = String.raw;

describe.each([
  ['native', (tree) => (text) => nativeMatcher(tree).test(text)],
  ['linear', (tree) => linearMatcher(tree)],
])('XSD on the %s engine', (_, matcherOf) => {
  it.each([
    ['ab|cd', ['ab', 'cd'], ['abd', 'xab', 'ab\n', '']],
    ['', [''], ['a']],
    [raw`\d+`, ['42', '٤٢'], ['²', 'a']],
    [raw`\w+`, ['aé9', '+', '€'], ['_', '-', ' ']],
    [raw`\W`, ['_', ' '], ['a']],
    [raw`\s`, [' ', '\t', '\n', '\r'], ['\u00a0', '\f']],
    [raw`[\S]`, ['\u00a0', 'a'], [' ']],
    [raw`\i\c*`, ['_a-1.b', 'x:y', 'é'], ['1a', '-a', 'a b']],
    [raw`\I\C`, ['1 '], ['a ', '11']],
    ['^a$', ['^a$'], ['a']],
    ['.', ['a', '😀', '\u2028'], ['\n', '\r', 'ab']],
    ['[😀-😂]{2}', ['😀😂'], ['😀', '😀😃']],
    [raw`\p{IsBasicLatin}+`, ['abc~'], ['é']],
    [raw`\p{IsGreek}\P{IsGreek}`, ['αa'], ['aα', 'αα']],
    [raw`[\p{IsLatin-1Supplement}\p{IsCyrillic}]`, ['é', 'ж'], ['e']],
    [raw`\p{L}\P{L}`, ['a1', 'é-'], ['aa']],
    ['[a-z-[aeiou]]+', ['xyz'], ['xaz', '-']],
    ['[a-z-[a-m-[c]]]', ['c', 'n'], ['a', 'm']],
    ['[^a-c-[x]]', ['d'], ['a', 'x']],
    [raw`[\w-[\d]]`, ['a'], ['1', '٤']],
    ['[a-[a]]?', [''], ['a']],
    ['[-a][a-][+--]', ['--,', 'aa+'], ['b-+']],
    ['[a-c-e]', ['b', '-', 'e'], ['d']],
    [raw`[\-\[\]^]\/\{\}`, ['-/{}', ']/{}', '^/{}'], ['a/{}']],
    ['a{b}]', ['a{b}]'], ['a']],
    ['a{2,}b{1,2}c{0}', ['aab', 'aaaabb'], ['ab', 'aabbb', 'aabc']],
    [
      'a{1001,2500}',
      [1001, 2500].map((n) => 'a'.repeat(n)),
      [1000, 2501].map((n) => 'a'.repeat(n)),
    ],
    ['(a{40}b){30}', [`${'a'.repeat(40)}b`.repeat(30)], [`${'a'.repeat(40)}b`.repeat(29)]],
  ])('%s', (source, good, bad) => {
    const matches = matcherOf(parsePattern(source, false));
    expect([...good, ...bad].filter((text) => matches(text))).toEqual(good);
  });

  it('reads ^ and $ as anchors on request', () => {
    const matches = matcherOf(parsePattern(raw`^(a|[$^]\$)$|(^b$)`, true));
    expect(['a', 'b', '^$', '^a$', 'ab', 'a\n'].filter((text) => matches(text))).toEqual([
      'a',
      'b',
      '^$',
    ]);
  });
});

it.each([
  ['(a', 'character 1: this "(" is not closed'],
  ['a)', 'character 2: this ")" closes no group'],
  ['x[a', 'character 2: this "[" is not closed'],
  ['[]', 'is empty'],
  ['*a', 'nothing to repeat'],
  ['a+?', 'no lazy quantifiers'],
  ['(?:a)', 'nothing to repeat'],
  ['a{3,2}', 'wrong order'],
  ['[z-a]', 'wrong order'],
  [raw`[a-\d]`, 'must end in a single character'],
  [raw`\b`, raw`no escape "\b"`],
  [raw`(a)\1`, raw`no escape "\1"`],
  [raw`\p{IsKlingon}`, '"IsKlingon" is not a Unicode category or block'],
  ['a\\', 'ends too soon'],
  ['('.repeat(200), 'nests deeper than 100'],
  ['a{99999999999}', 'too large'],
  ['((a{100}){100}){100}', 'expand it to more than 200000'],
])('refuses %s', (source, message) => {
  expect(() => compilePattern(source)).toThrow(YangError);
  expect(() => compilePattern(source)).toThrow(message);
});

describe('the choice of engine', () => {
  const isSafe = (source: string, length: number) =>
    new BacktrackingBound(parsePattern(source, false)).holdsFor(length);

  it.each([
    '[0-9a-fA-F]{2}(:[0-9a-fA-F]{2}){5}',
    raw`(([0-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-5])\.){3}[0-9]+(%[\p{N}\p{L}]+)?`,
    '([^:]+:)*[^:]+',
    '.|..|[^xX].*|.[^mM].*|..[^lL].*',
  ])('trusts backtracking with %s at any length', (source) => {
    expect(isSafe(source, Infinity)).toBe(true);
  });

  it('trusts it with a quadratic pattern for short texts', () => {
    expect(isSafe(raw`.*\..*`, 64)).toBe(true);
    expect(isSafe(raw`.*\..*`, 1000)).toBe(false);
  });

  it.each([
    ['(a+)+b', 'a'],
    ['(a|a)*b', 'a'],
    ['(a|aa)+b', 'a'],
    ['(a*)*b', 'a'],
    ['(a?){40}a{40}b', 'a'],
    [raw`(\w+\s?)+b`, 'é'],
    ['([é-ë]|[ê-ï])+b', 'ê'],
    ['(.*a){12}b', 'a'],
    [`${'(|)'.repeat(40)}b`, 'a'],
  ])('finishes %s, which would backtrack for ever', (source, character) => {
    expect(isSafe(source, 20)).toBe(false);
    expect(compilePattern(source)(character.repeat(5000))).toBe(false);
  });

  it.each([
    ['.{0,150000}', 150_000],
    ['(.{0,1000}){0,150}', 150_000],
    ['(é?){0,120000}', 120_000],
    ['é{110000,120000}', 120_000],
  ])('counts %s exactly', (source, most) => {
    const matches = compilePattern(source);
    expect([most, most + 1].map((length) => matches('é'.repeat(length)))).toEqual([true, false]);
  });

  it('follows one path through a count that can start anywhere', () => {
    expect(compilePattern('.*a.{0,150000}b')('a'.repeat(120_000))).toBe(false);
  });

  it('refuses a match that would take too many steps, and goes on', () => {
    const matches = compilePattern('.*a.{50000}');
    expect(() => matches('a'.repeat(120_000))).toThrow('limit of 30000000 steps');
    expect(matches(`a${'b'.repeat(50_000)}`)).toBe(true);
  });

  it('matches a text too long for the native stack', () => {
    expect(compilePattern('(a|b)*')('ab'.repeat(200_000))).toBe(true);
  });
});

it('gives the same verdicts on both engines, or a YangError', () => {
  const pieces = [
    'a',
    'b',
    'é',
    '.',
    '|',
    '(',
    ')',
    '(a|b)',
    '*',
    '+',
    '?',
    '{2}',
    '{0,2}',
    '{1,3}',
    '[',
    ']',
  ];
  const source = fc.string({ unit: fc.constantFrom(...pieces, '[^a]', '-', '[a-é-[b]]', raw`\w`) });
  const text = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '-'), maxLength: 4 });
  let valid = 0;
  const agree = fc.property(source, fc.array(text, { minLength: 8 }), (pattern, texts) => {
    try {
      const tree = parsePattern(pattern, false);
      const [native, linear, chosen] = [
        nativeMatcher(tree),
        linearMatcher(tree),
        compilePattern(pattern),
      ];
      const verdicts = texts.map((each) => native.test(each));
      expect(texts.map(linear)).toEqual(verdicts);
      expect(texts.map(chosen)).toEqual(verdicts);
      valid++;
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
    }
  });
  fc.assert(agree, { seed: 7950, numRuns: 1500 });
  expect(valid).toBeGreaterThan(400);
});
