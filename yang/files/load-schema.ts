import type { CompileOptions } from '../compiler/compile-schema.js';
import type { Schema } from '../schema/schema.js';
import { ModuleFiles } from './module-files.js';

export interface LoadOptions extends Omit<CompileOptions, 'search'> {
  /** Module files to implement. A folder stands for the `.yang` files in it. */
  readonly files?: readonly string[];
  /** Folders that are searched, with their subfolders, after the importing module's own. */
  readonly searchPath?: readonly string[];
}

/**
 * Compiles modules from files. An import is sought in its module's own folder, then on the search
 * path, then among the modules that we ship. Throws `YangError` if a module is invalid,
 * and Node's own error if a file or folder cannot be read.
 */
export function loadSchema({ files = [], searchPath = [], ...options }: LoadOptions): Schema {
  const disk = new ModuleFiles(searchPath);
  const sources = [...(options.sources ?? []), ...disk.readAll(files)];
  return disk.compile({ ...options, sources, search: (importer) => disk.placesFor(importer) });
}
