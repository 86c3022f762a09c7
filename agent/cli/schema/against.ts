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

/** Of each module in a folder, the newest revision counts. */
function releaseOf(
  given: readonly string[],
  { path, recursive, anchoredPatterns, lenient }: SchemaOptions,
): Release & { readonly omissions: readonly string[] } {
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
  function withoutFeatures() {
    const featured = schema.modules.filter(({ features }) => features.size > 0);
    const features = Object.fromEntries(featured.map(({ name }) => [name, []]));
    return featured.length > 0 ? loadSchema({ ...options, features, lenient: true }) : schema;
  }
  return { schema, fileOf, withProbes, withoutFeatures, omissions: listed.omissions };
}

export function checkAgainst(
  old: readonly string[],
  given: readonly string[],
  options: SchemaOptions,
) {
  const before = releaseOf(old, options);
  return { ...checkUpdate(before, releaseOf(given, options)), omissions: before.omissions };
}
