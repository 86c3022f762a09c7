import { readFileSync } from 'node:fs';
import { decodeText } from '../document/decode-text.js';

/** Throws Node's own error if the file cannot be read, and a YangError if it is not text. */
export function readText(file: string): string {
  return decodeText(readFileSync(file), file);
}
