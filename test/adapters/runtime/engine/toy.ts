import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { PROJECT } from '../../../support/needs.js';

/** Builds an engine process that has only the engine `toy`. Returns its program. */
export function buildToy(folder: string): string {
  const outfile = join(folder, 'main.mjs');
  symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'));
  buildSync({
    entryPoints: [join(import.meta.dirname, 'fixtures/toy-main.ts')],
    ...{ outfile, bundle: true, format: 'esm', platform: 'node' },
  });
  return outfile;
}
