// Content of anydata or anyxml that the other encoding cannot express travels in it as text, and is
// read back as what it was.
import { AnyContent } from '../data/tree.js';
import { YangError } from '../error.js';
import { JsonText } from '../json/text-cursor.js';
import type { AnySchema } from '../schema/schema.js';
import { detach } from '../types/text.js';
import { formatXmlContent, parseXmlContent } from '../xml/element.js';
import type { Encoding } from './decoding.js';

/** Undefined unless the node can hold the text. Writers copy it as it is, so it is parsed here. */
export function unwrapped(
  node: AnySchema,
  encoding: Encoding,
  text: string,
): AnyContent | undefined {
  try {
    const checked = (encoding === 'xml' ? checkedXml : checkedJson)(node, text);
    return checked === undefined ? undefined : new AnyContent({ encoding, text: detach(checked) });
  } catch (error) {
    if (error instanceof YangError) return undefined;
    throw error;
  }
}

function checkedXml(node: AnySchema, text: string): string | undefined {
  const content = parseXmlContent(text);
  const fits = node.kind === 'anyxml' || content.every((item) => typeof item !== 'string');
  return fits ? formatXmlContent(content) : undefined;
}

function checkedJson(node: AnySchema, text: string): string | undefined {
  return JsonText.read(text, (cursor) => {
    const fits =
      node.kind === 'anyxml' || (cursor.kind() === 'object' && !cursor.metadata()?.has('@'));
    const minified = cursor.text();
    return fits ? minified : undefined;
  });
}
