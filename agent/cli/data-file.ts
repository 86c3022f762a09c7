import { readFileSync, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { type SourceFile, sourceFileOf } from '../../yang/document/source-file.js';
import { UsageError } from './exit-status.js';

/** What diagnostics call it. */
export const STANDARD_INPUT = '<stdin>';

/** `-` is standard input. */
export async function readDataFile(file: string): Promise<SourceFile> {
  if (file === '-') return sourceFileOf(await buffer(process.stdin), STANDARD_INPUT);
  if (file.endsWith('.yang')) throw new UsageError(`${file} is a module: put -m before it`);
  if (statSync(file).isDirectory()) throw new UsageError(`${file}: this is a folder`);
  return sourceFileOf(readFileSync(file), file);
}
