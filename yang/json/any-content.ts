import { detach } from '../types/text.js';
import { AnyContent } from '../data/any-content.js';
import { YangError } from '../error.js';
import type { AnySchema } from '../schema/nodes.js';
import { formatXmlContent, parseXmlContent } from '../xml/element.js';
import type { JsonCursor } from './cursor.js';
import { JsonText } from './text-cursor.js';

/**
 * Content that a JSON value cannot express travels as text in the only member of an object, `@xml`
 * or `@json` (RFC 7951 5.7 keeps such names for special purposes), and is read back as what it was.
 */
const WRAPPED = /^\{"@(xml|json)":"/;

export function readAnyContent(cursor: JsonCursor, node: AnySchema): AnyContent {
  const text = node.kind === 'anydata' ? withoutAnnotations(cursor) : cursor.text();
  return unwrap(text) ?? new AnyContent({ encoding: 'json', text: detach(text) });
}

function withoutAnnotations(cursor: JsonCursor): string {
  const members: string[] = [];
  cursor.members((name) => {
    if (name === '@') cursor.skip();
    else members.push(`${JSON.stringify(name)}:${cursor.text()}`);
  });
  return `{${members.join()}}`;
}

function unwrap(json: string): AnyContent | undefined {
  const encoding = WRAPPED.exec(json)?.[1];
  if (encoding === undefined) return undefined;
  const [text = '', other] = Object.values(JSON.parse(json) as Record<string, string>);
  if (other !== undefined) return undefined;
  // Writers copy the text as it is, so it is parsed here.
  try {
    return new AnyContent(
      encoding === 'xml'
        ? { encoding, text: formatXmlContent(parseXmlContent(text)) }
        : { encoding: 'json', text: JsonText.read(text, (cursor) => cursor.text()) },
    );
  } catch (error) {
    if (error instanceof YangError) return undefined;
    throw error;
  }
}
