import { describe, expect, it } from 'vitest';
import { MAX_ERRORS } from '../../../yang/codec/limits.js';
import { type DataPath, formatPath } from '../../../yang/data/path.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import type {
  ListSchema,
  NotificationSchema,
  OperationSchema,
} from '../../../yang/schema/schema.js';
import { stateReadBy } from '../../../yang/validation/state-read.js';
import { Validator } from '../../../yang/validation/validator.js';
import { withholdUnreadable } from '../../../yang/validation/violation.js';
import { nodeAt, schemaOf } from '../../support/schema.js';
import { CASES } from './cases.js';
import { modelOf, summary } from './support.js';

describe.each(CASES)('$name', ({ body, content, documents }) => {
  it.each(documents)('%j', (top, ...errors) => {
    const { validator, rootOf } = modelOf(body);
    expect(validator.validate(rootOf(top), { content }).map(summary)).toEqual(errors);
  });
});

describe('errors', () => {
  const { validator, rootOf } = modelOf(`
    leaf limit { type uint8; }
    list l {
      key k; unique ip; max-elements 500;
      leaf k { type string; }
      leaf ip { type string; }
      leaf size { type uint8; default 9; must "not(. > ../../limit)"; }
      leaf odd { type uint8; must ". mod 2" { error-message "Odd only."; error-app-tag even; } }
      leaf peer { type leafref { path "../../l/k"; } }
    }`);
  const errorIn = (top: object) => validator.validate(rootOf(top))[0]!;
  const twins = {
    l: [
      { k: 'secret', ip: '1' },
      { k: 'yours', ip: '1' },
    ],
  };
  const notSecret = (path: DataPath) => !formatPath(path).includes('secret');

  it('name the value, the condition and where the value came from', () => {
    expect(errorIn({ limit: 1, l: [{ k: 'a' }] })).toMatchObject({
      tag: 'operation-failed',
      message:
        'The default value "9" of "size" does not satisfy the condition "not(. > ../../limit)".',
      value: '9',
    });
    expect(errorIn({ l: [{ k: 'a', peer: 'b' }] })).toMatchObject({
      tag: 'data-missing',
      message: 'The value "b" of "peer" matches no existing ../../l/k.',
    });
  });

  it("use the model's own words", () => {
    const error = errorIn({ l: [{ k: 'a', odd: 2 }] });
    expect(error).toMatchObject({
      message: 'The value "2" of "odd" does not satisfy the condition ". mod 2": Odd only.',
      modelMessage: 'Odd only.',
      appTag: 'even',
      value: '2',
    });
  });

  it('point at each leaf that is not unique', () => {
    const { message, info } = errorIn(twins);
    expect(message).toBe(`"ip" must be unique in "l", but /m:top/l[k='secret'] also has "1".`);
    expect(info?.nonUnique?.map(formatPath)).toEqual([
      "/m:top/l[k='yours']/ip",
      "/m:top/l[k='secret']/ip",
    ]);
  });

  it('leave out another entry that the user may not read', () => {
    const { message, info } = withholdUnreadable(errorIn(twins), notSecret);
    expect(message).toBe('"ip" must be unique in "l".');
    expect(info?.nonUnique?.map(formatPath)).toEqual(["/m:top/l[k='yours']/ip"]);
  });

  it('leave out the value and keys of a node that the user may not read', () => {
    const error = withholdUnreadable(errorIn({ l: [{ k: 'secret', peer: 'b' }] }), notSecret);
    expect(error.message).toBe('The value of "peer" matches no existing ../../l/k.');
    expect([error.value, formatPath(error.path!)]).toEqual([undefined, '/m:top']);
  });

  it('all come in one run, up to a bound', () => {
    const faulty = (length: number) =>
      rootOf({ l: Array.from({ length }, (_, k) => ({ k: `${k}`, odd: 2, peer: 'x' })) });
    expect(validator.validate(faulty(3))).toHaveLength(6);
    expect(validator.validate(faulty(400))).toHaveLength(MAX_ERRORS);
  });
});

it('counts a default in unique only where its case is chosen and its when is true', () => {
  const { validator, rootOf } = modelOf(`
    leaf on { type empty; }
    list l { key k; unique c/x/a; unique d; leaf k { type uint8; }
      choice c { default x; case x { leaf a { type uint8; default 1; } } leaf b { type empty; } }
      leaf d { when "../../on"; type uint8; default 1; } }`);
  const errors = (top: object) => validator.validate(rootOf(top)).map(summary);
  const l = [{ k: 1 }, { k: 2, b: [null] }];
  expect(errors({ l })).toEqual([]);
  expect(errors({ l: [...l, { k: 3 }] })).toEqual(["data-not-unique /l[k='3']"]);
  expect(errors({ l, on: [null] })).toEqual(["data-not-unique /l[k='2']"]);
});

it('demands the target of a default, as if it were set (RFC 7950 7.6.1)', () => {
  const { validator, rootOf } = modelOf(
    'leaf-list l { type string; } leaf r { type leafref { path "../l"; } default x; }',
  );
  expect(validator.validate(rootOf({ l: ['x'] }))).toEqual([]);
  expect(validator.validate(rootOf({ l: ['y'] })).map(summary)).toEqual(['instance-required /r']);
});

it('hides a node from its own when (RFC 7950 7.21.5)', () => {
  const { validator, rootOf } = modelOf(`
    leaf-list a { when "count(../a) = 1 and . = ''"; type string; }
    grouping g { leaf b { type string; } } uses g { when "not(b)"; }`);
  expect(validator.validate(rootOf({ a: ['x', 'y'], b: 'x' }))).toEqual([]);
});

it('keeps state out of configuration, and configuration from pointing at state', () => {
  const { validator, rootOf } = modelOf(
    'leaf s { config false; type uint8; } leaf i { type instance-identifier; }',
  );
  expect(validator.validate(rootOf({ s: 1 })).map(summary)).toEqual(['unknown-element /s']);
  const pointing = rootOf({ s: 1, i: '/m:top/s' });
  expect(validator.validate(pointing, { content: 'all' }).map(summary)).toEqual([
    'instance-required /i',
  ]);
});

it('can spare the modules that have no data', () => {
  const schema = schemaOf(
    'module a { namespace urn:a; prefix a; leaf x { type string; mandatory true; } leaf y { type string; } }',
  );
  const errors = (object: object, presentModulesOnly: boolean) =>
    new Validator(schema).validate(branchFromObject(schema, schema.root, object), {
      presentModulesOnly,
    });
  expect(errors({}, false)).toHaveLength(1);
  expect(errors({}, true)).toEqual([]);
  expect(errors({ 'a:y': '' }, true)).toHaveLength(1);
});

it('checks the references within a template, and not those into a datastore', () => {
  const schema = schemaOf(`module m { yang-version 1.1; namespace urn:m; prefix m;
    import ietf-yang-structure-ext { prefix sx; }
    leaf host { type string; }
    sx:structure report {
      leaf about { type instance-identifier; }
      leaf-list line { type string; }
      leaf worst { type leafref { path "../line"; } }
    }
  }`);
  const { root } = schema.templates.find(({ name }) => name === 'report')!;
  const report = { 'm:report': { about: '/m:host', line: ['a'], worst: 'b' } };
  const errors = new Validator(schema).validate(branchFromObject(schema, root, report));
  expect(errors.map(summary)).toEqual(['instance-required /m:report/worst']);
});

describe('operations and notifications', () => {
  const schema = schemaOf(`module m { yang-version 1.1; namespace urn:m; prefix m;
    list port {
      key name; leaf name { type string; } leaf up { config false; type boolean; }
      action reset { input { must "../up = 'true'"; leaf delay { type uint8; must "../../name != 'slow'"; } } }
      notification flap { leaf peer { type leafref { path "../../../port/name"; } } }
    }
    rpc ping {
      input {
        must "count <= /ping/most";
        leaf port { type leafref { path "/port/name"; } mandatory true; }
        leaf count { type uint8; default 5; }
        leaf most { type uint8; default 10; }
      }
      output { leaf-list time { type uint8; min-elements 1; } }
    }
  }`);
  const datastore = branchFromObject(schema, schema.root, { 'm:port': [{ name: 'a', up: true }] });
  const { input, output } = nodeAt<OperationSchema>(schema, '/m:ping');
  const port = (name: string) => [{ node: nodeAt<ListSchema>(schema, '/m:port'), keys: [name] }];
  const errors = (node: typeof input | NotificationSchema, object: object, path?: DataPath) =>
    new Validator(schema)
      .validateOperation(branchFromObject(schema, node, object), { datastore, path })
      .map(summary);

  it('checks input against itself and the datastore', () => {
    expect(errors(input, { port: 'a' })).toEqual([]);
    expect(errors(input, {})).toEqual(['missing-element /m:ping/port']);
    expect(errors(input, { port: 'b', most: 4 })).toEqual([
      'instance-required /m:ping/port',
      'must-violation /m:ping',
    ]);
  });

  it('tells which state data an input can read', () => {
    const reset = nodeAt<OperationSchema>(schema, '/m:port/reset').input;
    expect(stateReadBy(reset).map(formatPath)).toEqual(['/m:port/up']);
    expect(stateReadBy(input)).toEqual([]);
  });

  it('checks output', () => {
    expect(errors(output, {})).toEqual(['too-few-elements /m:ping/time']);
  });

  it('places an action and a notification under their entry', () => {
    const reset = nodeAt<OperationSchema>(schema, '/m:port/reset').input;
    const flap = nodeAt<NotificationSchema>(schema, '/m:port/flap');
    expect(errors(reset, { delay: 1 }, port('a'))).toEqual([]);
    expect(errors(reset, { delay: 1 }, port('slow'))).toEqual([
      "must-violation /m:port[name='slow']/reset/delay",
      "must-violation /m:port[name='slow']/reset",
    ]);
    expect(errors(flap, { peer: 'a' }, port('a'))).toEqual([]);
    expect(errors(flap, { peer: 'b' }, port('a'))).toEqual([
      "instance-required /m:port[name='a']/flap/peer",
    ]);
  });
});
