import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What the last release offers. */
export const OFFERED = join(import.meta.dirname, 'fixtures/offered');

export const recordedLines = (file: string): string[] =>
  readFileSync(join(OFFERED, file), 'utf8').trimEnd().split('\n');
