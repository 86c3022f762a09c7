import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { generatedFiles } from '../../scripts/models.js';

it('has current types for the built-in adapters', async () => {
  for (const [path, text] of await generatedFiles()) {
    expect(readFileSync(path, 'utf8'), `${path}: run \`npm run generate\``).toBe(text);
  }
});
