import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { modelFile, MODELS, modelText } from '../../scripts/models.js';

it.each(Object.entries(MODELS))('the types of %s are current', async (adapter, source) => {
  const committed = readFileSync(modelFile(adapter), 'utf8');
  expect(committed, 'run `npm run generate`').toBe(await modelText(adapter, source));
});
