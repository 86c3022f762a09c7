import { Branch } from '../../../yang/data/tree.js';
import { type Diagnostic, YangError } from '../../../yang/error.js';
import { summaryOf } from '../../../yang/lenient/summary.js';
import { problemOf } from '../../../yang/problem.js';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Relaxation } from '../../../yang/syntax/relaxation.js';
import { Validator } from '../../../yang/validation/validator.js';
import { EXIT } from '../exit-status.js';
import { listGiven, loadModules, warningOf } from '../load-modules.js';
import { report, type ReportFormat } from '../report.js';
import type { SchemaOptions } from '../schema-options.js';
import { checkAgainst } from './against.js';
import { byRevision } from './by-revision.js';

export interface CheckOptions extends SchemaOptions {
  readonly format: ReportFormat;
  readonly strict?: boolean;
  readonly against?: readonly string[];
}

export function check(given: readonly string[], options: CheckOptions): void {
  const errors: Diagnostic[] = [];
  const relaxations: Relaxation[] = [];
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
      const settings = modules === newest ? forAll : { ...forAll, features: undefined };
      const schema = loadModules(modules, settings, warn);
      relaxations.push(...(schema.relaxations ?? []));
      if (modules === newest) warnings.push(...faultsOfEmpty(schema));
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      errors.push(...error.diagnostics);
    }
  }
  if (options.against !== undefined && errors.length === 0) {
    const found = checkAgainst(options.against, given, options);
    errors.push(...found.errors);
    found.warnings.forEach(warn);
    warnings.push(...found.omissions.map(warningOf));
  }
  warnings.push(
    ...relaxations.map(({ message, position }) => ({ ...warningOf(message), position })),
  );
  if (relaxations.length > 0) warnings.push(warningOf(`Lenient: ${summaryOf(relaxations)}.`));
  report(distinct(errors), {
    format: options.format,
    warnings: distinct(warnings),
    files: listing.files,
  });
  if (errors.length > 0) process.exitCode = EXIT.invalidInput;
}

/** Such modules are valid, but a server that has them refuses every edit until these are set. */
function faultsOfEmpty(schema: Schema): Diagnostic[] {
  let faults: Diagnostic[];
  try {
    faults = new Validator(schema).validate(new Branch(schema.root));
  } catch (error) {
    // An expression that cannot be evaluated has its own warning.
    if (error instanceof YangError) return [];
    throw error;
  }
  return faults.map(({ message, path }) => ({
    ...warningOf(`The empty configuration is invalid. ${message}`),
    path,
    position: path?.at(-1)?.node.position,
  }));
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [JSON.stringify(problemOf(each)), each])).values()];
}
