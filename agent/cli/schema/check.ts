import { basename, dirname } from 'node:path';
import { type Diagnostic, YangError } from '../../../yang/error.js';
import { EXIT } from '../exit-status.js';
import { listGiven, loadModules, warningOf } from '../load-modules.js';
import { report, type ReportFormat } from '../report.js';
import type { SchemaOptions } from '../schema-options.js';

export interface CheckOptions extends SchemaOptions {
  readonly format: ReportFormat;
  readonly strict?: boolean;
}

export function check(given: readonly string[], options: CheckOptions): void {
  const errors: Diagnostic[] = [];
  const listing = listGiven(given, options);
  // They tell of the call, not of a module, so --strict leaves them warnings.
  const warnings = listing.omissions.map(warningOf);
  const forAll = { ...options, path: listing.searchPath };
  const warn = (warning: Diagnostic) => (options.strict ? errors : warnings).push(warning);
  const { newest, superseded } = options.recursive
    ? { ...listing, newest: listing.files }
    : byRevision(listing.files);
  for (const modules of [newest, ...superseded.map((file) => [file])]) {
    try {
      loadModules(modules, modules === newest ? forAll : { ...forAll, features: undefined }, warn);
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      errors.push(...error.diagnostics);
    }
  }
  report(distinct(errors), { format: options.format, warnings: distinct(warnings) });
  if (errors.length > 0) process.exitCode = EXIT.invalidInput;
}

/** A schema implements one revision of a module, so `name@older.yang` is checked on its own. */
function byRevision(files: readonly string[]) {
  const moduleOf = (file: string) => `${dirname(file)}/${basename(file).replace(/@.*/, '')}`;
  const latest = new Map([...files].sort().map((file) => [moduleOf(file), file]));
  const isNewest = (file: string) => latest.get(moduleOf(file)) === file;
  return { newest: files.filter(isNewest), superseded: files.filter((file) => !isNewest(file)) };
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [JSON.stringify(each), each])).values()];
}
