import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const RELATIVE_IMPORT = /\b(?:from|import) ?\(?"(\.\.?\/[^"]+\.js)"/g;

/** Changes with Node, with any file that the program loads, and with where it loads them from. */
export function fingerprintOf(program: string): string {
  const hash = createHash('sha256').update(process.version).update(program);
  const files = new Set([program]);
  for (const file of files) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    hash.update(text);
    for (const [, path = ''] of text.matchAll(RELATIVE_IMPORT))
      files.add(join(dirname(file), path));
  }
  return hash.digest('hex').slice(0, 16);
}
