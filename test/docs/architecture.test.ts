import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectText } from '../support/manual.js';
import { PROJECT } from '../support/needs.js';

const DESCRIBED = [
  'yang',
  'datastore',
  'adapters',
  'adapters/runtime',
  'adapters/system',
  'adapters/bng',
  'agent',
];

it.each(DESCRIBED)('docs/reference/architecture.md names exactly the folders of %s/', (layer) => {
  const tables = projectText('docs/reference/architecture.md').split('\n\n');
  const rows = tables.find((table) => table.startsWith(`| In \`${layer}/\``))!.split('\n');
  const named = rows.slice(2).flatMap((row) => row.split('|')[1]!.match(/[\w-]+/g)!);
  const folders = readdirSync(join(PROJECT, layer), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);
  expect(named.sort()).toEqual(folders.sort());
});
