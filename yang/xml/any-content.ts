import { unwrapped } from '../codec/wrapped-content.js';
import { AnyContent } from '../data/tree.js';
import type { AnySchema } from '../schema/schema.js';
import { detach } from '../types/text.js';
import { formatXmlContent, withoutLayout, type XmlContent } from './element.js';
import { escapeText } from './escape.js';
import { isBlank } from './sink.js';
import type { ContentMeter } from '../codec/content-meter.js';

const JSON_NAMESPACE = 'urn:yangway:json';

/** For JSON content that XML cannot express. */
export const wrapJson = (text: string) =>
  `<json xmlns="${JSON_NAMESPACE}">${escapeText(text)}</json>`;

export function anyContentOf(
  node: AnySchema,
  content: XmlContent,
  meter: ContentMeter,
): AnyContent {
  const significant = content.filter((item) => typeof item !== 'string' || !isBlank(item));
  const [only, other] = significant;
  const isWrapped = !other && typeof only === 'object' && only.namespace === JSON_NAMESPACE;
  const json = isWrapped && unwrapped(node, 'json', only.text, meter);
  if (json) return json;
  const kept = node.kind === 'anydata' ? withoutLayout(significant) : content;
  return new AnyContent({
    encoding: 'xml',
    text: detach(formatXmlContent(kept, undefined, meter)),
  });
}
