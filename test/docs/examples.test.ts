import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { DEVICE_MODULES } from '../../yang/files/shipped-modules.js';
import { Model } from '../../yang/model.js';
import type { BranchSchema } from '../../yang/schema/schema.js';
import { codeBlocks, projectText } from '../support/manual.js';
import { PROJECT } from '../support/needs.js';

const schema = loadWithShipped({});
const model = new Model(schema);
const files = readdirSync(join(PROJECT, 'examples')).filter((file) => /\.(xml|json)$/.test(file));
const names = [...new Set(files.map((file) => file.replace(/\.\w+$/, '')))];
const example = (file: string) => projectText(`examples/${file}`);

it.each(files)('examples/%s is a valid configuration', (file) => {
  expect(model.validate(example(file))).toEqual([]);
});

it.each(names)('examples/%s says the same in XML and in JSON', (name) => {
  expect(model.parse(example(`${name}.xml`))).toEqual(model.parse(example(`${name}.json`)));
});

it('has an example of each device module that can be configured', () => {
  const modulesIn = (branch: BranchSchema): string[] =>
    branch.dataChildren
      .filter(({ config }) => config)
      .flatMap((node) => ('dataChildren' in node ? modulesIn(node) : [node.module.name]));
  const configurable = new Set(modulesIn(schema.root));
  const json = names.map((name) => example(`${name}.json`)).join();
  const isShown = (module: string) => new RegExp(`"${module}:[\\w-]+":`).test(json);
  const modules = Object.keys(DEVICE_MODULES).filter((module) => configurable.has(module));
  expect(modules).toContain('ietf-interfaces');
  expect(modules.filter((module) => !isShown(module))).toEqual([]);
});

it('runs the program of docs/extending/embedding.md, which ends by itself', () => {
  const page = projectText('docs/extending/embedding.md');
  expect(codeBlocks(page, 'js')[0]).toBe(example('embedding.js'));
  const output = execFileSync(process.execPath, ['examples/embedding.js'], {
    cwd: PROJECT,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(output).toBe(codeBlocks(page, 'text')[0]);
});
