import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { TestEditor } from '../../support/editor.js';

const BASE = `module base { yang-version 1.1; namespace "urn:base"; prefix b;
  include part;
  extension mark;
  feature fast;
  identity kind; identity red { base kind; }
  typedef level { type uint8; units m; description "How <b>high</b>
    it is."; }
  grouping named { leaf name { type string; } }
  container top {
    list item { key name; uses named; leaf colour { type identityref { base kind; } }
      choice how { leaf mode { type enumeration { enum on; enum off; } } } }
  }
}`;
const PART = `submodule part { yang-version 1.1; belongs-to base { prefix b; }
  typedef weight { type b:level; } }`;
const user = (body: string) => `module user { yang-version 1.1; namespace "urn:user"; prefix u;
  import base { prefix x; } import ietf-inet-types { prefix inet; }
  augment /x:top/x:item { container more { leaf size { type x:level; } } }
  ${body}
}`;

const folder = mkdtempSync(join(tmpdir(), 'yangway-'));
let editor: TestEditor;

beforeAll(async () => {
  mkdirSync(join(folder, 'lib'));
  const files = { 'lib/base.yang': BASE, 'lib/part.yang': PART, 'user.yang': user('') };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  editor = new TestEditor(folder);
  await editor.initialize();
});
afterAll(async () => {
  expect(await editor.quit()).toBe(0);
  rmSync(folder, { recursive: true });
});

const placeOf = ({ uri, range }: { uri: string; range: { start: { line: number } } }) =>
  `${basename(uri)}:${range.start.line + 1}`;
const labelsAt = async (name: string, text: string) =>
  ((await editor.ask('completion', name, text)) ?? []).map(({ label }: { label: string }) => label);

describe('in a module', () => {
  it('reports errors as one types, at their words, and takes them back', async () => {
    expect(await editor.type('user.yang', user('leaf a { type x:levl; }'))).toMatchObject([
      {
        severity: 1,
        message: expect.stringContaining('Did you mean'),
        range: { start: { line: 3, character: 16 }, end: { line: 3, character: 22 } },
      },
    ]);
    expect(
      await editor.type('user.yang', user('leaf a { type string; must "../b"; }')),
    ).toMatchObject([{ severity: 2 }]);
    expect(await editor.type('user.yang', user(''))).toEqual([]);
  });

  it('compiles a submodule with its module, and imports as they are in the editor', async () => {
    onTestFinished(() => ['lib/part.yang', 'lib/base.yang'].forEach((name) => editor.close(name)));
    expect(await editor.type('lib/part.yang', PART)).toEqual([]);
    expect(await editor.type('lib/part.yang', PART.replace('b:level', 'b:none'))).toHaveLength(1);
    await editor.type('lib/part.yang', PART);
    await editor.type('lib/base.yang', BASE.replace('container top', 'container summit'));
    expect(await editor.type('user.yang', user(''))).toMatchObject([
      { range: { start: { line: 2 } } },
    ]);
  });

  it.each([
    ['leaf a { type x:le‸vel; }', 'base.yang:6'],
    ['leaf a { type x:wei‸ght', 'part.yang:2'],
    ['container c { typedef t { type string; }\n leaf a { type ‸t; } }', 'user.yang:4'],
    ['container c { uses x:‸named; }', 'base.yang:8'],
    ['identity blue { base "x:k‸ind"; }', 'base.yang:5'],
    ['leaf a { if-feature "not x:f‸ast"; }', 'base.yang:4'],
    ['x:ma‸rk;', 'base.yang:3'],
    ['import ba‸se { prefix y; }', 'base.yang:1'],
    ['deviation /x:top/x:item/x:how/x:m‸ode { }', 'base.yang:11'],
    [
      `leaf a { type leafref { path "/x:top/x:item[x:name = current()/../b]/" + 'x:m‸ode'; } }`,
      'base.yang:11',
    ],
    [
      'leaf a { type leafref { path "/x:top/x:item[x:na‸me = current()/../b]/x:mode"; } }',
      'base.yang:8',
    ],
    ['leaf a { type leafref { path /x:top/x:item/u:more/u:si‸ze; } }', 'user.yang:3'],
    ['augment /x:top/x:item { leaf a { must "../x:na‸me"; } }', 'base.yang:8'],
    [`augment /x:top/x:item { when "x:colour = 'x:r‸ed'"; }`, 'base.yang:5'],
    ['list l { key "na‸me"; uses x:named; }', 'base.yang:8'],
    ['uses x:named { refine na‸me; }', 'base.yang:8'],
  ])('goes from %s to %s', async (body, place) => {
    expect(placeOf(await editor.ask('definition', 'user.yang', user(body)))).toBe(place);
  });

  it('finds references in files that are not open, under any prefix, and not their namesakes', async () => {
    const text = user('leaf level { type x:lev‸el; description "x:level"; }');
    const found = await editor.ask('references', 'user.yang', text, {
      context: { includeDeclaration: false },
    });
    expect(found.map(placeOf).sort()).toEqual(['part.yang:2', 'user.yang:3', 'user.yang:4']);
  });

  it('shows a definition as plain text', async () => {
    expect(await editor.ask('hover', 'user.yang', user('leaf a { type x:le‸vel; }'))).toEqual({
      contents: {
        kind: 'plaintext',
        value: 'typedef level\n  type uint8\n  units m\n\nHow <b>high</b>\nit is.',
      },
    });
  });

  it.each([
    ['leaf a { type x:‸', ['x:level', 'x:weight'], ['inet:host']],
    ['leaf a { type ‸\n units m; }', ['string', 'inet:host', 'x:level'], ['x:named']],
    ['leaf a { type string; ‸ }', ['default', 'x:mark'], ['type', 'key']],
    ['leaf a { status ‸; }', ['deprecated'], ['true']],
    ['augment "/x:top/x:item/‸" { }', ['x:name', 'x:how', 'u:more'], ['x:mode']],
    ['leaf a { type leafref { path "/x:top/x:item/‸"; } }', ['x:mode'], ['x:how']],
    ['import ‸', ['base', 'ietf-interfaces'], []],
  ])('completes %j', async (body, offered, others) => {
    const labels = await labelsAt('user.yang', user(body));
    expect(labels).toEqual(expect.arrayContaining(offered));
    expect(labels.filter((label: string) => (others as string[]).includes(label))).toEqual([]);
  });
});

describe('in data', () => {
  beforeAll(() => editor.close('user.yang'));

  it.each([
    ['a.xml', '<top xmlns="urn:base"><item><name>é</name>\n<mode>of</mode></item></top>'],
    ['a.json', '{"base:top": {"item": [{"name": "é",\n"mode": "of"}]}}'],
    ['a.yaml', 'base:top:\n  item: [{name: é, mode: of}]'],
  ])('reports the errors of %s', async (name, text) => {
    expect(await editor.type(name, text)).toMatchObject([
      { message: expect.stringContaining('"of"'), range: { start: { line: 1 } } },
    ]);
    expect(await editor.type(name, text.replace('of', 'off'))).toEqual([]);
  });

  it('leaves alone what is no data of the modules', async () => {
    const text = '{"scripts": {"base:quick": "x", }}';
    expect(await editor.type('package.json', text)).toEqual([]);
    expect(await labelsAt('package.json', text.replace(', ', ', ‸'))).toEqual([]);
  });

  it('says that it has not checked a file whose module it lacks', async () => {
    expect(await editor.type('c.yaml', '# Site\nbsae:top: {}')).toMatchObject([
      { severity: 2, message: expect.stringContaining('Did you mean "base"') },
    ]);
  });

  it('quotes a value that YAML would read as something else', async () => {
    const items = await editor.ask('completion', 'b.yaml', 'base:top:\n  item:\n    - mode: ‸');
    expect(items[0].textEdit.newText).toMatch(/^(['"])on\1$/);
  });

  const IN_ITEM = ['name', 'colour', 'mode'];
  it.each([
    ['b.xml', '‸', ['top']],
    [
      'b.xml',
      '<config><b:top xmlns:b="urn:base"><b:item><b:name>a</b:name><‸',
      [...IN_ITEM, 'more'],
    ],
    ['b.xml', '<top xmlns="urn:base"><item><mode>o‸</mode>', ['on', 'off']],
    [
      'b.json',
      '{"base:top": {"item": [{"name": "a,{"}, {"mode": "on", "‸',
      [...IN_ITEM, 'user:more'],
    ],
    ['b.json', '{"base:top": {"item": [{"colour":‸', ['base:red']],
    ['b.json', '{"base:top": {"item": [{"user:more": {‸', ['size']],
    [
      'b.yaml',
      'base:top:\n  item:\n  - name: a\n    user:more:\n      size: 1\n  - name: b\n    c‸',
      [...IN_ITEM, 'user:more'],
    ],
    ['b.yaml', 'base:top:\n  item:\n    - mode: ‸', ['on', 'off']],
  ])('completes in %s after %j', async (name, text, labels) => {
    expect(await labelsAt(name, text)).toEqual(labels);
  });
});
