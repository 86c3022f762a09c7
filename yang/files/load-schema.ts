import type { CompileOptions } from '../compiler/compile-schema.js';
import type { ModuleSource } from '../compiler/sources.js';
import { YangError } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { Exclusions } from './exclusions.js';
import { ModuleFiles } from './module-files.js';

export interface LoadOptions extends Omit<CompileOptions, 'search'> {
  /** Module files to implement. A folder stands for the `.yang` files in it. */
  readonly files?: readonly string[];
  /** Folders that are searched, with their subfolders, after the importing module's own. */
  readonly searchPath?: readonly string[];
  /** By absolute path, the texts that count in place of what is on disk. */
  readonly unsaved?: ReadonlyMap<string, string>;
}

/**
 * Compiles modules from files. An import is sought in its module's own folder, then on the search
 * path, then among the modules that we ship. Throws `YangError` if a module is invalid,
 * and Node's own error if a file or folder cannot be read. With `lenient` it leaves out an invalid
 * module, and waives the constraints that can never be met.
 */
export function loadSchema(options: LoadOptions): Schema {
  const disk = new ModuleFiles(options.searchPath ?? [], options.unsaved);
  const exclusions = new Exclusions(disk, options);
  const search = (importer?: ModuleSource) => disk.placesFor(importer);
  for (;;) {
    const selection = exclusions.narrow({ ...options, sources: exclusions.given });
    try {
      return exclusions.finish(disk.compile({ ...options, ...selection, search }));
    } catch (error) {
      if (!(error instanceof YangError && exclusions.makeFor(error.diagnostics))) throw error;
    }
  }
}
