import type { Diagnostic } from '../../yang/error.js';
import { loadWithMounts, type MountOptions } from '../../yang/files/load-mounts.js';
import { type LoadOptions, loadSchema } from '../../yang/files/load-schema.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { moduleFilesIn } from '../../yang/files/module-folder.js';
import {
  isFolder,
  isModuleName,
  listModules,
  type ModuleListing,
} from '../../yang/files/module-listing.js';
import { summaryOf } from '../../yang/lenient/summary.js';
import type { Schema } from '../../yang/schema/schema.js';
import { blamingTheCall, UsageError } from './exit-status.js';
import { report } from './report.js';
import type { SchemaOptions } from './schema-options.js';

/** What a command line asks of `loadSchema`. Each of `given` is a file, a folder or a module's name. */
function loadOptionsFor(given: readonly string[], options: SchemaOptions): MountOptions {
  const { files, searchPath, omissions } = listGiven(
    given.filter((word) => !isModuleName(word)),
    options,
  );
  report([], { warnings: omissions.map(warningOf) });
  return {
    files,
    modules: given.filter(isModuleName),
    searchPath,
    features: options.features,
    anchoredPatterns: options.anchoredPatterns,
    lenient: options.lenient,
    extData: options.extData,
  };
}

/** Throws for a folder that gives no module at all. */
export function listGiven(given: readonly string[], options: SchemaOptions): ModuleListing {
  const { recursive, path: searchPath } = options;
  for (const folder of given.filter(isFolder)) {
    if (moduleFilesIn(folder).length > 0) continue;
    const { files, omissions } = listModules([folder], { recursive });
    if (files.length > 0) continue;
    throw new UsageError(
      [`${folder}: there is no .yang file in this folder`, ...omissions].join('. '),
    );
  }
  return listModules(given, { recursive, searchPath });
}

export const warningOf = (message: string): Diagnostic => ({ tag: 'invalid-value', message });

export const warn = (message: string): void => report([], { warnings: [warningOf(message)] });

/** The modules that are left out, and the rest in one line. */
export function warnOfRelaxations({ relaxations = [] }: Schema): void {
  if (relaxations.length === 0) return;
  for (const { kind, message } of relaxations) if (kind === 'module') warn(message);
  warn(`Lenient: ${summaryOf(relaxations)}. "yangway check --lenient" lists them.`);
}

/** Whoever takes the warnings tells of the relaxations too. */
export function loadModules(
  given: readonly string[],
  options: SchemaOptions,
  onWarning?: LoadOptions['onWarning'],
): Schema {
  const schema = blamingTheCall(() =>
    loadWithMounts(loadSchema, { ...loadOptionsFor(given, options), onWarning }),
  );
  if (!onWarning) warnOfRelaxations(schema);
  return schema;
}

/** The modules that the agent implements, with its features. */
export function loadShippedModules(options: SchemaOptions): Schema {
  return blamingTheCall(() => loadWithMounts(loadWithShipped, loadOptionsFor([], options)));
}
