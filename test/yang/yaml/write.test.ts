import { execFileSync } from 'node:child_process';
import { parse } from 'yaml';
import { expect, it } from 'vitest';
import { yamlOf } from '../../../yang/yaml/write.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { PYTHON, pythonModule } from '../../support/needs.js';
import { model } from './model.js';

const text = [
  ...'NO y On ~ null 1.10 010 0o7 0x1F 1_000 1e3 e3 .inf 12:34:56 2026-01-02 = << - ? *a &a !a %a @a `a [a {a | > a: a:b é 😀'.split(
    ' ',
  ),
  ...[
    '',
    ' a',
    'a ',
    'a: b',
    'a #b',
    '- a',
    "'",
    '"',
    '\\',
    'a\nb\n',
    '\t\r',
    '\x7f\x85\xa0\u2028\ufeff',
  ],
];
const data = {
  'm:c': {
    text,
    small: 10,
    big: '18446744073709551615',
    ratio: '1.1',
    on: false,
    flag: [null],
    either: [5, '6', true, 'no'],
    present: {},
    port: [{ id: 'a', mtu: 1 }, { id: 'b' }],
    any: { 'x:y': [[], [[1, null]], {}, { ['k'.repeat(2000)]: { a: 1e21 } }], '<<': 1.5e-7 },
  },
};
const yaml = model.convert(data, { to: 'yaml' });

it('reads back the same, also in another reader of YAML 1.1 and 1.2', () => {
  expect(model.parse(yaml)).toEqual(data);
  expect(parse(yaml, { version: '1.1' })).toEqual(data);
  expect(parse(yaml, { version: '1.2' })).toEqual(data);
});

describeNeeding([pythonModule('yaml')], 'PyYAML, which Ansible reads with', () => {
  it('reads the same', () => {
    const script = 'import json, sys, yaml; print(json.dumps(yaml.safe_load(sys.stdin.buffer)))';
    const json = execFileSync(PYTHON, ['-c', script], { input: yaml, encoding: 'utf8' });
    expect(JSON.parse(json)).toEqual(data);
  });
});

it('takes JSON that is split anywhere', () => {
  expect(parse([...yamlOf(JSON.stringify(data).split(''))].join(''))).toEqual(data);
});

it('is laid out as people write it', () => {
  expect(model.convert({}, { to: 'yaml' })).toBe('{}\n');
  expect(model.convert({ 'm:c': { port: [{ id: 'eth0', mtu: 9 }] } }, { to: 'yaml' })).toBe(
    'm:c:\n  port:\n    - id: eth0\n      mtu: 9\n',
  );
});
