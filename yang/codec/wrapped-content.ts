// Content of anydata or anyxml that the other encoding cannot express travels in it as text, and is
// read back as what it was.
import { AnyContent } from '../data/tree.js';
import { isRefusal, YangError } from '../error.js';
import { JsonText } from '../json/text-cursor.js';
import type { AnySchema } from '../schema/schema.js';
import { detach } from '../types/text.js';
import { formatXmlContent, parseXmlContent } from '../xml/element.js';
import type { Encoding } from './decoding.js';
import type { ContentMeter } from './content-meter.js';
import { BYTES_PER_XML_ELEMENT } from './costs.js';

/** Undefined unless the node can hold the text. Writers copy it as it is, so it is parsed here. */
export function unwrapped(
  node: AnySchema,
  encoding: Encoding,
  text: string,
  meter?: ContentMeter,
): AnyContent | undefined {
  meter?.count(mostNodesIn(text, encoding), BYTES_PER_XML_ELEMENT);
  try {
    const checked = encoding === 'xml' ? checkedXml(node, text, meter) : checkedJson(node, text);
    return checked === undefined ? undefined : new AnyContent({ encoding, text: detach(checked) });
  } catch (error) {
    if (error instanceof YangError && !isRefusal(error)) return undefined;
    throw error;
  }
}

function mostNodesIn(text: string, encoding: Encoding): number {
  const marks = encoding === 'xml' ? /<[^/]|=/g : /[,[{]/g;
  let count = 0;
  while (marks.test(text)) count++;
  return count;
}

function checkedXml(node: AnySchema, text: string, meter?: ContentMeter): string | undefined {
  const content = parseXmlContent(text);
  const fits = node.kind === 'anyxml' || content.every((item) => typeof item !== 'string');
  return fits ? formatXmlContent(content, undefined, meter) : undefined;
}

function checkedJson(node: AnySchema, text: string): string | undefined {
  return JsonText.read(text, (cursor) => {
    const fits =
      node.kind === 'anyxml' || (cursor.kind() === 'object' && !cursor.metadata()?.has('@'));
    const minified = cursor.text();
    return fits ? minified : undefined;
  });
}
