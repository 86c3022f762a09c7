import { describe, expect, it } from 'vitest';
import { model } from './model.js';

const read = (members: string) => model.parse(`m:c:\n  ${members}`)['m:c'];

describe('the schema gives a scalar its type', () => {
  const texts = ['NO', '1.10', '010', '1e3', '0x1F', '12:34:56:00:00:01', 'true', '2026-01-02'];
  it.each([
    [`text: [${texts.join(', ')}]`, { text: texts }],
    ['big: 18446744073709551615', { big: '18446744073709551615' }],
    ['small: 010', { small: 10 }],
    ['small: "1500"', { small: 1500 }],
    ['ratio: 1.10', { ratio: '1.1' }],
    ['on: yes', { on: true }],
    ['on: Off', { on: false }],
    ['flag:', { flag: [null] }],
    ['flag: [null]', { flag: [null] }],
    ['present:', { present: {} }],
    ['either: [5, "6", true, no, 010]', { either: [5, '6', true, 'no', '010'] }],
    ['name: !unsafe "{{ x }}"', { name: '{{ x }}' }],
    ['name: |\n    a\n    b\n', { name: 'a\nb\n' }],
    [
      'port: [&a {id: 1, mtu: &n 9, up: on}, {<<: *a, id: 2, up: no}, {id: *n}]',
      { port: [{ id: '1', mtu: 9, up: true }, { id: '2', mtu: 9, up: false }, { id: '9' }] },
    ],
  ])('%s', (yaml, expected) => expect(read(yaml)).toEqual(expected));
});

it('takes braces for YAML if the name says so', () => {
  expect(model.parse('{m:c: {name: 1.0}}', { file: 'a.yml' })).toEqual({ 'm:c': { name: '1.0' } });
});

it('reads a YANG Patch', () => {
  const patch = `ietf-yang-patch:yang-patch:
  patch-id: 1
  edit:
    - {edit-id: 1.0, operation: merge, target: /m:c/name, value: {m:name: 1.10}}`;
  expect(model.applyEdit({}, patch)).toEqual({ 'm:c': { name: '1.10' } });
});

it.each([
  ['# x\nm:c:\n  small: 70000', 3, 3, 'out of range'],
  ['m:c:\n  small: 1.0', 2, 3, '1.0'],
  ['m:c:\n  name: a\n  nmae: b', 3, 3, 'Did you mean'],
  ['m:c:\n  name:', 2, 3, 'not null'],
  ['m:c:\n  port:\n    - id: a\n    - id: a', 4, 7, 'a'],
  ['m:c:\n  port: {id: a}', 2, 3, 'a sequence of mappings'],
  ['m:c:\n  name: a\n  name: b', 3, 3, 'given twice'],
  ['m:c:\n\tname: a', 2, 1, 'Tabs'],
  ['m:c:\n  name: {{ x }}', 2, 10, 'template'],
  ['m:c:\n  name: !vault abc', 2, 16, '!vault'],
  ['m:c:\n  name: *x', 2, 9, 'No anchor'],
  ['m:c: &x\n  any: *x', 2, 8, 'its own anchor'],
  ['m:c:\n---\nm:c:', 3, 1, 'second YAML document'],
  ['---\n# nothing\n', 1, 1, 'is empty'],
  ['m:c:\r  name: a\r  small: x', 3, 3, '"x"'],
  ['m:c:\n  name: a\n   small: 5', 3, 4, 'indented more than line 2'],
  ['m:c:\r\n  name: a\r\n\r\n   small: 5', 4, 4, 'indented more than line 2'],
  ['m:c:\n  name: a\n  - b', 3, 3, 'Indent it'],
  ['m:c:\n   name: a\n  small: 5', 3, 3, 'indent'],
  ['m:c:\n  port:\n  - id: a\n   mtu: 5', 4, 4, 'indent'],
  ['m:c:\n  name: a: b', 2, 9, 'in quotes'],
  ['m:c:\n  name: @a', 2, 9, 'in quotes'],
  ['m:c:\n  name:\u00a0a\n  small: 5', 2, 8, 'U+00A0'],
  ['m:c:\n  small: 5\n  name:\u2003a', 3, 8, 'U+2003'],
  ['m:c:\n\u00a0\u00a0name: a', 2, 1, 'U+00A0'],
  ['m:c:\n  name:a\n  small: 5', 2, 3, 'a colon and a space'],
  ['m:c:\n  small: 5\n  name a', 3, 3, 'a colon and a space'],
  ['```yaml\nm:c:\n  name: a\n```', 1, 1, 'Markdown'],
  ['m:c:\n  name: a\n```', 3, 1, 'Markdown'],
  ['- a', 1, 1, 'YAML mapping'],
])('places the fault in %j', (yaml, line, column, cause) => {
  expect(model.validate(yaml)).toMatchObject([
    { line, column, message: expect.stringContaining(cause) },
  ]);
});

it.each([
  ['sequences', (alias: string) => `[${Array(9).fill(alias).join(', ')}]`],
  ['merges', (alias: string) => `{<<: [${Array(9).fill(alias).join(', ')}]}`],
])('bounds aliases in %s', (_, of) => {
  const levels = Array.from({ length: 20 }, (_, n) => `a${n + 1}: &a${n + 1} ${of(`*a${n}`)}`);
  expect(model.validate(`a0: &a0 {}\n${levels.join('\n')}`)).toMatchObject([{ tag: 'too-big' }]);
});

it('bounds nesting', () => {
  expect(model.validate(`a: ${'['.repeat(300)}${']'.repeat(300)}`)).toMatchObject([
    { tag: 'too-big' },
  ]);
});

it.each(['\r', '\r\n'])('takes %j for a line break', (end) => {
  const lines = ['# site', 'm:c:', '  small: 1 # one', '  name: |', '    a', '    b', ''];
  expect(model.parse(lines.join(end))).toEqual({ 'm:c': { name: 'a\nb\n', small: 1 } });
});

it('does not take a merge key for XML', () => {
  expect(model.parse('<<: {m:c: {name: a}}')).toEqual({ 'm:c': { name: 'a' } });
});

it('keeps a no-break space in a value', () => {
  expect(read('name: |\n    \u00a0a:\u00a0b')).toEqual({ name: '\u00a0a:\u00a0b\n' });
});

it('gives as a string a number in anydata that a float would round', () => {
  const yaml =
    'm:c: {any: {a: [12345678901234567890, 1e999, 0.1234567890123456789, 1.50, 1e21], b: "x:1e999"}}';
  const any = {
    a: ['12345678901234567890', '1e999', '0.1234567890123456789', 1.5, 1e21],
    b: 'x:1e999',
  };
  expect(model.parse(yaml)).toEqual({ 'm:c': { any } });
  expect(model.applyEdit({}, yaml)).toEqual({ 'm:c': { any } });
  expect(JSON.stringify(model.diff({}, yaml))).toContain('12345678901234567890');
});
