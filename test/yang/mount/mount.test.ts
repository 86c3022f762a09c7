import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compileModel } from '../../../yang/compile-model.js';
import { loadModel } from '../../../yang/files/load-model.js';
import { loadWithMounts } from '../../../yang/files/load-mounts.js';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { diff, editFor } from '../../../yang/edit/diff.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { Model } from '../../../yang/model.js';
import { Validator } from '../../../yang/validation/validator.js';
import { projectText } from '../../support/manual.js';
import {
  APP,
  EXT_DATA,
  HOST,
  JOB,
  libraryXml,
  MODULES,
  mountsXml,
  OWN_PORTS,
  PORT_DATA,
  PORTS,
  shared,
} from '../../support/mounts.js';
import { Random } from '../../support/random.js';
import { scratchFolder } from '../../support/scratch.js';

function schemaWith(extData: string, more: Record<string, string> = {}) {
  const folder = scratchFolder({ ...MODULES, ...more, 'mounts.xml': extData });
  return loadWithMounts(loadSchema, {
    files: [join(folder, 'host.yang')],
    extData: join(folder, 'mounts.xml'),
  });
}
const modelWith = (...args: Parameters<typeof schemaWith>) => new Model(schemaWith(...args));
const faults = (model: Model, data: object | string, options = {}) =>
  model
    .validate(data, options)
    .map(({ message }) => message)
    .join(' ');
const guest = (root: object) => ({ ...PORT_DATA, 'host:guest': [{ name: 'red', root }] });
const slot = (id: number, content: object) => ({ 'host:slot': [{ id, ...content }] });
const LEVEL = { 'app:app': { level: 1 } };

it('says why a node is unknown at a mount point', () => {
  const model = modelWith(libraryXml('ports') + mountsXml({ guest: shared() }));
  expect(faults(model, guest(LEVEL))).toBe('"app" is unknown: "app" is not mounted at "root".');
  expect(faults(model, slot(1, LEVEL))).toBe('"app" is unknown: no schema is mounted at "slot".');
});

it('marks the top-level mounted nodes in a tree diagram (RFC 8340 2.6)', () => {
  expect(modelWith(EXT_DATA).tree()).toMatch(/\+--mp root\n.*\+--rw \w+:\w+\/\n/);
});

it('makes all state where "config" is false', () => {
  const model = modelWith(
    libraryXml('app') + mountsXml({ slot: '<config>false</config><inline/>' }),
  );
  expect(faults(model, slot(1, LEVEL))).toContain('is state data');
  expect(faults(model, slot(1, LEVEL), { type: 'state', partial: true })).toBe('');
});

it('takes an RPC as an action, and a notification as one of the mount point', () => {
  const model = modelWith(EXT_DATA);
  const run = (id: number) => slot(id, { 'app:run': { job: 'j' } });
  const options = { type: 'rpc', datastore: { 'host:slot': [{ id: 1, ...JOB }, { id: 2 }] } };
  expect(faults(model, run(1), options)).toBe('');
  expect(faults(model, run(2), options)).toContain('"j"');
  expect(faults(model, slot(1, { 'app:done': { job: 'j' } }), { type: 'notification' })).toBe('');
  expect(faults(model, { 'app:run': {} }, { type: 'rpc' })).not.toBe('');
});

it.each([
  `${OWN_PORTS}/p:speed`,
  '../../p:ports/p:port[h:guest = current()/../h:name]',
  "//p:port[h:guest = 'red'] | /p:ports/p:port[2]",
  '/ports:ports/port[host:guest = current()/../host:name]',
])('follows the parent reference %s', (reference) => {
  const model = modelWith(libraryXml('app') + mountsXml({ guest: shared(reference) }));
  expect(faults(model, guest({ 'app:app': { uplink: ['p2'], ports: 1, speed: 2 } }))).toBe('');
  expect(faults(model, guest({ 'app:app': { uplink: ['p1'] } }))).toContain('p1');
});

it('mounts within a mount, whose references reach what the outer one refers to', () => {
  const box = `module box { yang-version 1.1; namespace "urn:example:box"; prefix b;
    import ietf-yang-schema-mount { prefix m; } container box { m:mount-point box; } }`;
  const inner = libraryXml('app') + mountsXml({ box: shared('/p:ports') }, 'box');
  const nested = `<box xmlns="urn:example:box">${libraryXml('app')}</box>`;
  const root = libraryXml('box', 'ports') + inner.slice(inner.indexOf('<schema-mounts')) + nested;
  const model = modelWith(
    mountsXml({ guest: shared(OWN_PORTS) }) +
      `<guest xmlns="urn:example:host"><name>red</name><root>${root}</root></guest>`,
    { 'box.yang': box },
  );
  const uplinks = (...uplink: string[]) =>
    guest({ 'ports:ports': { port: [{ name: 'own' }] }, 'box:box': { 'app:app': { uplink } } });
  expect(faults(model, uplinks('own', 'p2'))).toBe('');
  expect(faults(model, uplinks('p1'))).toContain('p1');
});

describe('instances with libraries of their own', () => {
  const instance = (id: number, ...modules: string[]) =>
    `<slot xmlns="urn:example:host"><id>${id}</id>${libraryXml(...modules)}</slot>`;
  const libraries = libraryXml('ports') + instance(1, 'app') + instance(2, 'app+turbo');

  it('have their own modules and features', () => {
    const model = modelWith(libraries + mountsXml({ slot: '<inline/>' }));
    const accepts = (content: object) =>
      [1, 2, 3].map((id) => faults(model, slot(id, content)) === '');
    expect(accepts(LEVEL)).toEqual([true, true, false]);
    expect(accepts({ 'app:app': { turbo: true } })).toEqual([false, true, false]);
    expect(accepts({ 'ports:ports': { port: [{ name: 'p' }] } })).toEqual([true, true, true]);
    expect(model.parse(slot(3, {}), { withDefaults: true })).toEqual(slot(3, {}));
  });

  it('are refused for a shared schema', () => {
    expect(() => schemaWith(libraries + mountsXml({ slot: shared() }))).toThrow(
      'the same YANG library',
    );
  });
});

it.each([
  [libraryXml('app'), 'names no mount point'],
  [mountsXml({ guest: shared() }), 'No YANG library'],
  [
    EXT_DATA.replace('<label>guest', '<label>gest'),
    'has no mount point "gest". Did you mean "guest"?',
  ],
  [EXT_DATA.replaceAll('<module>host', '<module>other'), '"other" is not implemented'],
  [EXT_DATA.replace('<inline/>', ''), 'either "inline" or "shared-schema"'],
  [EXT_DATA.replaceAll('parent-reference', 'parent-ref'), 'no node "parent-ref"'],
  [EXT_DATA.replace(OWN_PORTS, '/q:ports'), 'The parent-reference is invalid'],
  [EXT_DATA.replace(OWN_PORTS, '1 + 1'), 'not a node-set'],
  [EXT_DATA.replace('<label>slot', '<label>guest'), 'given twice'],
  [libraryXml('apps') + mountsXml({ guest: shared() }), 'Cannot find the module "apps"'],
  [libraryXml('app+turb') + mountsXml({ guest: shared() }), 'no feature "turb"'],
])('refuses faulty mounts (%#)', (extData, message) => {
  expect(() => schemaWith(extData)).toThrow(message);
});

it('reads JSON and the library of RFC 7895, with no files', () => {
  const extData = {
    'ietf-yang-library:modules-state': {
      module: [{ name: 'app', revision: '', feature: ['turbo'] }],
    },
    'ietf-yang-schema-mount:schema-mounts': {
      'mount-point': [{ module: 'host', label: 'slot', inline: {} }],
    },
  };
  const shipped = [
    'ietf-yang-schema-mount@2019-01-14',
    'ietf-inet-types@2013-07-15',
    'ietf-yang-types@2013-07-15',
  ];
  const imports = Object.fromEntries(
    shipped.map((it) => [it.split('@')[0], projectText(`yang/modules/${it}.yang`)]),
  );
  const model = compileModel([HOST, PORTS], { imports: { ...imports, app: APP }, extData });
  expect(faults(model, slot(1, { 'app:app': { turbo: true } }))).toBe('');
});

it('needs a file that can be read', () => {
  expect(() => loadModel({ extData: join(scratchFolder(), 'none.xml') })).toThrow('ENOENT');
});

describe('a change', () => {
  const setUp = () => {
    const schema = schemaWith(EXT_DATA);
    return {
      validator: new Validator(schema),
      treeOf: (json: object) => branchFromObject(schema, schema.root, json),
    };
  };

  it('is judged as the whole would be', () => {
    const { validator, treeOf } = setUp();
    const random = new Random(8528);
    const owners = ['red', 'blue', undefined];
    let valid = validator.validateChange(undefined, treeOf({}));
    const verdicts = new Set<boolean>();
    let port = [{ name: 'p1' }, { name: 'p2' }].map((it) => ({
      ...it,
      'host:guest': 'red' as string | undefined,
    }));
    let apps: object[] = [{}, {}];
    for (let round = 0; round < 600; round++) {
      const index = random.below(2);
      const changesPort = random.chance(0.5);
      const app = random.pick([{}, { uplink: ['p1'] }, { near: 'p2' }, { ports: random.below(3) }]);
      const ports = changesPort
        ? port.with(index, { ...port[index], 'host:guest': random.pick(owners) })
        : port;
      const next = changesPort ? apps : apps.with(index, app);
      const guests = next.map((content, at) => ({
        name: owners[at],
        root: { 'app:app': content },
      }));
      const wanted = treeOf({ 'ports:ports': { port: ports }, 'host:guest': guests });
      const root = applyEdits(valid.root, Array.from(diff(valid.root, wanted), editFor));
      const isValid = validator.validate(root).length === 0;
      verdicts.add(isValid);
      if (!isValid) expect(() => validator.validateChange(valid, root)).toThrow();
      else [valid, port, apps] = [validator.validateChange(valid, root), ports, next];
    }
    expect(verdicts.size).toBe(2);
  });

  it('to one port checks only the data that refers to it', () => {
    const { validator, treeOf } = setUp();
    const names = Array.from({ length: 500 }, (_, index) => `n${index}`);
    const data = (first: string) => ({
      'ports:ports': {
        port: names.map((name, index) => ({ name, 'host:guest': index ? name : first })),
      },
      'host:guest': names.map((name) => ({ name, root: { 'app:app': { uplink: [name] } } })),
    });
    const valid = validator.validateChange(undefined, treeOf(data('n0')));
    const root = applyEdits(valid.root, Array.from(diff(valid.root, treeOf(data('n1'))), editFor));
    const { evaluations } = validator;
    expect(() => validator.validateChange(valid, root)).toThrow('n0');
    expect(validator.evaluations - evaluations).toBeLessThan(20);
  });
});
