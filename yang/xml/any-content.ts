import { detach } from '../types/text.js';
import { AnyContent } from '../data/any-content.js';
import { JsonText } from '../json/text-cursor.js';
import { YangError } from '../error.js';
import type { AnySchema } from '../schema/nodes.js';
import { formatXmlContent, withoutLayout, type XmlContent } from './element.js';
import { escapeText } from './escape.js';
import { isBlank } from './sink.js';

const JSON_NAMESPACE = 'urn:yangway:json';

/** JSON content that XML cannot express travels as text, and is read back as what it was. */
export const wrapJson = (text: string) =>
  `<json xmlns="${JSON_NAMESPACE}">${escapeText(text)}</json>`;

export function anyContentOf(node: AnySchema, content: XmlContent): AnyContent {
  const significant = content.filter((item) => typeof item !== 'string' || !isBlank(item));
  const json = unwrapJson(significant);
  if (json !== undefined) return new AnyContent({ encoding: 'json', text: detach(json) });
  const kept = node.kind === 'anydata' ? withoutLayout(significant) : content;
  return new AnyContent({ encoding: 'xml', text: detach(formatXmlContent(kept)) });
}

function unwrapJson([only, other]: XmlContent): string | undefined {
  if (other || typeof only !== 'object' || only.namespace !== JSON_NAMESPACE) return undefined;
  try {
    return JsonText.read(only.text, (cursor) => cursor.text());
  } catch (error) {
    if (error instanceof YangError) return undefined;
    throw error;
  }
}
