import { YangError } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { blamingTheCall, EXIT } from '../exit-status.js';
import { loadModules } from '../load-modules.js';
import { report, type ReportFormat } from '../report.js';
import type { SchemaOptions } from '../schema-options.js';

export interface PrintOptions extends SchemaOptions {
  readonly format: ReportFormat;
}

/** Prints what `render` makes of the modules, or else their faults. */
export function printFromSchema(
  modules: readonly string[],
  options: PrintOptions,
  render: (schema: Schema) => string,
): void {
  try {
    const schema = loadModules(modules, options);
    process.stdout.write(blamingTheCall(() => render(schema)));
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    report(error.diagnostics, options);
    process.exitCode = EXIT.invalidInput;
  }
}
