import { describe, expect, it } from 'vitest';
import { loadWithShipped } from '../../../yang/files/load-with-shipped.js';
import { Model } from '../../../yang/model.js';
import { sampleOf } from '../../../yang/sample/sample.js';
import { schemaOf } from '../../support/schema.js';

const schemaWith = (body: string) =>
  schemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m; ${body} }`);

describe('a sample is valid, and has its subject', () => {
  it.each([
    [
      'patterns and lengths',
      'leaf x { type string { pattern "[A-F]{2}-[0-9]+"; pattern ".*0" { modifier invert-match; } length 9; } }',
    ],
    ['a decimal range', 'leaf x { type decimal64 { fraction-digits 2; range "-0.5..-0.25"; } }'],
    ['binary', 'leaf x { type binary { length 16; } }'],
    [
      'a reference out of the subtree',
      'list l { key k; leaf k { type string; } leaf v { type int8; mandatory true; } } leaf x { type leafref { path "/l/k"; } }',
    ],
    [
      'several references',
      'list l { key k; leaf k { type uint8; } } leaf-list x { min-elements 3; type leafref { path "/l/k"; } }',
    ],
    [
      'unique entries',
      'list x { key k; unique u; min-elements 3; leaf k { type string; } leaf u { type uint8; default 7; } }',
    ],
    [
      'a when on an identity',
      'identity b; identity one { base b; } identity two { base b; } leaf t { type identityref { base b; } } leaf x { when "derived-from-or-self(../t, \'m:two\')"; type empty; }',
    ],
    [
      'a conjunction',
      'leaf a { type string; } leaf b { type uint8; } leaf x { when "../a = \'on\' and ../b = 40"; type empty; }',
    ],
    [
      'a must between leaves',
      'container x { must "low < high"; leaf low { type uint8; mandatory true; } leaf high { type uint8; mandatory true; } }',
    ],
    [
      'a second case',
      'choice c { mandatory true; leaf a { type empty; } case b { leaf x { type empty; } leaf y { type int8; mandatory true; } } }',
    ],
    [
      'a mandatory choice beside it',
      'choice c { mandatory true; container a { leaf b { type empty; } } } leaf x { type empty; }',
    ],
    [
      'a child that cannot be',
      'container x { leaf a { type empty; } container b { presence p; leaf c { must "false()"; mandatory true; type empty; } } }',
    ],
  ])('with %s', (_, body) => {
    const model = new Model(schemaWith(body));
    for (const to of ['json', 'xml', 'yaml'] as const) {
      expect(model.parse(model.sample({ subtree: '/m:x', to }))).toHaveProperty(['m:x']);
    }
  });
});

it('holds every node, or only the mandatory ones', () => {
  const model = new Model(
    schemaWith(
      'container c { leaf a { type int8; mandatory true; } leaf b { type boolean; } leaf s { config false; type int8; } }',
    ),
  );
  const content = (options: object) => JSON.parse(model.sample(options))['m:c'];
  expect(content({})).toEqual({ a: 1, b: true });
  expect(content({ minimal: true })).toEqual({ a: 1 });
  expect(content({ state: true })).toEqual({ a: 1, b: true, s: 1 });
});

it.each([
  ['/m:l/go', 'rpc', { 'm:l': [{ k: 'k', go: { i: 1 } }] }],
  ['/m:l/go/output', 'reply', { 'm:l': [{ k: 'k', go: { o: 1 } }] }],
  ['/m:n', 'notification', { 'm:n': { e: 1 } }],
] as const)('makes the message of %s', (subtree, type, expected) => {
  const model = new Model(
    schemaWith(
      'list l { key k; leaf k { type string; } action go { input { leaf i { type int8; } } output { leaf o { type int8; } } } } notification n { leaf e { type int8; } }',
    ),
  );
  expect(model.parse(model.sample({ subtree }), { type })).toEqual(expected);
});

it('says what it could not mend', () => {
  const schema = schemaWith('leaf x { type int8; must "false()"; }');
  expect(sampleOf(schema, { subtree: '/m:x' }).faults).toMatchObject([
    { appTag: 'must-violation' },
  ]);
});

it('is valid for the shipped modules', () => {
  const model = new Model(loadWithShipped({}));
  const sample = model.parse(model.sample({ subtree: '/ietf-interfaces:interfaces' }));
  expect(sample).toHaveProperty(['ietf-interfaces:interfaces', 'interface', 0, 'ietf-ip:ipv4']);
});

const pair = (must: string) =>
  `leaf a { type uint8; mandatory true; must "${must}"; } leaf b { type uint8; mandatory true; }`;

it.each([
  'list l { key k; unique u; min-elements 2; leaf k { type string; } leaf u { type uint8; default 1; } }',
  'list l { key k; unique "c/u v"; min-elements 3; leaf k { type string; } container c { leaf u { type uint8; default 1; } } leaf v { type boolean; default true; } }',
  ...[
    '. > ../b + 7',
    '. < ../b - 7',
    '. + ../b = 100',
    '. > ../b * 3 + 20',
    '. * 4 = ../b + 99',
  ].map(pair),
  'leaf a { type string; mandatory true; must "string-length(.) > 10"; }',
])('finds a minimal sample of %s', (body) => {
  expect(sampleOf(schemaWith(body), { minimal: true }).faults).toEqual([]);
});
