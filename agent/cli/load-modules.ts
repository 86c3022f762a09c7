import { existsSync, statSync } from 'node:fs';
import { type LoadOptions, loadSchema } from '../../yang/files/load-schema.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { moduleFilesIn } from '../../yang/files/module-folder.js';
import type { Schema } from '../../yang/schema/schema.js';
import { blamingTheCall, UsageError } from './exit-status.js';
import type { SchemaOptions } from './schema-options.js';

const MODULE_NAME = /^[A-Za-z_][\w.-]*(?<!\.yang|\.yin)(@\d{4}-\d\d-\d\d)?$/;

/** What a command line asks of `loadSchema`. Each of `given` is a file, a folder or a module's name. */
function loadOptionsFor(given: readonly string[], options: SchemaOptions): LoadOptions {
  const isName = (word: string) => MODULE_NAME.test(word) && !existsSync(word);
  return {
    files: given.filter((word) => !isName(word)).flatMap(withFoldersListed),
    modules: given.filter(isName),
    searchPath: options.path,
    features: options.features,
    anchoredPatterns: options.anchoredPatterns,
  };
}

export function withFoldersListed(word: string): string[] {
  if (!statSync(word, { throwIfNoEntry: false })?.isDirectory()) return [word];
  const files = moduleFilesIn(word);
  if (files.length === 0) throw new UsageError(`${word}: there is no .yang file in this folder`);
  return files;
}

export function loadModules(
  given: readonly string[],
  options: SchemaOptions,
  onWarning?: LoadOptions['onWarning'],
): Schema {
  return blamingTheCall(() => loadSchema({ ...loadOptionsFor(given, options), onWarning }));
}

/** The modules that the agent implements, with its features. */
export function loadShippedModules(options: SchemaOptions): Schema {
  return blamingTheCall(() => loadWithShipped(loadOptionsFor([], options)));
}
