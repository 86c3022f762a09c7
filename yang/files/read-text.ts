import { readFileSync } from 'node:fs';
import { decodeText } from '../document/decode-text.js';

/** Throws Node's own error if the file cannot be read, and a YangError if it is not text. */
export function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    // That of a folder lacks the path.
    throw Object.assign(error as Error, { path: file });
  }
  return decodeText(bytes, file);
}
