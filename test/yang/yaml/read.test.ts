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
