// What validate, convert and diff share: their modules, their files and their reports.
import type { DataPath } from '../../../yang/data/path.js';
import { parseOperationPath } from '../../../yang/document/api-path.js';
import type { SourceFile } from '../../../yang/document/source-file.js';
import { type Diagnostic, YangError } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { readDataFile, STANDARD_INPUT } from '../data-file.js';
import { blamingTheCall, EXIT, tellFailure, UsageError } from '../exit-status.js';
import { loadModules, loadShippedModules } from '../load-modules.js';
import { report, reportFormatOf } from '../report.js';
import type { Finding } from '../reports/findings.js';
import type { SchemaOptions } from '../schema-options.js';

export interface DataOptions extends SchemaOptions {
  readonly module?: readonly string[];
  readonly format: string;
}

/** One run of a command. It gathers the faults of all its files. */
export class DataRun {
  private readonly faults: Diagnostic[] = [];
  private readonly failures: Finding[] = [];
  private readonly files: string[] = [];
  /** For the report's excerpts. */
  private readonly texts = new Map<string, string>();
  private hasReadStandardInput = false;

  constructor(private readonly options: DataOptions) {}

  loadSchema(): Schema {
    const { module: modules, ...options } = this.options;
    return modules ? loadModules(modules, options) : loadShippedModules(options);
  }

  async read(file: string): Promise<SourceFile> {
    this.files.push(file === '-' ? STANDARD_INPUT : file);
    if (file !== '-') return readDataFile(file);
    if (this.hasReadStandardInput) throw new UsageError('standard input can be read only once');
    this.hasReadStandardInput = true;
    const source = await readDataFile(file);
    this.texts.set(STANDARD_INPUT, (source.origin ?? source).text);
    return source;
  }

  /** Notes the faults of bad input, and then gives undefined. */
  async attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      this.add(error.diagnostics);
      return undefined;
    }
  }

  /** Like `attempt`, but the run also goes on if the file cannot be read. */
  async attemptFile(file: string, work: (source: SourceFile) => void): Promise<void> {
    try {
      await this.attempt(async () => work(await this.read(file)));
    } catch (error) {
      this.failures.push({ ...tellFailure(error), file });
    }
  }

  add(faults: readonly Diagnostic[]): void {
    for (const fault of faults) this.faults.push(this.withAdvice(fault));
  }

  report(): void {
    const { texts, files, failures } = this;
    report(this.faults, { format: reportFormatOf(this.options.format), texts, files, failures });
    if (failures.length > 0) process.exitCode = EXIT.wrongCall;
    else if (this.faults.length > 0) process.exitCode = EXIT.invalidInput;
  }

  /** Names the option that was probably forgotten. */
  private withAdvice(fault: Diagnostic): Diagnostic {
    const advice = ADVICE.find(([symptom]) => symptom.test(fault.message))?.[1];
    return advice ? { ...fault, message: `${fault.message} ${advice}` } : fault;
  }
}

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /^"[^"]*" is unknown: (no module has|the module .* is only imported)/,
    'Name its module with -m.',
  ],
  [/^"[^"]*" is unknown: no schema is mounted/, 'Say what is with --ext-data.'],
  [/^"[^"]*" is state data .* read as configuration/, 'For state, use --type state.'],
  [/^"[^"]*" belongs in an edit/, 'To validate an edit, use --type edit.'],
  [/^"[^"]*" does not say which RPC/, 'Use --operation /module:name.'],
];

export function operationOption(schema: Schema, text: string | undefined): DataPath | undefined {
  if (text === undefined) return undefined;
  return blamingTheCall(() => parseOperationPath(schema, text), '--operation: ');
}
