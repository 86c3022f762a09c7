import { unwrapped } from '../codec/wrapped-content.js';
import { AnyContent } from '../data/tree.js';
import type { AnySchema } from '../schema/schema.js';
import { detach } from '../types/text.js';
import type { JsonCursor } from './cursor.js';
import type { ContentMeter } from '../codec/content-meter.js';
import { chargeText } from '../meter.js';

/** Text in the only member of an object. RFC 7951 5.7 keeps such names for special purposes. */
const WRAPPED = /^\{"@(xml|json)":"/;

export function readAnyContent(
  cursor: JsonCursor,
  node: AnySchema,
  meter?: ContentMeter,
): AnyContent {
  const text = node.kind === 'anydata' ? withoutAnnotations(cursor) : cursor.text();
  if (meter) chargeText(meter, text);
  return unwrap(node, text, meter) ?? new AnyContent({ encoding: 'json', text: detach(text) });
}

function withoutAnnotations(cursor: JsonCursor): string {
  const members: string[] = [];
  cursor.members((name) => {
    if (name === '@') cursor.skip();
    else members.push(`${JSON.stringify(name)}:${cursor.text()}`);
  });
  return `{${members.join()}}`;
}

function unwrap(node: AnySchema, json: string, meter?: ContentMeter): AnyContent | undefined {
  const encoding = WRAPPED.exec(json)?.[1];
  if (encoding === undefined) return undefined;
  const [text = '', other] = Object.values(JSON.parse(json) as Record<string, string>);
  return other === undefined
    ? unwrapped(node, encoding === 'xml' ? 'xml' : 'json', text, meter)
    : undefined;
}
