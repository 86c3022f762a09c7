// `npm run generate` writes the types of the built-in adapters. Run it after changing their modules.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './models.js';

for (const [path, text] of await generatedFiles()) writeFileSync(path, text);
