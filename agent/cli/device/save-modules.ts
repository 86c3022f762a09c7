import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NetconfSession } from '../../../client/index.js';
import type { ListedModule } from '../../../yang/document/listed-modules.js';
import { UsageError } from '../exit-status.js';
import { DeviceModules } from './device-modules.js';
import { fileNameOf } from './module-list.js';
import { withProgress } from './progress.js';

export function refuseUnlessEmpty(folder: string): void {
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new UsageError(`${folder} is not empty: its files would be taken for the server's`);
  }
}

/** Implemented modules go in the folder, and all others in `imports`. Returns those that it got. */
export async function saveModules(session: NetconfSession, folder: string) {
  const device = new DeviceModules(session);
  const modules = await device.list();
  const sources = await withProgress(
    `Downloading ${modules.length} modules`,
    Promise.all(modules.map((module) => device.download(module))),
  );
  if (!sources.some(Boolean)) throw new UsageError('The server gives no modules by get-schema.');

  mkdirSync(join(folder, 'imports'), { recursive: true });
  return modules.flatMap((module, index): (ListedModule & { text: string })[] => {
    const text = sources[index]?.text;
    if (text === undefined) {
      console.error(`warning: the server lists ${fileNameOf(module)}, and does not give it`);
      return [];
    }
    writeFileSync(join(folder, module.implemented ? '' : 'imports', fileNameOf(module)), text);
    return [{ ...module, text }];
  });
}
