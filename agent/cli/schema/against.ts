import { dirname } from 'node:path';
import type { ModuleSource } from '../../../yang/compiler/sources.js';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { isModuleName } from '../../../yang/files/module-listing.js';
import { readText } from '../../../yang/files/read-text.js';
import { checkUpdate, type Release } from '../../../yang/revisions/check-update.js';
import { blamingTheCall } from '../exit-status.js';
import { listGiven } from '../load-modules.js';
import type { SchemaOptions } from '../schema-options.js';
import { byRevision } from './by-revision.js';

/** Of each module in a folder, the newest revision counts. Every feature is on, so that all is compared. */
function releaseOf(
  given: readonly string[],
  { path, recursive, anchoredPatterns, lenient }: SchemaOptions,
): Release {
  const listed = listGiven(
    given.filter((word) => !isModuleName(word)),
    { path, recursive },
  );
  const { searchPath } = listed;
  const files = byRevision(listed.files).newest;
  const options = { files, modules: given.filter(isModuleName), searchPath, anchoredPatterns };
  const byText = new Map(files.map((file) => [readText(file), file]));
  const schema = blamingTheCall(() => loadSchema({ ...options, lenient }));
  const fileOf = (text = '') => byText.get(text);
  function withProbes(module: string, sources: readonly ModuleSource[]) {
    const file = fileOf(schema.moduleNamed(module)?.text);
    const folders = [...new Set(files.map((each) => dirname(each))), ...searchPath];
    return loadSchema({
      files: file ? [file] : [],
      sources,
      searchPath: folders,
      anchoredPatterns,
      lenient: true,
    });
  }
  return { schema, fileOf, withProbes };
}

export const checkAgainst = (old: string, given: readonly string[], options: SchemaOptions) =>
  checkUpdate(releaseOf([old], options), releaseOf(given, options));
