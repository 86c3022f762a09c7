import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadMigrations } from '../../../agent/upgrade/load-migration.js';
import { scratchFolder } from '../../support/scratch.js';

async function load(name: string, text: string) {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), text);
  return (await loadMigrations(join(folder, name), folder)).migration!;
}

it('knows a migration by what it does, not by its name, layout or comments', async () => {
  const { id } = await load('a.yaml', '# Version 2\r\n- rename: /m:c/a\r\n  to: b\r\n');
  expect((await load('b.json', '[{"move": "/m:c/m:a", "to": "/m:c/b"}]')).id).toBe(id);
  const labelled = await load('a.yaml', 'label: again\nsteps: [{ rename: /m:c/a, to: b }]');
  expect(labelled.id).not.toBe(id);
});

it('takes values as they are written', async () => {
  const values = '{ 01: 1.10, on: off, a: 18446744073709551615, b: 7, c: "7", d: null, e: [null] }';
  expect((await load('a.yaml', `- { map: /m:a, values: ${values} }`)).steps).toMatchObject([
    {
      values: {
        '01': '1.10',
        on: 'off',
        a: '18446744073709551615',
        b: 7,
        c: '7',
        d: null,
        e: [null],
      },
    },
  ]);
});

it.each([
  ['a.yaml', '', 'a list of steps', 1],
  ['a.yaml', 'drop: /m:a', 'a list of steps', 1],
  ['a.yaml', '- drop: /m:a\n- dorp: /m:b', 'Did you mean "drop"?', 2],
  ['a.yaml', '- map: /m:a\n  values:\n    x:\n', 'has no value', 3],
  ['a.yaml', '- drop: /m:a\n  drop: /m:b', 'unique', 2],
  ['a.yaml', '- drop:\u00a0/m:a', 'no-break space', 1],
  ['a.json', '[{"drop": "/m:a"}', 'not valid YAML or JSON', 1],
  ['a.mjs', 'export const steps = [];', 'must export', undefined],
  ['a.mjs', 'throw new Error("no")', 'cannot be loaded', undefined],
])('refuses the file %s with %j', async (name, text, message, line) => {
  const { diagnostics } = await load(name, text).catch((error) => error);
  expect(diagnostics[0].message).toContain(message);
  expect(diagnostics[0].position?.line).toBe(line);
});
