// `npm run generate` writes the types of the built-in adapters, and the library's copy of the type
// modules. Run it after changing a module.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './models.js';
import { TYPE_MODULES_FILE, typeModulesSource } from './type-modules.js';

for (const [path, text] of await generatedFiles()) writeFileSync(path, text);
writeFileSync(TYPE_MODULES_FILE, await typeModulesSource());
