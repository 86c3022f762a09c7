// `npm run generate` writes the types of the built-in adapters. Run it after changing their modules.
import { writeFileSync } from 'node:fs';
import { modelFile, MODELS, modelText } from './models.js';

for (const [adapter, source] of Object.entries(MODELS)) {
  writeFileSync(modelFile(adapter), await modelText(adapter, source));
}
