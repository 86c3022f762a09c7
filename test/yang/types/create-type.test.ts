import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { textOf } from '../../../yang/types/value.js';
import { PROJECT } from '../../support/needs.js';
import { LEXICAL_CASES } from './lexical-cases.js';
import { typedLeaf } from './typed-leaf.js';

const refused = expect.objectContaining({ message: expect.any(String) });

it.each(LEXICAL_CASES)('reads $type', ({ type, good, bad }) => {
  const { xml, json, format } = typedLeaf(type);
  for (const [text, value] of Object.entries(good)) {
    expect(xml(text), text).toBe(value);
    expect(json(value), text).toBe(value);
    expect(format(value)).toBe(textOf(value));
  }
  for (const text of bad) expect(xml(text), text).toEqual(refused);
});

it.each([
  ['yang:mac-address', '00:0A:5E:00:53:FF', '00:0a:5e:00:53:ff'],
  ['yang:phys-address', '0A', '0a'],
  ['yang:hex-string', 'AB:CD', 'ab:cd'],
  ['yang:uuid', 'F81D4FAE-7DEC-11D0-A765-00A0C91E6BF6', 'f81d4fae-7dec-11d0-a765-00a0c91e6bf6'],
  ['inet:host', 'WWW.Example.COM', 'www.example.com'],
  ['yang:date-and-time', '1990-12-31T15:59:60-08:00', '1990-12-31T23:59:60+00:00'],
  ['yang:date-and-time', '2024-01-01T00:00:00-00:00', '2024-01-01T00:00:00-00:00'],
  ['yang:date-and-time', '9999-12-31T23:59:59-01:00', '9999-12-31T23:59:59-01:00'],
  ['binary', 'YR==', 'YQ=='],
  ['binary', '\n  YWJj\n  ZA==\n', 'YWJjZA=='],
  ['enumeration { enum up; }', '\n up\t', 'up'],
  ['boolean', ' true ', true],
  ['empty', '\n', null],
  // The canonical form would break the derived type's own pattern.
  ["yang:mac-address { pattern '[0-9A-F:]*'; }", '00:0A:5E:00:53:FF', '00:0A:5E:00:53:FF'],
])('stores the %s %j as %j', (type, text, value) => {
  expect(typedLeaf(type).xml(text)).toBe(value);
});

it('takes hexadecimal and octal integers only in a module', () => {
  const { yang, xml, text } = typedLeaf('int32');
  expect(['0xf00F', '-0xf', '052', '0', '08'].map(yang)).toEqual([0xf00f, -15, 42, 0, refused]);
  expect(xml('052')).toBe(52);
  expect(text(' 52')).toEqual(refused);
});

describe('JSON', () => {
  it('picks the member of a union by its kind of value (RFC 7951 6.10)', () => {
    const { json } = typedLeaf('union { type uint16; type string; }');
    expect([1, '1', 13.5, true, null].map(json)).toEqual([1, '1', refused, refused, refused]);
  });

  it.each([
    [
      'uint64',
      5,
      '5 is not a JSON string: expected a uint64 value in quotes (RFC 7951 6). Write "5".',
    ],
    [
      'decimal64 { fraction-digits 1; }',
      1.5,
      '1.5 is not a JSON string: expected a decimal64 value in quotes (RFC 7951 6). Write "1.5".',
    ],
    [
      'int64',
      2 ** 60,
      expect.stringMatching(/expected an int64 value in quotes \(RFC 7951 6\)\.$/),
    ],
    [
      'uint8',
      '5',
      '"5" is not a JSON number: expected an integer in 0..255. Write it without quotes (RFC 7951 6.1).',
    ],
    ['union { type boolean; type int64; }', 5, expect.stringContaining('Write "5".')],
    ['uint8', 1.5, '1.5 is not a uint8: expected an integer in 0..255.'],
    [
      'boolean',
      'true',
      '"true" is not a boolean: expected true or false. Write it without quotes (RFC 7951 6.3).',
    ],
    ['empty', '', '"" is not allowed in a leaf of type empty: expected [null].'],
    [
      'enumeration { enum 1; }',
      1,
      '1 is not in the enumeration: expected one of 1. Did you mean "1"?',
    ],
  ])('says how to mend a %s given as %j', (type, input, message) => {
    expect(typedLeaf(type).json(input)).toMatchObject({ message });
  });
});

describe('a refusal', () => {
  it.each([
    ['inet:dscp', '64', '"64" is out of range for dscp: expected an integer in 0..63.'],
    [
      'decimal64 { fraction-digits 2; }',
      '0.001',
      '"0.001" is not a decimal64: expected a decimal number in steps of 0.01.',
    ],
    ['string { length 1..max; }', '', '"" has 0 characters: expected a length of 1..max.'],
    [
      'string',
      'a\0',
      '"a\\u0000" contains U+0000: expected no control characters, surrogates or noncharacters (RFC 7950 9.4).',
    ],
    ['string', '\ud800', expect.stringContaining('contains U+D800')],
    ['string', '\u{1ffff}', expect.stringContaining('contains U+1FFFF')],
    [
      'yang:mac-address',
      '00-11',
      `"00-11" is not a mac-address: expected text that matches the pattern '[0-9a-fA-F]{2}(:[0-9a-fA-F]{2}){5}'.`,
    ],
    [
      'inet:ipv4-address',
      ' 10.0.0.1',
      expect.stringMatching(/^" 10.0.0.1" is not an ipv4-address: .*White space .* remove it\.$/),
    ],
    [
      'inet:ip-address',
      '10.0.0',
      '"10.0.0" is not an ip-address: expected an ipv4-address, or an ipv6-address.',
    ],
    [
      'yang:date-and-time',
      '2023-02-29T00:00:00Z',
      expect.stringContaining('a day, time and offset that exist'),
    ],
    [
      'yang:date-and-time',
      '2023-01-01T24:00:00Z',
      expect.stringContaining('a day, time and offset that exist'),
    ],
    [
      'inet:ip-version',
      'IPv4',
      '"IPv4" is not an ip-version: expected one of unknown, ipv4, ipv6. Did you mean "ipv4"?',
    ],
    ['inet:ip-version', '2', expect.stringContaining('Did you mean "ipv6"?')],
    [
      'bits { bit read; bit write; }',
      'read wirte',
      expect.stringMatching(/unknown bit "wirte".* Did you mean "write"\?$/),
    ],
    [
      'union { type uint8; type enumeration { enum auto; } }',
      'atuo',
      '"atuo" fits no member of the union: expected an integer in 0..255, or one of auto. Did you mean "auto"?',
    ],
  ])('of the %s %j names the cause', (type, text, message) => {
    expect(typedLeaf(type).xml(text)).toMatchObject({ message });
  });

  it.each([
    ['uint8 { range 1..9 { OWN } }', '10'],
    ['string { length 1 { OWN } }', '10'],
    ['string { pattern a { OWN } }', '10'],
    ['binary { length 1 { OWN } }', 'YWJj'],
    ['union { type boolean; type uint8 { range 1..9 { OWN } } }', '10'],
  ])("of %s carries the model's own words", (type, text) => {
    const { xml } = typedLeaf(
      type.replace('OWN', 'error-message "Too much."; error-app-tag much;'),
    );
    expect(xml(text)).toMatchObject({
      message: expect.stringMatching(`^Too much\\. \\("${text}"`),
      appTag: 'much',
      modelMessage: 'Too much.',
    });
  });

  it('quotes only the start of a huge value', () => {
    expect(JSON.stringify(typedLeaf('int64').xml('9'.repeat(5_000_000))).length).toBeLessThan(400);
  });
});

it('gives a leafref the values of its target, also in a union', () => {
  const { xml } = typedLeaf(
    'union { type leafref { path /t; } type boolean; }',
    'leaf t { type inet:ipv6-address; }',
  );
  expect(['0::A', 'true', 'x'].map(xml)).toEqual(['::a', true, refused]);
});

it('keeps no document alive through a value', () => {
  const script = `
    import { createType } from './yang/types/create-type.ts';
    const type = createType({ kind: 'string', typedefs: [], patterns: [] });
    const valueIn = (document) => type.parse(document.slice(5, 45), { encoding: 'xml' });
    const values = Array.from({ length: 20 }, (_, n) => valueIn(String(n).padEnd(5e6, n)));
    gc();
    console.log(process.memoryUsage().heapUsed, values.length);`;
  const flags = ['--expose-gc', '--import=tsx', '--input-type=module', '-e', script];
  const heapUsed = parseInt(
    execFileSync(process.execPath, flags, { cwd: PROJECT, encoding: 'utf8' }),
  );
  expect(heapUsed).toBeLessThan(40e6);
});
