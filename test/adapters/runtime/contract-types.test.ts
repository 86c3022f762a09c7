import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { generateTypes } from '../../../yang/codegen/generate-types.js';
import { programOf } from '../../promises/exports/entry-points.js';
import { PROJECT } from '../../support/needs.js';
import { schemaOf } from '../../support/schema.js';
import { scratchFolder } from '../../support/scratch.js';

const schema = schemaOf(`module m { yang-version 1.1; namespace urn:m; prefix m;
  leaf title { type string; }
  container top { anydata blob; leaf-list tag { type string; } }
  list bed { key name; leaf name { type string; } leaf wet { type uint8; config false; }
    container soil { leaf ph { type uint8; } }
    list plant { key "row class"; leaf row { type uint8; } leaf class { type enumeration { enum a; } } }
    action water { output { leaf done { type string; } leaf litres { type uint8; } } }
    notification dry;
  }
}`);

const handlers = (text: string) =>
  `defineAdapter<Model>({ name: 'a', config: [], start: (given) => defineHandlers({ ${text} }) });`;
const beds = (text: string) => handlers(`state: { '/m:bed': ${text} }`);

const RIGHT = [
  `c.configuration.get('/m:bed/plant', 'x', 1, 'a')?.row.toFixed();`,
  `c.configuration.get('/m:bed/plant', 'x', 1, text); c.configuration.get('/m:bed/plant', ...keys);`,
  `c.configuration.all('/m:bed/plant'); c.configuration.all('/m:bed/plant', 'x', 1);`,
  `c.configuration.get('/m:title')?.toUpperCase(); c.notify('/m:bed/dry', {}, 'x');`,
  `for (const { keys } of c.configuration.all('/m:bed/plant')) keys[1].toFixed();`,
  `old.configuration.get('/m:bed/plant', 1); const list: readonly Change<object>[] = changes.of('/m:bed');`,
  `const any = <P extends keyof Model['config']>(path: P) => c.configuration.all(path);`,
  handlers(
    `apply(all) { all.of('/m:bed')[0]?.keys[0].trim(); given.notify('/m:bed/dry', {}, 'x'); }`,
  ),
  handlers(
    `state: { '/m:bed/plant': ({ keys, entry }) => [{ row: entry?.[0] ?? keys[0].length, class: 'a' }] }`,
  ),
  handlers(`state: { '/m:top': () => ({ blob: { any: 1 }, tag: ['a'] }) }`),
  handlers(`operations: { '/m:bed/water': (_, { keys }) => ({ done: keys[0] }) }`),
  beds(`async () => [text].map((name) => ({ name, wet: 1, soil: { ph: 7 } }))`),
  beds(`(request: StateRequest) => JSON.parse(text)`),
  beds(`entryByEntry(() => [{ name: 'a' }])`),
  `model.createEdit({ 'm:top': text as unknown }, {} as object); model.diff({} as Data, new Uint8Array());`,
  `const pass = <T extends object>(data: T) => model.validate(data);`,
];
const WRONG = [
  `c.configuration.get('/m:bed/plant', 'x', 1);`,
  `c.configuration.get('/m:bed/plant', 'x', '1', 'a');`,
  `c.configuration.get('/m:bed/plant', 'x', 1, 'b');`,
  `c.configuration.get('/m:top', 'x');`,
  `c.configuration.all('/m:bed/plant', 1);`,
  `c.notify('/m:bed/dry', {});`,
  `c.notify('/m:bed/dry', {}, 1);`,
  `changes.of('/m:bed')[0]?.keys[1];`,
  beds(`() => [text].map((name) => ({ name, wett: 1 }))`),
  beds(`async ({ keys }) => [{ name: 'a', soil: { ph: 7, hp: 7 } }]`),
  beds(`function* () { yield { name: 'a', plant: [{ row: 1, class: 'a' as const, more: 1 }] }; }`),
  beds(`() => ({ size: 1, slice: () => [{ name: 'a', wett: 1 }] })`),
  handlers(`operations: { '/m:bed/water': () => ({ done: 'a', liters: 1 }) }`),
  `model.createEdit({}, Promise.resolve({}));`,
  `model.validate({}, { datastore: new Map() });`,
  `untyped.notify('/m:a', Promise.resolve({}));`,
];

it('has the compiler refuse wrong keys, unknown members and a forgotten await', () => {
  const folder = scratchFolder();
  const use = join(folder, 'use.mts');
  const statements = [...RIGHT, ...WRONG];
  writeFileSync(join(folder, 'model.mts'), generateTypes(schema));
  writeFileSync(
    use,
    `${statements.map((each) => `{ ${each} }`).join('\n')}
    import type { Data, Model } from './model.mjs';
    import type { AdapterContext, Change, Changes, Keys, StateRequest } from '${PROJECT}/adapters/index.js';
    import { defineAdapter, defineHandlers, entryByEntry } from '${PROJECT}/adapters/index.js';
    declare const model: import('${PROJECT}/yang/index.js').Model;
    declare const c: AdapterContext<Model>, old: AdapterContext<Omit<Model, 'keys'>>;
    declare const untyped: AdapterContext, changes: Changes<Model>, text: string, keys: Keys;`,
  );
  const program = programOf([use]);
  const file = program.getSourceFile(use)!;
  const refused = program
    .getSemanticDiagnostics(file)
    .map(({ start }) => statements[file.getLineAndCharacterOfPosition(start!).line]);
  expect([...new Set(refused)]).toEqual(WRONG);
});
