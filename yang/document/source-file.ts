import type { Encoding } from '../codec/decoding.js';
import { MAX_FILE_MIB } from '../codec/limits.js';
import { YangError } from '../error.js';
import { ObjectCursor } from '../json/object-cursor.js';
import { decodeText } from './decode-text.js';

/** XML or JSON, as text or as the bytes of a file, or RFC 7951 data as plain objects. */
export type DataInput = string | Uint8Array | object;

export interface SourceFile {
  readonly text: string;
  readonly encoding: Encoding;
  /** For the positions of diagnostics. */
  readonly file: string | undefined;
}

// Not `instanceof Uint8Array`: a test runner or a frame may have made the bytes in another realm.
export const isPlainData = (input: DataInput): boolean =>
  typeof input !== 'string' && !ArrayBuffer.isView(input) && !(input instanceof ArrayBuffer);

/** The content tells the encoding; a file's name may be wrong, or missing. Throws a YangError. */
export function sourceFileOf(input: DataInput, file?: string): SourceFile {
  const text = textOf(input, file);
  const first = /\S/.exec(text)?.[0];
  if (first === '<') return { text, encoding: 'xml', file };
  // The JSON parser has the better message for an array or a comment.
  if (first === '{' || first === '[' || first === '/') return { text, encoding: 'json', file };
  const message =
    first === undefined
      ? 'The input is empty. Empty data is written {} or <config/>.'
      : `The input is neither XML nor JSON: it starts with ${JSON.stringify(first)}, not "<" or "{".`;
  const line = text.slice(0, Math.max(text.search(/\S/), 0)).split('\n').length;
  throw new YangError({ tag: 'malformed-message', message, position: { file, line, column: 1 } });
}

function textOf(input: DataInput, file: string | undefined): string {
  if (typeof input === 'string') return input.replace(/^\ufeff/, '');
  if (isPlainData(input)) return new ObjectCursor(input).text();
  const bytes = ArrayBuffer.isView(input)
    ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
    : new Uint8Array(input as ArrayBuffer);
  if (bytes.length > MAX_FILE_MIB * 2 ** 20) {
    const message = `The input is larger than ${MAX_FILE_MIB} MiB.`;
    throw new YangError({ tag: 'too-big', message, position: { file, line: 1, column: 1 } });
  }
  return decodeText(bytes, file);
}
