import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { rangePattern } from '../../../yang/json-schema/digits.js';
import { Model } from '../../../yang/model.js';
import { schemaOf } from '../../support/schema.js';
import { model as zoo } from '../../support/zoo.js';

const model = new Model(
  schemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m;
  identity b; identity one { base b; }
  typedef word { type string { length 2..3; pattern "[a-z]+"; pattern "x.*" { modifier invert-match; } } }
  container c {
    leaf int { type int8 { range "1..5 | 10"; } }
    leaf big { type uint64; }
    leaf signed { type int64; }
    leaf ratio { type decimal64 { fraction-digits 2; range "-1.5..10"; } }
    leaf word { type word; }
    leaf text { type string; }
    leaf digits { type string { pattern '\\d+'; } }
    leaf name { type string { pattern '\\i\\w*'; pattern '[\\P{L}-[_]].*' { modifier invert-match; } } }
    leaf id { type identityref { base b; } }
    leaf bits { type bits { bit ab; bit one; } }
    leaf blob { type binary; }
    leaf flag { type empty; }
    leaf either { type union { type boolean; type enumeration { enum ab; } } }
    leaf state { config false; type int8; }
    leaf-list few { type int8; max-elements 2; }
    list l { key k; leaf k { type int8; } container np { leaf v { type int8; mandatory true; } } }
    container p { presence p;
      leaf-list some { type int8; min-elements 2; }
      leaf only-if { when "false()"; type int8; mandatory true; }
      choice how { mandatory true;
        leaf a { type int8; }
        case b { leaf b1 { type int8; } leaf b2 { type int8; mandatory true; } }
      }
    }
  }
}`),
);

const compile = (schema: object) => new Ajv({ strictTypes: false }).compile(schema);

const VALUES = [
  ...[0, 1, 6, 10, 1.5, true, null, [null], [], {}, [1, 2], [1, 1], [1, 2, 3]],
  ...['', '1', '+01', '-0', '-1', '1.', '.5', '-1.50', '-1.51', '10.000', '10.01', '0.001'],
  ...[
    '18446744073709551615',
    '18446744073709551616',
    '-9223372036854775808',
    '9223372036854775808',
  ],
  ...['ab', 'xa', 'abcd', 'one', 'm:one', 'm:b', 'one ab', 'YQ==', 'YQ='],
  ...[
    'ab ab',
    'ab one\nab',
    '\0',
    'a\x1b',
    '\uffff',
    '\u{1fffe}',
    'a\tb',
    '٣',
    '𝟗',
    'é𐐀',
    '_a',
    ':a',
    'a-',
  ],
];

it("gives Ajv yangway's own verdicts", () => {
  const accepts = compile(model.jsonSchema());
  const leaves =
    'text digits name int big signed ratio word id bits blob flag either few unknown'.split(' ');
  const cases = [{}, { a: 1 }, { b1: 1 }, { b2: 1 }, { a: 1, b2: 1 }, { b1: 1, b2: 1 }];
  const contents = [
    ...leaves.flatMap((name) => VALUES.map((value) => ({ [name]: value }))),
    ...cases.flatMap((each) => [undefined, [1], [1, 2]].map((some) => ({ p: { ...each, some } }))),
    ...[{ k: 1 }, { np: { v: 1 } }, { k: 1, np: {} }, { k: 1, np: { v: 1 } }].map((e) => ({
      l: [e],
    })),
    { state: 1 },
  ];
  const documents = contents.map((content) => JSON.stringify({ 'm:c': content }));
  const ours = documents.filter((text) => model.validate(text).length === 0);
  expect(documents.filter((text) => accepts(JSON.parse(text)))).toEqual(ours);
  expect(ours.length).toBeGreaterThan(30);
});

it('describes state, fragments and subtrees on request', () => {
  expect(compile(model.jsonSchema({ state: true }))({ 'm:c': { state: 1 } })).toBe(true);
  expect(compile(model.jsonSchema({ partial: true }))({ 'm:c': { p: {} } })).toBe(true);
  const accepts = compile(model.jsonSchema({ subtrees: ['/m:c/int'] }));
  expect([accepts({ 'm:c': { int: 1 } }), accepts({ 'm:c': { big: '1' } })]).toEqual([true, false]);
});

it.each([false, true])('accepts the sample of a model with every kind of node (%#)', (state) => {
  const sample = zoo.parse(zoo.sample({ state }), { type: state ? 'state' : 'config' });
  expect(compile(zoo.jsonSchema({ state }))(sample)).toBe(true);
});

it.each([0, 1, 2, 3])('spells out ranges with %i fraction digits', (digits) => {
  const bounds = [-1000, -101, -7, 0, 1, 10, 99, 250, 1009];
  const numbers = Array.from({ length: 2201 }, (_, index) => index - 1100);
  for (const [min, max] of bounds.flatMap((low, at) =>
    bounds.slice(at).map((high) => [low, high]),
  )) {
    const pattern = new RegExp(rangePattern([{ min: BigInt(min), max: BigInt(max) }], digits), 'u');
    const wrong = numbers.filter((scaled) =>
      [String(scaled / 10 ** digits), (scaled / 10 ** digits).toFixed(digits)].some(
        (text) => pattern.test(text) !== (scaled >= min && scaled <= max),
      ),
    );
    expect(wrong, `${min}..${max}`).toEqual([]);
  }
});

it("has no escape in its patterns that Python's or Go's engine lacks", () => {
  expect(JSON.stringify(model.jsonSchema())).not.toMatch(/\\\\[pPu]/);
});
