import { basename, dirname } from 'node:path';

/** A schema implements one revision of a module, so `name@older.yang` is checked on its own. */
export function byRevision(files: readonly string[]) {
  const moduleOf = (file: string) => `${dirname(file)}/${basename(file).replace(/@.*/, '')}`;
  const latest = new Map([...files].sort().map((file) => [moduleOf(file), file]));
  const isNewest = (file: string) => latest.get(moduleOf(file)) === file;
  return { newest: files.filter(isNewest), superseded: files.filter((file) => !isNewest(file)) };
}
