import { YangError } from '../error.js';
import { Lines } from '../codec/lines.js';

const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/;

/**
 * The text of a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or in
 * the encoding that its XML declaration names. A code page is never guessed.
 */
export function decodeText(bytes: Uint8Array, file?: string): string {
  const encoding = encodingOf(bytes);
  const decoder = decoderFor(encoding, file);
  try {
    if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes);
    // In one piece, some versions of Node take it for ISO 8859-1, which has controls for € and “ ”.
    return decoder.decode(bytes, { stream: true });
  } catch {
    throw invalidText(bytes, encoding, file);
  }
}

/** XML 1.0 Appendix F. Every document starts with an ASCII character, so a zero marks UTF-16. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return 'UTF-32';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'UTF-16BE';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'UTF-16LE';
  const declared = DECLARED_ENCODING.exec(String.fromCharCode(...bytes.subarray(0, 200)))?.[1];
  // An editor that saves as UTF-8 leaves a declaration of UTF-16 as it was.
  return declared === undefined || /^utf-?(8|16)/i.test(declared) ? 'UTF-8' : declared;
}

function decoderFor(encoding: string, file: string | undefined) {
  try {
    return new TextDecoder(encoding.replace(/^latin-1$/i, 'latin1'), { fatal: true });
  } catch {
    throw new YangError({
      tag: 'malformed-message',
      message: `The text is in ${encoding}, which is not supported. Save it as UTF-8.`,
      position: { file, line: 1, column: 1 },
    });
  }
}

function invalidText(bytes: Uint8Array, encoding: string, file: string | undefined): YangError {
  const text = new TextDecoder(encoding).decode(bytes);
  const position = { file, ...new Lines(text).positionAt(Math.max(0, text.indexOf('\uFFFD'))) };
  const inXml = /^\s*</.test(text)
    ? ', or declare its encoding: <?xml version="1.0" encoding="ISO-8859-1"?>'
    : '';
  return new YangError({
    tag: 'malformed-message',
    message: `The text is not valid ${encoding}. Save it as UTF-8${inXml}.`,
    position,
  });
}
