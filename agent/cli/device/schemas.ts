import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../exit-status.js';
import { DeviceModules } from './device-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { fileNameOf } from './module-list.js';
import { withProgress } from './progress.js';

/** Implemented modules go in the folder, all others in `imports`, and `-F` options in `features`. */
export async function schemas(folder: string, options: LoginOptions): Promise<void> {
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new UsageError(`${folder} is not empty: its files would be taken for the server's`);
  }
  await withSession(options, async (session) => {
    const device = new DeviceModules(session);
    const modules = await device.list();
    const sources = await withProgress(
      `Downloading ${modules.length} modules`,
      Promise.all(modules.map((module) => device.download(module))),
    );
    if (!sources.some(Boolean)) throw new UsageError('The server gives no modules by get-schema.');

    mkdirSync(join(folder, 'imports'), { recursive: true });
    const flags: string[] = [];
    for (const [index, module] of modules.entries()) {
      const { name, implemented, features } = module;
      const text = sources[index]?.text;
      if (text === undefined) {
        console.error(`warning: the server lists ${fileNameOf(module)}, and does not give it`);
        continue;
      }
      writeFileSync(join(folder, implemented ? '' : 'imports', fileNameOf(module)), text);
      if (implemented && features) flags.push(`-F ${name}:${features.join()}\n`);
    }
    writeFileSync(join(folder, 'features'), flags.join(''));
    console.log(
      `Saved ${sources.filter(Boolean).length} modules. To validate a file against them:`,
    );
    console.log(
      `  yangway validate -m ${folder} -p ${folder} $(cat ${join(folder, 'features')}) FILE`,
    );
  });
}
