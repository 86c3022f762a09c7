// A subtree filter as it was written, in one form for both encodings.
import type { AnyContent } from '../../yang/data/tree.js';
import { branchToObject } from '../../yang/json/objects.js';
import type { Module, Schema, ValueContext } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { XmlValueContext } from '../../yang/xml/data-sink.js';
import { parseXmlContent, type XmlElement } from '../../yang/xml/element.js';
import { NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE } from '../../yang/xml/namespaces.js';

export interface FilterElement {
  readonly name: string;
  /** `any` without a namespace (RFC 6241 6.2.1), and `none` for one that no module has. */
  readonly module: Module | 'any' | 'none';
  readonly hasAttributes: boolean;
  /** Trimmed. Empty unless it is a content match node. */
  readonly text: string;
  readonly context: ValueContext;
  readonly children: readonly FilterElement[];
}

/** An element that declares no namespace gets that of the request around it, which has no data. */
const UNQUALIFIED = new Set(['', NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE]);

/** What `<filter>` holds: as stored, in either encoding, or as a protocol has parsed it. */
export type FilterContent = AnyContent | readonly XmlElement[];

export function filterElementsOf(content: FilterContent, schema: Schema): FilterElement[] {
  if (!('source' in content)) return content.map((element) => fromXml(element, schema));
  const { source } = content;
  if (source.encoding === 'tree') return fromJson(branchToObject(source.tree), 'any', schema);
  if (source.encoding === 'json') return fromJson(JSON.parse(source.text), 'any', schema);
  // Its depth was checked when the request was read.
  return parseXmlContent(source.text, { maxDepth: Infinity })
    .filter((item) => typeof item !== 'string')
    .map((element) => fromXml(element, schema));
}

function fromXml(element: XmlElement, schema: Schema): FilterElement {
  const { name, namespace, attributes, children, text, scope } = element;
  return {
    name,
    module: UNQUALIFIED.has(namespace) ? 'any' : (schema.moduleWithNamespace(namespace) ?? 'none'),
    hasAttributes: attributes.length > 0,
    text: children.length > 0 ? '' : text.trim(),
    context: new XmlValueContext(schema, scope),
    children: children.map((child) => fromXml(child, schema)),
  };
}

/** `{}`, `[]`, `[null]`, `null` and `""` are all selection nodes. */
function fromJson(json: unknown, outer: FilterElement['module'], schema: Schema): FilterElement[] {
  if (typeof json !== 'object' || json === null) return [];
  return Object.entries(json).flatMap(([member, value]: [string, unknown]) => {
    const colon = member.indexOf(':');
    const module = colon < 0 ? outer : (schema.moduleNamed(member.slice(0, colon)) ?? 'none');
    const items: unknown[] = Array.isArray(value) && value.length > 0 ? value : [value];
    return items.map((item) => ({
      name: member.slice(colon + 1),
      module,
      hasAttributes: false,
      text: typeof item === 'object' ? '' : `${item as string | number | boolean}`.trim(),
      context: moduleNameContext('text', schema, typeof module === 'object' ? module : undefined),
      children: fromJson(item, module, schema),
    }));
  });
}
