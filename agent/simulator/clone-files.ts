import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** What `yangway clone` writes beside the modules. */
export const cloneFilesIn = (folder: string) => ({
  library: join(folder, 'yang-library.xml'),
  config: join(folder, 'config.xml'),
  state: join(folder, 'state.xml'),
  /** Only if the server mounts schemas. */
  mounts: join(folder, 'mounts.xml'),
});

export function isClone(folder: string): boolean {
  const { library, config } = cloneFilesIn(folder);
  return existsSync(library) && existsSync(config);
}
