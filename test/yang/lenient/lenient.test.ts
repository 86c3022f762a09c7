// Each case is the shape of a fault in a vendor's published folder.
import { describe, expect, it } from 'vitest';
import { checkFile } from '../../../yang/document/check-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { runCli } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const moduleOf = (name: string, body: string) =>
  `module ${name} { yang-version 1.1; namespace "urn:${name}"; prefix ${name}; ${body} }`;
const importOf = (name: string) => `import ${name} { prefix ${name}; }`;

function load(files: Record<string, string | Uint8Array>, lenient = true) {
  const schema = loadSchema({ files: [scratchFolder(files)], lenient });
  const validator = new Validator(schema);
  return {
    schema,
    validator,
    relaxed: schema.relaxations?.map(({ kind }) => kind),
    implemented: schema.modules
      .filter((each) => each.implemented)
      .map(({ name }) => name)
      .sort(),
    /** The messages of the faults. */
    check: (data: object) =>
      checkFile(validator, sourceFileOf(data), { type: 'config' })
        .map(({ message }) => message)
        .join('\n'),
  };
}

/** `body` is that of the container /m:c, which `deviations` may change. */
function device(body: string, deviations = '', lenient = true) {
  const loaded = load(
    {
      'm.yang': moduleOf('m', `identity kind; container c { ${body} } leaf other { type string; }`),
      'd.yang': moduleOf('d', `${importOf('m')} ${deviations}`),
    },
    lenient,
  );
  return { ...loaded, set: (c: object) => loaded.check({ 'm:c': c }) };
}
const removing = (path: string) => `deviation "/m:c/${path}" { deviate not-supported; }`;

describe('leafrefs', () => {
  const PORTS = 'list port { key id; leaf id { type uint8; } }';
  const UPLINK = 'leaf uplink { type leafref { path "../port/id"; } }';

  it('keep the type of a target that a deviation removes', () => {
    expect(() => device(PORTS + UPLINK, removing('m:port'), false)).toThrow(/deviation removes/);
    const { set, relaxed } = device(PORTS + UPLINK, removing('m:port'));
    expect([set({ uplink: 7 }), relaxed]).toEqual(['', ['reference']]);
    expect(set({ uplink: 300 })).toMatch(/300/);
  });

  it('take the type at the end of a chain through a removed node', () => {
    const chain = `${PORTS} container x { leaf via { type leafref { path "../../port/id"; } } }
      leaf far { type leafref { path "../x/via"; } }`;
    const { set } = device(chain, removing('m:x'));
    expect(set({ far: 7 })).toBe('');
    expect(set({ far: 300 })).toMatch(/300/);
  });

  it('need no instance of state, or of a node that never was', () => {
    const state =
      'leaf seen { config false; type uint8; } leaf a { type leafref { path "../seen"; } }';
    const { set } = device(`${state} leaf b { type leafref { path "../nowhere"; } }`);
    expect(set({ a: 1, b: 'any' })).toBe('');
    expect(set({ a: 'x' })).not.toBe('');
  });

  it('are still checked where the same grouping has a target', () => {
    const { set } = device(`grouping g { ${UPLINK} } container lost { uses g; } ${PORTS} uses g;`);
    expect(set({ lost: { uplink: '1' } })).toBe('');
    expect(set({ uplink: 1 })).toMatch(/matches no existing/);
  });
});

describe.each(['must', 'when'])('a %s', (keyword) => {
  const withCondition = (condition: string, lenient = true) =>
    device(
      `leaf a { ${keyword} "${condition}"; type uint8; } leaf b { type uint8; }
       leaf gone { type uint8; } leaf up { config false; type boolean; }`,
      removing('m:gone'),
      lenient,
    );

  it.each([
    'count(..[b]) = 1',
    'count(1) = 1',
    "re-match(../b, '[')",
    "../up = 'true'",
    '../gone > 1 and ../b',
    'count(../misspelt) > 0',
    '../../../../b',
    "derived-from(../b, 'm:sort')",
    'false()',
  ])('is waived if it is %s', (condition) => {
    const { set, relaxed } = withCondition(condition);
    expect([set({ a: 1, b: 1 }), relaxed]).toEqual(['', ['constraint']]);
    expect(set({ a: 256 })).toMatch(/256/);
    expect(set({ z: 1 })).toMatch(/"z"/);
  });

  it.each(['../b = 2', "../up = 'true' or ../b = 2", 'not(../gone) and ../b = 2'])(
    'stays if it is %s',
    (condition) => {
      const { set, relaxed } = withCondition(condition);
      expect([set({ a: 1, b: 2 }), relaxed]).toEqual(['', []]);
      expect(set({ a: 1, b: 1 })).toContain(condition);
    },
  );
});

it('gains no default and no demand from a waived when', () => {
  const { set } = device(`leaf up { config false; type boolean; }
    leaf a { type uint8; must "not(../speed)"; }
    leaf speed { when "../up"; type uint8; default 1; }
    container x { when "../up"; leaf needed { type uint8; mandatory true; } leaf y { type uint8; } }`);
  expect(set({ a: 1 })).toBe('');
  expect(set({ x: { y: 1 } })).toMatch(/"needed" is missing/);
});

it('keeps a must that fails on an empty container for when its nodes are set', () => {
  const policy = `list statement { key id; leaf id { type uint8; }
    container actions {
      must "(med != 0 and action) or (med = 0 and action = 'set')";
      leaf med { type uint8; } leaf action { type string; } leaf preference { type uint8; } } }`;
  const statements = { statement: [{ id: 1 }, { id: 2, actions: { preference: 1 } }] };
  expect(device(policy, '', false).set(statements)).toMatch(/does not satisfy/);
  const { set } = device(policy);
  expect(set(statements)).toBe('');
  expect(set({ statement: [{ id: 1, actions: { med: 1 } }] })).toMatch(/does not satisfy/);
});

it('keeps a must that asks every entry for one of some nodes', () => {
  const { set } = device(`list user { key id; leaf id { type uint8; }
    container login { must "key or word"; leaf key { type string; } leaf word { type string; } } }`);
  expect(set({ user: [{ id: 1 }] })).toMatch(/does not satisfy/);
});

it('makes the demands of the empty configuration only where it has been added to', () => {
  const { schema, validator, check } = device(`leaf name { type string; }
    container radio { leaf band { type uint8; mandatory true; } leaf power { type uint8; } }`);
  expect(check({ 'm:other': 'a' })).toBe('');
  const tree = (c: object) => branchFromObject(schema, schema.root, { 'm:c': c });
  const valid = validator.validateChange(undefined, tree({ name: 'a' }));
  expect(() => validator.validateChange(valid, tree({ name: 'a', radio: { power: 1 } }))).toThrow(
    /"band"/,
  );
  const full = validator.validateChange(valid, tree({ name: 'a', radio: { band: 1 } }));
  expect(() => validator.validateChange(full, tree({ name: 'a' }))).not.toThrow();

  const top =
    'leaf a { type uint8; mandatory true; } choice x { mandatory true; leaf b { type uint8; } }';
  expect(load({ 'm.yang': moduleOf('m', top) }).check({})).toBe('');
});

it('reads ^ and $ as anchors, and does without a pattern that is none', () => {
  const { set, relaxed } = device(`leaf a { type string { pattern '^[0-9]+$'; } }
    leaf hash { type string { pattern '$0$.*'; } } leaf b { type string { length 1; pattern '(?<x'; } }`);
  expect(set({ a: '12', hash: '$0$x', b: 'x' })).toBe('');
  expect(relaxed?.sort()).toEqual(['anchor', 'constraint']);
  expect(set({ a: 'x' })).not.toBe('');
  expect(set({ b: 'xx' })).not.toBe('');
});

it('applies what it can of faulty deviations', () => {
  const { set, implemented } = device(
    'leaf a { type uint8; } leaf b { type uint8; } list l { key k; max-elements 5; leaf k { type uint8; } }',
    `${removing('m:never')} ${removing('m:a')}
     deviation "/m:c/m:l" { deviate add { max-elements 1; } }
     deviation "/m:c/m:l/m:k" { deviate add { config false; } }`,
  );
  expect([implemented, set({ b: 1, l: [{ k: 1 }] })]).toEqual([['d', 'm'], '']);
  expect(set({ a: 1 })).toMatch(/"a"/);
  expect(set({ l: [{ k: 1 }, { k: 2 }] })).toMatch(/at most 1/);
});

it("keeps the base type's length where a derived one is wider", () => {
  const { set } = device(
    'typedef t { type string { length 0..2; } } leaf a { type t { length 0..9; } }',
  );
  expect(set({ a: 'ab' })).toBe('');
  expect(set({ a: 'abc' })).not.toBe('');
});

it('bears a reference to what is obsolete', () => {
  const { set, relaxed } = device('grouping g { status obsolete; leaf a { type uint8; } } uses g;');
  expect([set({ a: 1 }), relaxed]).toEqual(['', ['statement']]);
});

describe('a module that cannot compile', () => {
  const GOOD = { 'good.yang': moduleOf('good', 'leaf a { type uint8; }') };

  it('is left out with those that need it', () => {
    const { implemented, schema } = load({
      ...GOOD,
      'typo.yang': moduleOf(
        'typo',
        'typedef t { type uint8; } container c { leaf a { type strng; } }',
      ),
      'adder.yang': moduleOf(
        'adder',
        `${importOf('typo')} augment /typo:c { leaf b { type uint8; } }`,
      ),
      'orphan.yang': moduleOf('orphan', importOf('absent')),
      'heir.yang': moduleOf('heir', importOf('orphan')),
      'cut.yang': 'module cut { leaf',
      'empty.yang': '',
      'binary.yang': Uint8Array.of(0xff, 0xff, 0xc0),
      'twin.yang': moduleOf('twin', '').replace('urn:twin', 'urn:good'),
    });
    expect(implemented).toEqual(['good']);
    expect(schema.relaxations?.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/^heir is left out. It needs orphan. Cannot find the module "absent"/),
    );
  });

  it('still lends its types', () => {
    const { implemented } = load({
      'typo.yang': moduleOf('typo', 'typedef t { type uint8; } leaf a { type strng; }'),
      'borrower.yang': moduleOf('borrower', `${importOf('typo')} leaf a { type typo:t; }`),
    });
    expect(implemented).toEqual(['borrower']);
  });

  it('goes with its faulty submodule', () => {
    const part =
      'submodule part { yang-version 1.1; belongs-to whole { prefix w; } leaf a { type b; } }';
    const files = { ...GOOD, 'part.yang': part, 'whole.yang': moduleOf('whole', 'include part;') };
    expect(load(files).implemented).toEqual(['good']);
  });

  it('is not one that two files hold', () => {
    const copy = moduleOf('good', 'leaf b { type uint8; }');
    expect(load({ 'a-good.yang': copy, ...GOOD }).check({ 'good:a': 1 })).toBe('');
  });
});

it('is an option of check and validate, which say what it relaxed', () => {
  const cwd = scratchFolder({
    'models/bad.yang': moduleOf('bad', 'leaf a { type b; }'),
    'models/m.yang': moduleOf('m', 'leaf a { must "((" ; type uint8; }'),
    'good.json': '{"m:a": 1}',
    'wrong.json': '{"m:a": 256}',
  });
  const run = (words: string) => runCli(words.split(' '), { cwd });
  const summary = expect.stringContaining('1 module left out, 1 constraint waived');
  expect(run('check models').status).toBe(1);
  expect(run('check --lenient models')).toMatchObject({ status: 0, stderr: summary });
  expect(run('validate --lenient -m models good.json')).toMatchObject({
    status: 0,
    stderr: summary,
  });
  expect(run('validate --lenient -m models wrong.json').status).toBe(1);
});

it('has check warn, even without it, that the empty configuration is invalid', () => {
  const cwd = scratchFolder({ 'm.yang': moduleOf('m', 'leaf a { type uint8; mandatory true; }') });
  expect(runCli(['check', '--strict', 'm.yang'], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/warning: The empty configuration is invalid.*"a"/),
  });
});
