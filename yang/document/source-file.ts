import { requireData } from '../arguments/require-data.js';
import type { Encoding } from '../codec/decoding.js';
import { MAX_FILE_MIB } from '../codec/limits.js';
import type { Origin } from '../codec/origin.js';
import { YangError } from '../error.js';
import { ObjectCursor } from '../json/object-cursor.js';
import { yamlAsJson } from '../yaml/read.js';
import { decodeText } from './decode-text.js';
import { isSavedSession, unframed } from './saved-session.js';

/** XML, JSON or YAML, as text or as the bytes of a file, or RFC 7951 data as plain objects. */
export type DataInput = string | Uint8Array | ArrayBuffer | PlainData;

/** Any object but a Promise, a Map or the like, which keep their content elsewhere. */
export type PlainData =
  | { readonly [name: string]: unknown }
  | (object & { readonly then?: never; readonly [Symbol.toStringTag]?: never });

export interface SourceFile {
  readonly text: string;
  readonly encoding: Encoding;
  /** For the positions of diagnostics. */
  readonly file: string | undefined;
  /** If `text` is not the file's own: it is the JSON of YAML, or a session without its framing. */
  readonly origin?: Origin;
}

// Not `instanceof Uint8Array`: a test runner or a frame may have made the bytes in another realm.
export const isPlainData = (input: DataInput): boolean =>
  typeof input !== 'string' && !ArrayBuffer.isView(input) && !(input instanceof ArrayBuffer);

/**
 * The content tells the form; a file's name may be wrong, or missing. The name only tells YAML in
 * braces from JSON. `mostYaml` is in characters. Throws a YangError.
 */
export function sourceFileOf(input: DataInput, file?: string, mostYaml?: number): SourceFile {
  const text = textOf(input, file);
  const first = /\S/.exec(text)?.[0];
  if (first === undefined) {
    const message = 'The input is empty. Empty data is written {} or <config/>.';
    throw new YangError({
      tag: 'malformed-message',
      message,
      position: { file, line: 1, column: 1 },
    });
  }
  if (isSavedSession(text)) return { ...unframed(text), encoding: 'xml', file };
  // `<<:` is YAML's merge key.
  if (first === '<' && !/^\s*<< *:/.test(text)) return { text, encoding: 'xml', file };
  // The JSON parser has the better message for an array or a comment.
  const isJson = /^\s*(?:[{[]|\/[/*])/.test(text) && !isYamlName(file ?? '');
  if (isJson || isPlainData(input)) return { text, encoding: 'json', file };
  return { ...yamlAsJson(text, file, mostYaml), encoding: 'json', file };
}

export const isYamlName = (file: string): boolean => /\.ya?ml$/i.test(file);

function textOf(input: DataInput, file: string | undefined): string {
  if (typeof input === 'string') return input.replace(/^\ufeff/, '');
  requireData({ input });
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
