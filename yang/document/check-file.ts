import type { Places } from '../codec/decoding.js';
import type { Branch } from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import { applyEdits } from '../edit/apply.js';
import { type Diagnostic, YangError } from '../error.js';
import type { Validator } from '../validation/validator.js';
import { followsFrom } from './follow-on.js';
import type { DocumentType } from './kinds.js';
import { locate } from './locate.js';
import { decodingFor, type FileTree, readEdits, readTree, type TreeOptions } from './read-file.js';
import type { SourceFile } from './source-file.js';

export interface CheckOptions {
  readonly type: DocumentType;
  readonly operation?: DataPath | undefined;
  /** What an edit is applied to, and what an operation or a notification may refer to. */
  readonly datastore?: Branch | undefined;
  /** Checks names and values only, as for the reply to a filtered request. */
  readonly partial?: boolean | undefined;
  /** Demands no top-level node of a module that has no data in the file. */
  readonly presentModulesOnly?: boolean | undefined;
}

/** Every fault of a file, in the order of their positions. */
export function checkFile(
  validator: Validator,
  source: SourceFile,
  options: CheckOptions,
): Diagnostic[] {
  const { type } = options;
  try {
    return type === 'edit'
      ? checkEdit(validator, source, options)
      : checkTree(validator, source, { ...options, type }).sort(byPosition);
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return [...error.diagnostics].sort(byPosition);
  }
}

function byPosition({ position: a }: Diagnostic, { position: b }: Diagnostic): number {
  return (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0);
}

function checkTree(
  validator: Validator,
  source: SourceFile,
  options: CheckOptions & TreeOptions,
): Diagnostic[] {
  const decoding = decodingFor(validator.schema, source, options);
  let tree: FileTree | undefined;
  try {
    tree = readTree(decoding, source, options);
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return [...decoding.diagnostics, ...error.diagnostics];
  }
  const faults = decoding.diagnostics;
  if (!tree || options.partial) return faults;
  const isConsequence = followsFrom(faults);
  const violations = violationsOf(validator, tree, options).filter((each) => !isConsequence(each));
  if (violations.length === 0) return faults;

  // The tree has no positions, and a valid file never pays for them: read it again to find them.
  const again = decodingFor(validator.schema, source, options);
  const places: Places = new Map();
  again.places = places;
  const { path, body } = readTree(again, source, options) ?? tree;
  const placed = violations.map((violation) => {
    const place = locate(places, body, violation.path?.slice(path.length) ?? []);
    const { line = 1, column = 1 } = place ?? {};
    return { ...violation, position: { file: source.file, line, column } };
  });
  return [...faults, ...placed];
}

function violationsOf(validator: Validator, { path, body }: FileTree, options: CheckOptions) {
  const { type, datastore, presentModulesOnly } = options;
  const maxViolations = Infinity;
  if (path.length > 0) return validator.validateOperation(body, { path, datastore, maxViolations });
  const content = type === 'config' ? 'config' : 'all';
  return validator.validate(body, { content, presentModulesOnly, maxViolations });
}

function checkEdit(validator: Validator, source: SourceFile, options: CheckOptions): Diagnostic[] {
  const { datastore, partial } = options;
  const edits = readEdits(validator.schema, source);
  if (!datastore) return [];
  // These are faults of the outcome, which stands nowhere in the file.
  const position = { file: source.file, line: 1, column: 1 };
  try {
    const edited = applyEdits(datastore, edits);
    if (partial) return [];
    const body = validator.settle(datastore, edited, edits);
    const violations = violationsOf(validator, { path: [], body }, { ...options, type: 'config' });
    return violations.map((violation) => ({ ...violation, position }));
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return error.diagnostics.map((fault) => ({ ...fault, position }));
  }
}
