// `npm run bench -- language-server FOLDER`: how long each answer takes right after an edit.
import { readFileSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { allModuleFilesIn } from '../../yang/files/module-listing.js';
import { TestEditor } from '../../test/support/editor.js';
import { expectThat, median, timed } from '../timing.js';

const SAMPLES = 30;
const folder = resolve(process.argv[2] ?? 'yang/modules');
const USE = /^(\s+(?:uses|type) [\w-]+:)(?=[\w-]+;)/m;
const all = allModuleFilesIn(folder);
const files = all
  .filter((file) => USE.test(readFileSync(file, 'utf8')))
  .sort((a, b) => statSync(a).size - statSync(b).size);
const editor = new TestEditor(folder);
await editor.initialize();

const times: Record<string, number[]> = {};
async function measure(name: string, action: () => Promise<unknown>) {
  (times[name] ??= []).push(await timed(action));
}

// From the smallest module to the largest.
for (let sample = 0; sample < SAMPLES; sample++) {
  const file = files[Math.round((sample * (files.length - 1)) / (SAMPLES - 1))] as string;
  const [name, text] = [relative(folder, file), readFileSync(file, 'utf8')];
  await editor.type(name, text);
  await measure('A syntax error', async () =>
    expectThat((await editor.type(name, `${text}}`)).length > 0, 'syntax'),
  );
  await measure('All errors', () => editor.type(name, `${text}\n`));
  for (const method of ['completion', 'definition', 'hover', 'references']) {
    const context = { context: { includeDeclaration: true } };
    await measure(method, async () =>
      expectThat(!!(await editor.ask(method, name, text.replace(USE, '$1‸'), context)), method),
    );
    await editor.type(name, text);
  }
  editor.close(name);
}

const top = ((await editor.ask('completion', 'data.json', '{‸}')) as { label: string }[]).at(
  -1,
)?.label;
for (let sample = 0; sample < SAMPLES; sample++) {
  await measure('Errors in data', () => editor.type('data.json', `{"${top}": {"n${sample}": 1}}`));
  await measure('Completion in data', () =>
    editor.ask('completion', 'data.json', `{"${top}": {‸}}`),
  );
}
await editor.quit();

console.log(`${all.length} modules. Milliseconds after an edit: median, slowest`);
for (const [name, each] of Object.entries(times)) {
  console.log(
    `${name.padEnd(20)} ${median(each).toFixed(0).padStart(5)} ${Math.max(...each)
      .toFixed(0)
      .padStart(5)}`,
  );
}
