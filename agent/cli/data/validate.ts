import { checkFile } from '../../../yang/document/check-file.js';
import type { DocumentType } from '../../../yang/document/kinds.js';
import { readDatastore } from '../../../yang/document/read-file.js';
import { Validator } from '../../../yang/validation/validator.js';
import { type DataOptions, DataRun, operationOption } from './data-run.js';
import { UsageError } from '../exit-status.js';

export interface ValidateOptions extends DataOptions {
  readonly type: DocumentType;
  readonly operation?: string;
  readonly datastore?: string;
  readonly partial?: boolean;
}

export async function validate(files: readonly string[], options: ValidateOptions): Promise<void> {
  const { type, partial, datastore: datastoreFile } = options;
  if (datastoreFile !== undefined && ['config', 'state', 'structure'].includes(type)) {
    throw new UsageError('--datastore goes with --type edit, rpc, reply or notification');
  }
  const run = new DataRun(options);
  await run.attempt(async () => {
    const schema = run.loadSchema();
    const validator = new Validator(schema);
    const operation = operationOption(schema, options.operation);
    const datastore =
      datastoreFile === undefined
        ? undefined
        : readDatastore(schema, await run.read(datastoreFile), type);
    // Nobody asked for the shipped modules one by one, so none of them can demand data.
    const presentModulesOnly = !options.module;
    const settings = { type, partial, operation, datastore, presentModulesOnly };
    for (const file of files) {
      await run.attemptFile(file, (source) => run.add(checkFile(validator, source, settings)));
    }
  });
  run.report();
}
