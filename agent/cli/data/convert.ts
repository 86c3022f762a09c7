import { convertFile } from '../../../yang/document/convert-file.js';
import type { DataFormat, TreeType } from '../../../yang/document/kinds.js';
import { type DataOptions, DataRun, operationOption } from './data-run.js';
import { print } from '../output.js';

export interface ConvertOptions extends DataOptions {
  readonly type: TreeType;
  readonly operation?: string;
  readonly to?: DataFormat;
  readonly withDefaults?: boolean;
  readonly compact?: boolean;
}

export async function convert(file: string, options: ConvertOptions): Promise<void> {
  const run = new DataRun(options);
  const pieces = await run.attempt(async () => {
    const schema = run.loadSchema();
    const operation = operationOption(schema, options.operation);
    return convertFile(schema, await run.read(file), { ...options, operation });
  });
  if (pieces) await print(pieces);
  else run.report();
}
