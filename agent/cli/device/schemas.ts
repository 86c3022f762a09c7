import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type LoginOptions, withSession } from './login.js';
import { refuseUnlessEmpty, saveModules } from './save-modules.js';

/** Beside the modules, the file `features` has their `-F` options. */
export async function schemas(folder: string, options: LoginOptions): Promise<void> {
  refuseUnlessEmpty(folder);
  await withSession(options, async (session) => {
    const modules = await saveModules(session, folder);
    const flags = modules.flatMap(({ name, implemented, features }) =>
      implemented && features ? `-F ${name}:${features.join()}\n` : [],
    );
    writeFileSync(join(folder, 'features'), flags.join(''));
    console.log(`Saved ${modules.length} modules. To validate a file against them:`);
    console.log(
      `  yangway validate -m ${folder} -p ${folder} $(cat ${join(folder, 'features')}) FILE`,
    );
  });
}
