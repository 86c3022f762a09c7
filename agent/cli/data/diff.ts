import { type DiffFormat, EDIT_FORMATS } from '../../../yang/document/kinds.js';
import { readDatastore } from '../../../yang/document/read-file.js';
import { changesBetween, writeChanges } from '../../../yang/document/write-changes.js';
import { type DataOptions, DataRun } from './data-run.js';
import { print, safeLines } from '../output.js';

export interface DiffOptions extends DataOptions {
  readonly format: DiffFormat;
}

export async function diff(
  beforeFile: string,
  afterFile: string,
  options: DiffOptions,
): Promise<void> {
  const { format } = options;
  const run = new DataRun(options);
  const schema = await run.attempt(() => run.loadSchema());
  if (!schema) return run.report();
  const use = EDIT_FORMATS.some((each) => each === format) ? 'edit' : 'state';
  const read = (file: string) =>
    run.attempt(async () => readDatastore(schema, await run.read(file), use));
  const [before, after] = [await read(beforeFile), await read(afterFile)];
  if (!before || !after) return run.report();
  const pieces = writeChanges(schema, changesBetween(schema, before, after), format);
  await print(format === 'text' ? safeLines(pieces) : pieces);
}
