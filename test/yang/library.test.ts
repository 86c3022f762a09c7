import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { compileModel, loadModel, YangError } from '../../yang/node.js';
import { PROJECT } from '../support/needs.js';
import { problemsIn, ZOO_FILES, zooJson, zooXml } from '../support/zoo.js';

const EXAMPLE = join(PROJECT, 'examples/library.js');
const manual = readFileSync(join(PROJECT, 'docs/toolchain/library.md'), 'utf8');
const [documentedCode, documentedOutput] = [/```js\n(.*?)```/s, /```text\n(.*?)```/s].map(
  (block) => block.exec(manual)?.[1],
);

/** What a script prints where there is nothing of Node's. `yangway/yang` resolves as for a user. */
async function printedInBrowser(contents: string): Promise<string> {
  const stdin = { contents, resolveDir: PROJECT };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', write: false });
  let printed = '';
  const console = { log: (...words: string[]) => (printed += `${words.join(' ')}\n`) };
  runInNewContext(outputFiles[0].text, { console, TextDecoder, TextEncoder, atob, btoa });
  return printed;
}

describe('the documented example', () => {
  it('is the one in examples/, and prints what the manual says', () => {
    expect(documentedCode).toBe(readFileSync(EXAMPLE, 'utf8'));
    expect(execFileSync(process.execPath, [EXAMPLE], { encoding: 'utf8' })).toBe(documentedOutput);
  });

  it('runs in a bundle for a browser', async () => {
    expect(await printedInBrowser(readFileSync(EXAMPLE, 'utf8'))).toBe(documentedOutput);
  });
});

describe('the library', () => {
  it('reads bytes, and matches a pattern that needs the linear engine, in a browser', async () => {
    const script = `
      import { compileModel } from 'yangway/yang';
      const model = compileModel('module m { namespace m; prefix m; leaf a { type string { pattern "(a+)+b"; } } }');
      const bytes = new TextEncoder().encode(JSON.stringify({ 'm:a': 'a'.repeat(5000) }));
      console.log(model.validate(bytes)[0].tag);`;
    expect(await printedInBrowser(script)).toBe('invalid-value\n');
  });

  it('takes imports as texts, and names the file of a faulty module', () => {
    const main = {
      file: 'm.yang',
      text: 'module m { namespace m; prefix m;\n import t { prefix t; } leaf a { type t:small; } }',
    };
    const imports = { t: 'module t { namespace t; prefix t; typedef small { type uint8; } }' };
    expect(compileModel(main, { imports }).validate({ 'm:a': 256 })).toStrictEqual([
      {
        tag: 'invalid-value',
        message: expect.any(String),
        path: '/m:a',
        value: '256',
        expected: expect.any(String),
      },
    ]);
    expect(problemsIn(() => compileModel(main))[0]).toMatchObject({ file: 'm.yang', line: 2 });
  });

  it('loads files, with a choice of features', () => {
    const dim = zooJson({ lights: 'dim' });
    expect(loadModel({ files: ZOO_FILES }).validate(dim)).toEqual([]);
    expect(
      loadModel({ files: ZOO_FILES, features: { 'example-zoo': [] } }).validate(dim),
    ).toMatchObject([
      { tag: 'unknown-element', message: expect.stringContaining('the feature "night" is off') },
    ]);
  });

  const model = loadModel({ files: ZOO_FILES });

  it('lists differences', () => {
    expect(
      model.diff(
        zooXml('<route>a</route><open>true</open>'),
        zooJson({ route: ['b', 'a'], open: false }),
      ),
    ).toStrictEqual([
      { kind: 'update', path: '/example-zoo:zoo/open', before: true, after: false },
      { kind: 'create', path: "/example-zoo:zoo/route[.='b']", after: 'b', where: 'first' },
    ]);
  });

  it('throws for data that breaks a constraint, also after an edit', () => {
    const nameless = zooJson({ animal: [{ name: 'Tom' }] });
    expect(() => model.parse(nameless)).toThrow(YangError);
    expect(() => model.applyEdit({}, nameless)).toThrow('"species" is missing');
  });

  it('describes its modules', () => {
    expect(model.tree()).toMatch(/\+--rw animal\* \[name\]/);
    expect(model.types()).toContain('example-zoo:zoo');
  });
});
