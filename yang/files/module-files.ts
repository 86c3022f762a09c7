import { readdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type CompileOptions, compileSchema } from '../compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from '../compiler/sources.js';
import { type Diagnostic, throwIfAny, YangError } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { headerOf, topNameOf } from '../syntax/outline.js';
import { moduleFilesIn, ModuleFolder, withRank } from './module-folder.js';
import { packagePath } from './package-root.js';
import { readText } from './read-text.js';

const SHIPPED_FOLDER = packagePath('yang', 'modules');

/** The files of one compilation. Each is read once. */
export class ModuleFiles {
  readonly searchPath: readonly ModulePlace[];
  readonly shipped: ModulePlace;
  private ownRank = -1;
  private readonly sources = new Map<string | undefined, ModuleSource>();
  private readonly read = memoized((file): ModuleSource => {
    const source = { file, text: this.unsaved?.get(resolve(file)) ?? readText(file) };
    this.sources.set(file, source);
    return source;
  });
  private readonly folderAt = memoized((folder) => new ModuleFolder(folder, this.read));

  /** Throws Node's own error for a folder that cannot be read. */
  constructor(
    searchPath: readonly string[],
    private readonly unsaved?: ReadonlyMap<string, string>,
  ) {
    for (const folder of searchPath) readdirSync(folder);
    this.searchPath = searchPath.map(
      (path) => new ModuleFolder(path, this.read, { subfolders: true }),
    );
    const label = 'the modules that yangway ships';
    this.shipped = new ModuleFolder(SHIPPED_FOLDER, this.read, { label, rank: 1 });
  }

  /**
   * A module's own folder comes before the search path. Published sets, IEEE's among them, keep a
   * stale copy beside modules that need a newer one, so if that fails the newest anywhere is tried.
   */
  compile(options: CompileOptions): Schema {
    const attempt = () => {
      const warnings: Diagnostic[] = [];
      const onWarning = options.onWarning && ((warning: Diagnostic) => warnings.push(warning));
      try {
        return { warnings, faults: 0, schema: compileSchema({ ...options, onWarning }) };
      } catch (error) {
        if (!(error instanceof YangError)) throw error;
        return { warnings, faults: error.diagnostics.length, error };
      }
    };
    let outcome = attempt();
    if (outcome.error && this.ownRank < 0 && this.mayFindOthers(options.sources)) {
      this.ownRank = 0;
      const second = attempt();
      if (second.faults < outcome.faults) outcome = second;
    }
    for (const warning of outcome.warnings) options.onWarning?.(warning);
    if (outcome.error) throw outcome.error;
    return outcome.schema;
  }

  /** The file that a diagnostic names, unless it is one of ours. */
  usersFileAt(file: string | undefined): ModuleSource | undefined {
    return isShipped(file) ? undefined : this.sources.get(file);
  }

  /** Whether the search path has a newer revision of a file that an import has led to. */
  private mayFindOthers(given: readonly ModuleSource[] = []): boolean {
    const named = new Set(given);
    const found = [...this.sources.values()].filter(
      (source) => !named.has(source) && this.usersFileAt(source.file),
    );
    const revisionOf = (source: ModuleSource) => headerOf(source).revision ?? '';
    return found.some((source) =>
      this.searchPath
        .flatMap((place) => place.candidatesFor(topNameOf(source.text)))
        .some((other) => (other.revision ?? revisionOf(other.read())) > revisionOf(source)),
    );
  }

  placesFor(importer?: ModuleSource): ModulePlace[] {
    const own = importer?.file === undefined ? SHIPPED_FOLDER : dirname(importer.file);
    // Our renderings come last even for each other, so that a published file takes precedence.
    const first =
      resolve(own) === SHIPPED_FOLDER ? [] : [withRank(this.folderAt(own), this.ownRank)];
    return [...first, ...this.searchPath, this.shipped];
  }

  /** A folder stands for the `.yang` files in it. */
  readAll(paths: readonly string[]): ModuleSource[] {
    const faults: Diagnostic[] = [];
    const sources = filesOf(paths).flatMap((file) => {
      try {
        return this.read(file);
      } catch (error) {
        if (!(error instanceof YangError)) throw error;
        faults.push(...error.diagnostics);
        return [];
      }
    });
    throwIfAny(faults);
    return [...new Set(sources)];
  }
}

export const isShipped = (file: string | undefined): boolean =>
  file !== undefined && resolve(dirname(file)) === SHIPPED_FOLDER;

export const filesOf = (paths: readonly string[]): string[] =>
  paths.flatMap((path) => (statSync(path).isDirectory() ? moduleFilesIn(path) : path));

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
