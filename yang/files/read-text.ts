import { readFileSync } from 'node:fs';
import { decodeText } from '../document/decode-text.js';

/** Throws Node's own error if the file cannot be read. */
export function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    // That of a folder lacks the path.
    throw Object.assign(error as Error, { path: file });
  }
}

/** Also throws a YangError if it is not text. */
export const readText = (file: string): string => decodeText(readBytes(file), file);
