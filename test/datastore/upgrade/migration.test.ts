import { describe, expect, it } from 'vitest';
import { migrate, type MigrationFunction } from '../../../datastore/upgrade/migration.js';
import { type MigrationStep, parseSteps } from '../../../datastore/upgrade/steps.js';
import { atOnce } from '../../../yang/work.js';
import { schemaOf } from '../../support/schema.js';
import { migrationOf } from './opening.js';

const schema = schemaOf(`module m { namespace "urn:m"; prefix m; container c {
  container on { presence ""; leaf a { type string; } } container plain { leaf a { type string; } }
  choice how { case one { leaf x { type string; } leaf y { type string; } } leaf z { type string; } } } }`);

const run = (step: MigrationStep, document: Record<string, unknown>) =>
  atOnce(migrate(structuredClone(document), migrationOf([step]), schema));

it.each<[string, MigrationStep, object, object]>([
  ['moves a leaf into itself', { move: '/m:c/a', to: '/m:c/a/v' }, { a: 1 }, { a: { v: 1 } }],
  ['moves a leaf over its parent', { move: '/m:c/a/v', to: '/m:c/a' }, { a: { v: 1 } }, { a: 1 }],
  ['moves a leaf into another module', { rename: '/m:c/a', to: 'n:a' }, { a: 1 }, { 'n:a': 1 }],
  [
    'copies a leaf into each entry',
    { move: '/m:c/a', to: '/m:c/l/a' },
    { a: 1, l: [{ k: 1 }, { k: 2 }] },
    {
      l: [
        { k: 1, a: 1 },
        { k: 2, a: 1 },
      ],
    },
  ],
  [
    'lifts what all entries agree on',
    { move: '/m:c/l/a', to: '/m:c/a' },
    {
      l: [
        { k: 1, a: 1 },
        { k: 2, a: 1 },
      ],
    },
    { a: 1, l: [{ k: 1 }, { k: 2 }] },
  ],
  ['keeps a presence container', { drop: '/m:c/on/a' }, { on: { a: 1 } }, { on: {} }],
  ['fills through a container', { fill: '/m:c/plain/a', value: 1 }, {}, { plain: { a: 1 } }],
  ['fills no presence container', { fill: '/m:c/on/a', value: 1 }, {}, {}],
  ['fills no leaf that is set', { fill: '/m:c/a', value: 1 }, { a: 0 }, { a: 0 }],
  ['fills the chosen case', { fill: '/m:c/y', value: 1 }, { x: 1 }, { x: 1, y: 1 }],
  ['fills no other case', { fill: '/m:c/y', value: 1 }, { z: 1 }, { z: 1 }],
  [
    'maps a leaf-list',
    { map: '/m:c/a', values: { 1: 'one', 2: null } },
    { a: [1, 2, 3] },
    { a: ['one', 3] },
  ],
  ['maps an empty leaf', { map: '/m:c/a', values: { '': true } }, { a: [null] }, { a: true }],
  [
    'maps no inherited name',
    { map: '/m:c/a', values: {} },
    { a: 'constructor' },
    { a: 'constructor' },
  ],
])('%s', (_, step, before, after) => {
  expect(run(step, { 'm:c': before }).document).toEqual({ 'm:c': after });
});

it.each<[MigrationStep, object, string]>([
  [{ rename: '/m:c/a', to: 'b' }, { a: 1, b: 2 }, '/m:c/b is set already'],
  [{ move: '/m:c/l/a', to: '/m:c/a' }, { l: [{ a: 1 }, { a: 2 }] }, 'different values'],
  [{ move: '/m:c/a', to: '/m:c/b/a' }, { a: 1, b: 2 }, '/m:c/b is a leaf'],
])('refuses to lose data by %j', (step, data, message) => {
  expect(() => run(step, { 'm:c': data })).toThrow(message);
});

it.each([
  [{ drop: '/m:a' }, 'a list of steps'],
  [[{ renam: '/m:a', to: 'b' }], 'Did you mean "rename"?'],
  [[{ drop: '/m:a' }, { rename: '/m:a' }], 'Step 2 of the migration needs "to"'],
  [[{ drop: '/m:a', fill: '/m:b' }], '"drop" takes nothing else'],
  [[{ drop: '/a/b' }], 'a path without keys'],
  [[{ drop: "/m:l[k='1']" }], 'a path without keys'],
  [[{ drop: '/' }], 'a path without keys'],
  [[{ map: '/m:a', values: ['x'] }], 'pairs'],
])('refuses the steps %j', (steps, message) => {
  expect(() => parseSteps(steps)).toThrow(message);
});

it.each([
  [async () => {}, 'must not be async'],
  [() => ({ 'a:b': [Promise.resolve({})] }), 'left a Promise'],
  [() => 5, 'must return the configuration'],
  [() => JSON.parse('{'), "The migration's function failed"],
])('refuses the function %s', (transform, message) => {
  const migration = { ...migrationOf([]), transform: transform as MigrationFunction };
  expect(() => atOnce(migrate({}, migration, schema))).toThrow(message);
});

describe('an access rule', () => {
  const carried = (step: MigrationStep, rule: object) => {
    const nacm = (rules: object[]) => ({
      'ietf-netconf-acm:nacm': { 'rule-list': [{ name: 'ops', rule: rules }] },
    });
    const { document, ruleChanges } = run(step, nacm([{ name: 'r', action: 'deny', ...rule }]));
    const { rule: rules } = (document as ReturnType<typeof nacm>)['ietf-netconf-acm:nacm'][
      'rule-list'
    ][0]!;
    return { rules, told: ruleChanges.join('\n') };
  };

  it.each<[MigrationStep, string, string]>([
    [{ rename: '/m:c/l', to: 'k' }, '/m:c/l[n=$USER]/a', '/m:c/k[n=$USER]/a'],
    [{ rename: '/m:c/l/n', to: 'id' }, "/m:c/l[n='x']/a", "/m:c/l[id='x']/a"],
    [{ move: '/m:c/l/a', to: '/m:c/l/b/a' }, "/m:c/l[n='x']/a", "/m:c/l[n='x']/b/a"],
    [{ move: '/m:c', to: '/n:d' }, '/m:c/l/o:a', '/n:d/l/o:a'],
    [{ map: '/m:c/l/n', values: { x: "it's" } }, "/m:c/l[n='x']", `/m:c/l[n="it's"]`],
    [{ rename: '/m:c/a', to: 'b' }, '/m:c/ab', '/m:c/ab'],
  ])('follows %j', (step, before, after) => {
    expect(carried(step, { path: before }).rules).toMatchObject([{ path: after }]);
  });

  it('gets a copy for a node that leaves its subtree, or its module', () => {
    const step = { move: '/m:c/secret', to: '/n:d/secret' };
    expect(carried(step, { path: '/m:c' }).rules).toMatchObject([
      { path: '/m:c' },
      { path: '/n:d/secret', action: 'deny' },
    ]);
    expect(carried(step, { 'module-name': 'm' }).rules).toMatchObject([
      { 'module-name': 'm' },
      { 'module-name': 'n', path: '/n:d/secret' },
    ]);
  });

  it('never comes to permit more in silence', () => {
    const permit = { action: 'permit', path: "/m:c/l[n='x']" };
    expect(carried({ move: '/m:c/l/a', to: '/m:c/a' }, permit).rules).toHaveLength(1);
    expect(carried({ move: '/m:c/a', to: '/m:c/l/a' }, permit).told).toContain(
      'covers /m:c/l/a now',
    );
  });
});
