import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createAgent, simulateDevices } from '../../agent/index.js';
import { TYPE_MODULES_FILE, typeModulesSource } from '../../scripts/type-modules.js';
import { compileModel, loadModel, YangError } from '../../yang/node.js';

const TEXT = `module lab { yang-version 1.1; namespace urn:lab; prefix l;
  import ietf-inet-types { prefix inet; }
  feature fast; identity medium; identity fibre { base medium; }
  container lab {
    must "prot";
    anydata notes;
    list port { key name; max-elements 8;
      leaf name { type string; }
      leaf address { type inet:ipv4-address; }
      leaf peer { type leafref { path ../../port/name; } }
      choice speed { default auto;
        leaf auto { type boolean; default true; }
        leaf gain { type decimal64 { fraction-digits 2; range "-0.5..10"; } units dB; }
      }
      leaf medium { type identityref { base medium; } }
    }
  }
  rpc reset { input { leaf delay { type uint64 { range 1..max; } } } }
}`;
const model = compileModel(TEXT);
const running = { 'lab:lab': { port: [{ name: 'p1' }] } };

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  return () => spy.mock.calls.map(([message]) => message);
}
afterEach(() => vi.restoreAllMocks());

describe('data that is not plain', () => {
  class Hidden {
    get port() {
      return [];
    }
  }
  it.for([
    [Promise.resolve(running), 'a Promise. Is an "await" missing?'],
    [{ then() {} }, 'a Promise'],
    [new Map(), 'an instance of Map'],
    [new Date(0), 'an instance of Date'],
    [[].values(), 'an instance of'],
    [new Hidden(), 'an instance of Hidden'],
    [() => running, 'a function'],
  ] as const)('is refused at any depth: %s', ([value, text]) => {
    for (const input of [value, { 'lab:lab': value }, { 'lab:lab': { notes: { a: [value] } } }]) {
      expect(() => model.createEdit(running, input)).toThrow(text);
      expect(() => model.diff(input, running)).toThrow(text);
      expect(() => model.applyEdit(running, input)).toThrow(text);
      expect(() => model.convert(input)).toThrow(YangError);
      expect(() => model.parse(running, { datastore: input })).toThrow(text);
      expect(model.validate(input)[0]?.message).toContain(text);
    }
  });

  it('is not made of nothing', () => {
    for (const nothing of [undefined, null, 0, false, []]) {
      expect(() => model.createEdit(running, nothing)).toThrow(YangError);
    }
  });

  it('does not include objects with fields, of a class or of another realm', () => {
    class Port {
      name = 'p1';
      describe() {}
    }
    expect(model.diff(running, { 'lab:lab': { port: [new Port()] } })).toEqual([]);
    expect(model.diff(running, runInNewContext(`(${JSON.stringify(running)})`))).toEqual([]);
  });
});

describe('a slip in a call', () => {
  it.for([
    [() => loadModel('a.yang'), 'must be an object such as { files }, but is a string'],
    [() => loadModel(), 'loadModel: options must be an object'],
    [() => loadModel({ file: ['a.yang'] }), 'Did you mean "files"?'],
    [() => loadModel({ files: 'a.yang' }), 'options.files must be an array, but is a string'],
    [() => compileModel(Promise.resolve(TEXT)), '"await"'],
    [() => compileModel(TEXT, { imports: { a: Promise.resolve('') } }), '"await"'],
    [() => compileModel(TEXT, { features: { lab: 'fast' } }), 'features["lab"] must be an array'],
    [() => model.createEdit(running, {}, 'patch'), 'one of edit-config, yang-patch'],
    [() => model.validate(running, 'state'), 'must be an object'],
    [() => model.validate(running, { type: 'stat' }), 'Did you mean "state"?'],
    [() => model.convert(running, { to: 'XML' }), 'Did you mean "xml"?'],
    [() => model.convert(running, { to: 'yml' }), 'Did you mean "yaml"?'],
    [() => model.createEdit(running), 'createEdit: "after" must be data, but is undefined.'],
    [() => model.diff(null, running), 'diff: "before" must be data, but is null.'],
    [() => model.applyEdit(running, 1), 'applyEdit: "edit" must be data, but is a number.'],
    [() => model.parse(), 'The input must be data, but is undefined.'],
    [() => model.parse(running, { withDefaults: 'false' }), 'must be true or false'],
    [() => createAgent({ adapter: {} }), 'Did you mean "extraAdapters"?'],
    [() => createAgent({ yang: 'a.yang' }), 'options.yang must be an array'],
    [() => createAgent({ adapters: 'bfd' }), 'one of auto, none'],
    [() => createAgent({ extraAdapters: [Promise.resolve({})] }), '"await"'],
    [() => simulateDevices({ yang: 'a.yang' }), 'options.yang must be an array'],
    [() => simulateDevices({ device: 2 }), 'Did you mean "devices"?'],
    [() => simulateDevices(Promise.resolve({})), '"await"'],
  ] as const)('is refused: %s', async ([call, text]) => {
    await expect(async () => call()).rejects.toThrow(text);
  });

  it('is refused by a simulated device that has stopped', async () => {
    const simulation = await simulateDevices({ yang: ['ietf-interfaces'] });
    const [device] = simulation.devices;
    await expect(device.edit(Promise.resolve({}))).rejects.toThrow('"await"');
    await simulation.close();
    await expect(device.edit({})).rejects.toThrow('the simulation of device-1 is closed');
    expect(() => device.dropSessions()).toThrow('is closed');
  });

  it('is a warning where an empty object deletes everything', () => {
    const said = warnings();
    model.createEdit({}, {});
    model.createEdit(running, '{}');
    expect(said()).toEqual([]);
    expect(model.createEdit(running, { ...Promise.resolve(running) })).toMatch(/delete|remove/);
    expect(said()).toEqual([expect.stringContaining('deletes the whole configuration')]);
  });

  it('is one warning where the result is right', () => {
    const said = warnings();
    const options = { colour: 'red', compact: 1, file: null };
    model.convert(running, options);
    model.convert(running, options);
    expect(said()).toEqual([
      'convert: options has the unknown member "colour".',
      'convert: options.compact must be true or false, but is a number.',
    ]);
  });
});

describe('a model', () => {
  it('has the warnings of its modules', () => {
    expect(model.warnings).toMatchObject([{ line: 5, suggestion: 'port' }]);
    expect(loadModel({ modules: ['ietf-interfaces'] }).warnings).toEqual([]);
  });

  it('has the standard types, unless it is given others', async () => {
    const problems = model.validate({ 'lab:lab': { port: [{ name: 'a', address: '1.2.3' }] } });
    expect(problems.map(({ path }) => path)).toContain("/lab:lab/port[name='a']/address");
    const own = `module ietf-inet-types { namespace urn:i; prefix i; typedef ipv4-address { type int8; } }`;
    const { schema } = compileModel(TEXT, { imports: { 'ietf-inet-types': own } });
    expect(schema.find('/lab:lab/port/address')).toMatchObject({ type: { kind: 'int8' } });
    expect(readFileSync(TYPE_MODULES_FILE, 'utf8')).toBe(await typeModulesSource());
  });

  it('can be made of the shipped modules that the package exports', async () => {
    const { shippedModules: imports } = await import('yangway/yang/modules');
    const { schema } = compileModel(imports['ietf-ip'], { imports });
    expect(schema.find('/ietf-interfaces:interfaces/interface/ietf-ip:ipv4')).toBeDefined();
    const { file, text } = imports['ietf-ip'];
    const path = createRequire(import.meta.url).resolve(`yangway/yang/modules/${file}`);
    expect(readFileSync(path, 'utf8')).toBe(text);
  });

  it('shows its schema', () => {
    const { schema } = model;
    const at = (path: string) => schema.find(`/lab:lab/port${path}`)!;
    expect(schema.modules).toContainEqual(
      expect.objectContaining({ name: 'lab', implemented: true, features: ['fast'] }),
    );
    expect(at('')).toMatchObject({ kind: 'list', keys: ['name'], maxElements: 8, config: true });
    expect(at('/gain')).toMatchObject({
      path: '/lab:lab/port/gain',
      units: 'dB',
      type: { range: [{ min: '-0.50', max: '10.00' }] },
    });
    expect(at('/gain').parent?.parent).toMatchObject({ kind: 'choice', defaultCase: 'auto' });
    expect(at('/peer')).toMatchObject({ type: { target: '/lab:lab/port/name' } });
    expect(at('/medium')).toMatchObject({ type: { identities: ['lab:fibre'] } });
    expect(at('/address')).toMatchObject({ type: { typedefs: ['ietf-inet-types:ipv4-address'] } });
    expect(schema.find('/lab:reset/input/delay')).toMatchObject({
      type: { range: [{ min: '1', max: '18446744073709551615' }] },
    });
    expect(at('/nothing')).toBeUndefined();
    const nodes = [...schema.walk()];
    expect(nodes).toHaveLength(16);
    for (const node of nodes) expect(schema.find(node.path)).toBe(node);
    expect(JSON.parse(JSON.stringify(schema)).children[0].must).toEqual(['prot']);
  });
});
