import { type DiffFormat, EDIT_FORMATS } from '../../../yang/document/kinds.js';
import { readDatastore } from '../../../yang/document/read-file.js';
import { changesBetween, writeChanges } from '../../../yang/document/write-changes.js';
import { type DataOptions, DataRun } from './data-run.js';
import { EXIT } from '../exit-status.js';
import { print, safeLines } from '../output.js';

export interface DiffOptions extends DataOptions {
  readonly format: DiffFormat;
  readonly exitCode?: boolean;
}

export async function diff(
  beforeFile: string,
  afterFile: string,
  options: DiffOptions,
): Promise<void> {
  const { format, exitCode } = options;
  const run = new DataRun(options);
  const fail = () => {
    run.report();
    // As with diff(1), 1 then means only that the files differ.
    if (exitCode) process.exitCode = EXIT.wrongCall;
  };
  const schema = await run.attempt(() => run.loadSchema());
  if (!schema) return fail();
  const use = EDIT_FORMATS.some((each) => each === format) ? 'edit' : 'state';
  const read = (file: string) =>
    run.attempt(async () => readDatastore(schema, await run.read(file), use));
  const [before, after] = [await read(beforeFile), await read(afterFile)];
  if (!before || !after) return fail();
  if (exitCode && !changesBetween(schema, before, after).next().done) process.exitCode = 1;
  const pieces = writeChanges(schema, changesBetween(schema, before, after), format);
  await print(format === 'text' ? safeLines(pieces) : pieces);
}
