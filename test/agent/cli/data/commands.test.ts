import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../../support/cli.js';
import { PROJECT } from '../../../support/needs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { model, ZOO_FILES, zooJson, zooXml } from '../../../support/zoo.js';

/** Runs in a folder that holds `files`; the one named `-` is standard input. */
function yangway(command: string, files: Record<string, string> = {}, modules = ZOO_FILES) {
  const args = [...command.split(' '), ...modules.flatMap((file) => ['-m', file])];
  return runCli(args, { cwd: scratchFolder(files), input: files['-'] });
}

describe('yangway validate', () => {
  it('is silent for valid data, and knows the shipped modules', () => {
    const example = join(PROJECT, 'examples/interfaces.xml');
    expect(yangway(`validate ${example}`, {}, [])).toEqual({ status: 0, stdout: '', stderr: '' });
  });

  it('reports the faults of every file, with the option that is missing', () => {
    const files = {
      'a.xml': zooXml('\n  <opne>true</opne>'),
      '-': '{"example-zoo:zoo":\n{"reading": [1]}}',
    };
    expect(yangway('validate a.xml -', files)).toEqual({
      status: 1,
      stdout: '',
      stderr: `a.xml:2:3: error: There is no node "opne" in "zoo". Did you mean "open"?
  path: /example-zoo:zoo
    2 |   <opne>true</opne></zoo>
      |   ^
<stdin>:2:2: error: "reading" is state data (config false), and this is read as configuration. For state, use --type state.
  path: /example-zoo:zoo/reading
    2 | {"reading": [1]}}
      |  ^
2 errors
`,
    });
  });

  it.each([
    ['validate -', '<x xmlns="urn:x"/>', 'Name its module with -m.'],
    ['validate -', zooXml('<name operation="delete"/>'), 'use --type edit.'],
    ['validate --type reply -', '<rpc-reply><ok/></rpc-reply>', 'Use --operation'],
  ])('%s advises on %s', (command, text, advice) => {
    expect(yangway(command, { '-': text }).stderr).toContain(advice);
  });

  it('gives programs JSON, and follows the choice of features', () => {
    const { status, stdout } = yangway('validate --format json -F example-zoo: -', {
      '-': zooXml('<lights>dim</lights>'),
    });
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      {
        valid: false,
        diagnostics: [{ tag: 'unknown-element', file: '<stdin>', line: 1, column: 30 }],
      },
    ]);
  });

  it('applies an edit to a datastore', () => {
    const files = { 'running.json': '{}', '-': zooXml('<name operation="delete"/>') };
    expect(yangway('validate --type edit --datastore running.json -', files)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('does not exist'),
    });
  });

  it.each([
    ['validate absent.xml', 'no such file'],
    ['validate .', 'folder'],
    ['validate --type reply --operation /example-zoo:zoo -', 'no RPC or action'],
    ['diff - -', 'only once'],
  ])('%s is a wrong call', (command, cause) => {
    expect(yangway(command, { '-': '{}' })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});

describe('yangway convert', () => {
  it('writes the other encoding, laid out', () => {
    const json = `${JSON.stringify(zooJson({ capacity: 100, tag: ['a'], shop: {} }), undefined, 2)}\n`;
    expect(
      yangway('convert --with-defaults -', { '-': zooXml('<shop/><tag>a</tag>') }).stdout,
    ).toBe(json);
    expect(yangway('convert -', { '-': json }).stdout).toBe(
      `${zooXml('\n  <capacity>100</capacity>\n  <tag>a</tag>\n  <shop/>\n')}\n`,
    );
  });

  it('writes nothing for bad input', () => {
    expect(yangway('convert -', { '-': zooXml('<open>yes</open>') })).toMatchObject({
      status: 1,
      stdout: '',
    });
  });
});

describe('yangway diff', () => {
  const after = zooJson({ name: 'new\u009b', route: ['c', 'a', 'b'], shop: { owner: 'Ann' } });
  const files = {
    'a.xml': zooXml(
      '<name>old</name><gate>g</gate><route>a</route><route>b</route><route>c</route>',
    ),
    'b.json': JSON.stringify(after),
  };

  it('prints a line for each difference, and no control character', () => {
    expect(yangway('diff a.xml b.json', files)).toMatchObject({
      status: 0,
      stdout: `- /example-zoo:zoo/gate: "g"
~ /example-zoo:zoo/name: "old" -> "new\\u009b"
> /example-zoo:zoo/route[.='c'] moved first
+ /example-zoo:zoo/shop
+   "owner": "Ann"
`,
    });
  });

  it('prints the edit that turns one file into the other', () => {
    const { stdout } = yangway('diff --format edit-config a.xml b.json', files);
    expect(model.applyEdit(files['a.xml'], stdout)).toEqual(after);
  });
});
