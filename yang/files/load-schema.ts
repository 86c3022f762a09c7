import { opendirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type CompileOptions, compileSchema } from '../compiler/compile-schema.js';
import type { ModuleSource } from '../compiler/sources.js';
import { type Diagnostic, throwIfAny, YangError } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { moduleFilesIn, ModuleFolder, readModule } from './module-folder.js';
import { packagePath } from './package-root.js';

export interface LoadOptions extends Omit<CompileOptions, 'search'> {
  /** Module files to implement. A folder stands for the `.yang` files in it. */
  readonly files?: readonly string[];
  /** Folders that are searched, with their subfolders, after the importing module's own. */
  readonly searchPath?: readonly string[];
}

const SHIPPED = packagePath('yang', 'modules');

/**
 * Compiles modules from files. An import is sought in its module's own folder and on the search
 * path, and failing that among the modules that we ship. Throws `YangError` if a module is invalid,
 * and Node's own error if a file or folder cannot be read.
 */
export function loadSchema({ files = [], searchPath = [], ...options }: LoadOptions): Schema {
  const read = memoized(readModule);
  for (const folder of searchPath) opendirSync(folder).closeSync();
  const common = [
    ...searchPath.map((folder) => new ModuleFolder(folder, read, { subfolders: true })),
    new ModuleFolder(SHIPPED, read, { label: 'the modules that yangway ships', lastResort: true }),
  ];
  const folderAt = memoized((folder) => new ModuleFolder(folder, read));
  const search = (importer?: ModuleSource) => {
    const own = importer?.file === undefined ? SHIPPED : dirname(importer.file);
    // Our renderings come last even for each other, so that a published file takes precedence.
    return resolve(own) === SHIPPED ? common : [folderAt(own), ...common];
  };
  const paths = files.flatMap((path) =>
    statSync(path).isDirectory() ? moduleFilesIn(path) : path,
  );
  const sources = [...(options.sources ?? []), ...readAll(paths, read)];
  return compileSchema({ ...options, sources, search });
}

/** The names of the modules that we ship. */
export function shippedModuleNames(): string[] {
  return [...new ModuleFolder(SHIPPED, readModule).names()];
}

function readAll(paths: readonly string[], read: (file: string) => ModuleSource): ModuleSource[] {
  const faults: Diagnostic[] = [];
  const sources = paths.flatMap((path) => {
    try {
      return read(path);
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      faults.push(...error.diagnostics);
      return [];
    }
  });
  throwIfAny(faults);
  return [...new Set(sources)];
}

/** One result for each path, however it is spelled. */
function memoized<T>(make: (path: string) => T): (path: string) => T {
  const results = new Map<string, T>();
  return (path) => {
    const key = resolve(path);
    const result = results.get(key) ?? make(path);
    results.set(key, result);
    return result;
  };
}
