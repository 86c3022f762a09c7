import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { loadWithShipped } from '../../../yang/files/load-with-shipped.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { nodeAt } from '../../support/schema.js';
import { scratchFolder } from '../../support/scratch.js';
import { errorsOf, importOf, moduleOf, namesOf, submoduleOf } from '../compiler/modules.js';

/** Writes the files, and gives a function from a relative path to the real one. */
function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = scratchFolder(files);
  return (name: string) => join(folder, name);
}

const library = (revision: string, type: string, name = 'lib') =>
  moduleOf(name, `revision ${revision}; typedef t { type ${type}; }`);
const user = (imported = importOf('lib')) => moduleOf('m', `${imported} leaf a { type lib:t; }`);
const kindOfLeaf = (schema: Schema) => nodeAt(schema, '/m:a').type.kind;
const implemented = (schema: Schema) =>
  namesOf(schema.modules.filter((module) => module.implemented));

describe('an import', () => {
  it("comes from the module's own folder, unless only a newer one on the search path will do", () => {
    const at = folderWith({
      'own/m.yang': user(),
      'own/lib.yang': library('2020-01-01', 'int8'),
      'alone/m.yang': user(),
      'stale/m.yang': user(),
      'stale/lib.yang': moduleOf('lib', 'revision 2019-01-01;'),
      'same/lib@2020-01-01.yang': library('2020-01-01', 'int16'),
      'newer/deep/lib.yang': library('2021-01-01', 'int32'),
    });
    const kindOf = (file: string) =>
      kindOfLeaf(loadSchema({ files: [at(file)], searchPath: ['same', 'newer'].map(at) }));
    expect(['own/m.yang', 'alone/m.yang', 'stale/m.yang'].map(kindOf)).toEqual([
      'int8',
      'int32',
      'int32',
    ]);
  });

  it('by revision gets that revision, beside another', () => {
    const at = folderWith({
      'm.yang': user(
        'import lib { prefix lib; revision-date 2020-01-01; } import lib { prefix new; }',
      ),
      'lib@2020-01-01.yang': library('2020-01-01', 'int8'),
      'lib@2021-01-01.yang': library('2021-01-01', 'int32'),
    });
    const schema = loadSchema({ files: [at('m.yang')] });
    expect(kindOfLeaf(schema)).toBe('int8');
    expect(schema.modules.map(({ revision }) => revision)).toEqual([
      '2020-01-01',
      '2021-01-01',
      undefined,
    ]);
    expect(schema.moduleNamed('lib')?.revision).toBe('2021-01-01');
  });

  it('prefers any published file to our rendering', () => {
    const at = folderWith({
      'm.yang': user('import ietf-inet-types { prefix lib; }'),
      'path/ietf-inet-types.yang': library('2010-09-24', 'int8', 'ietf-inet-types'),
    });
    expect(kindOfLeaf(loadSchema({ files: [at('m.yang')], searchPath: [at('path')] }))).toBe(
      'int8',
    );
  });

  it('that is missing says where it looked, and what is there instead', () => {
    const at = folderWith({
      'own/m.yang': moduleOf(
        'm',
        `import lib { prefix l; revision-date 1999-01-01; } ${importOf('ietf-inet-type')}`,
      ),
      'path/lib.yang': library('2020-01-01', 'int8'),
    });
    const looked = `Looked in: ${at('own')}, ${at('path')}, the modules that yangway ships.`;
    const errors = errorsOf({ files: [at('own/m.yang')], searchPath: [at('path')] });
    expect(errors.map(({ message }) => message)).toEqual([
      `Cannot find revision 1999-01-01 of the module "lib". ${looked} ${at('path/lib.yang')} holds the module "lib", revision 2020-01-01.`,
      `Cannot find the module "ietf-inet-type". ${looked} Did you mean "ietf-inet-types"?`,
    ]);
  });

  it('is implemented only if its nodes, or an identity as a default, are needed', () => {
    const lender = (name: string) =>
      moduleOf(name, 'identity i; identity j { base i; } container c { leaf a { type int8; } }');
    const names = ['lent', 'augmented', 'referred', 'preset'];
    const at = folderWith({
      ...Object.fromEntries(names.map((name) => [`${name}.yang`, lender(name)])),
      'm.yang': moduleOf(
        'm',
        `${names.map(importOf).join('')} augment /augmented:c { leaf x { type identityref { base lent:i; } } }
         leaf r { type leafref { path /referred:c/referred:a; } }
         leaf d { type identityref { base preset:i; } default preset:j; }`,
      ),
    });
    expect(implemented(loadSchema({ files: [at('m.yang')] }))).toEqual([
      'augmented',
      'referred',
      'preset',
      'm',
    ]);
  });
});

describe('files', () => {
  it('may be a folder, or a submodule that stands for its module', () => {
    const at = folderWith({
      'm.yang': moduleOf('m', 'include s; typedef t { type int8; }'),
      's.yang': submoduleOf('s', 'm', 'leaf a { type m:t; }'),
      'README.md': 'Not a module.',
    });
    for (const name of ['.', 's.yang']) {
      const schema = loadSchema({ files: [at(name)] });
      expect(kindOfLeaf(schema)).toBe('int8');
      expect(namesOf(schema.moduleNamed('m')!.submodules)).toEqual(['s']);
    }
  });

  it('give the same schema however they were saved', () => {
    const text = moduleOf('m', 'leaf a { type string; description "é\n      ü"; }');
    const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    for (const content of [text, windows, Buffer.from(windows, 'utf16le')]) {
      const schema = loadSchema({ files: [folderWith({ 'm.yang': content })('m.yang')] });
      expect(nodeAt(schema, '/m:a').description).toBe('é\nü');
    }
  });

  it('in a legacy code page are refused at the first such character', () => {
    const file = folderWith({ 'm.yang': Buffer.from(moduleOf('m', 'contact "é";'), 'latin1') })(
      'm.yang',
    );
    expect(errorsOf({ files: [file] })).toMatchObject([
      {
        message: 'The text is not valid UTF-8. Save it as UTF-8.',
        position: { file, line: 2, column: 10 },
      },
    ]);
  });
});

describe("the shipped modules with the user's", () => {
  it('keep their revisions whatever the search path holds, while the user gets the newest', () => {
    const at = folderWith({
      'm.yang': user('import ietf-yang-types { prefix lib; }'),
      'path/ietf-yang-types.yang': library('2099-01-01', 'int8', 'ietf-yang-types'),
      'path/ietf-interfaces.yang': library('2099-01-01', 'int8', 'ietf-interfaces'),
    });
    const schema = loadWithShipped({ files: [at('m.yang')], searchPath: [at('path')] });
    expect(kindOfLeaf(schema)).toBe('int8');
    expect(schema.moduleNamed('ietf-interfaces')?.revision).toBe('2018-02-20');
  });

  it("get back the nodes that we switch off if a user's module needs them", () => {
    const path = '/rt:routing-state/rt:ribs/rt:rib/rt:name';
    const text = moduleOf(
      'm',
      `import ietf-routing { prefix rt; } leaf a { config false; status obsolete; type leafref { path "${path}"; } }`,
    );
    expect(nodeAt(loadWithShipped({ sources: [{ text }] }), '/m:a').type.target.name).toBe('name');
    expect(() => nodeAt(loadWithShipped({}), '/ietf-routing:routing-state')).toThrow('no node');
  });

  it('give way to a published file of the same revision', () => {
    const ours = loadWithShipped({}).moduleNamed('ietf-ip')!.text;
    const at = folderWith({ 'ietf-ip.yang': `// Published.\n${ours}` });
    expect(loadWithShipped({ searchPath: [at('.')] }).moduleNamed('ietf-ip')?.text).toMatch(
      /^\/\/ Published/,
    );
  });

  it("let a device module be replaced, but not a protocol's", () => {
    const at = folderWith({
      'mine.yang': moduleOf(
        'ietf-interfaces',
        'feature f; identity interface-type; typedef interface-ref { type string; } container interfaces { if-feature f; }',
      ),
      'ietf-netconf.yang': moduleOf('ietf-netconf', ''),
    });
    const schema = loadWithShipped({ files: [at('.')] });
    expect(nodeAt(schema, '/ietf-interfaces:interfaces').children).toEqual([]);
    expect(nodeAt(schema, '/ietf-netconf:get').kind).toBe('rpc');
    expect(implemented(schema)).toContain('iana-if-type');
    expect(implemented(schema)).not.toContain('ietf-ip');
  });
});
