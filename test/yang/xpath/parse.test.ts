import { expect, it } from 'vitest';
import { MAX_XPATH_DEPTH, parseXPath } from '../../../yang/xpath/parse.js';

const parse = (text: string) => parseXPath(text, (prefix) => (prefix === 'p' ? 'm' : undefined));

it.each([
  ['a//b', 'child::a/descendant-or-self::node()/child::b'],
  ['../.', 'parent::node()/self::node()'],
  ['@a', 'attribute::a'],
  ['1 + 2 * 3', '1 + (2 * 3)'],
  ['1 - 2 - 3', '(1 - 2) - 3'],
  ['a or b and c = d < e', 'a or (b and (c = (d < e)))'],
  ['-a | b', '-(a | b)'],
  ['div div div', '(child::div) div (child::div)'],
  ['* * *', '(child::*) * (child::*)'],
  ['a-b - c', '(child::a-b) - (c)'],
  ['text', 'child::text'],
])('reads %s as %s', (text, spelledOut) => {
  expect(parse(text)).toEqual(parse(spelledOut));
});

it('resolves prefixes', () => {
  expect(parse('/p:a')).toMatchObject({ steps: [{ test: { module: 'm', name: 'a' } }] });
});

it.each([
  ['', 'character 1: expected a node name or a value, found the end'],
  ['a[1', 'character 4: expected "]", found the end'],
  ['a b', 'character 3: expected an operator or the end, found "b"'],
  ['"a', 'the literal is not closed'],
  ['q:a', 'the prefix "q" is not defined'],
  ['up::a', '"up" is not an axis'],
  ['size(a)', 'there is no function "size"'],
  ['substring(a)', 'substring() takes 2 or 3 arguments, not 1'],
  ['$a', 'no variables are defined'],
])('refuses %j', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

it.each(['(', '-', 'a[', 'not(', '1+', 'a/'])('refuses %j repeated without end', (part) => {
  expect(() => parse(part.repeat(100_000))).toThrow(`more than ${MAX_XPATH_DEPTH}`);
});
