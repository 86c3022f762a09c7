// A small tree for XML that no schema describes: filters, envelopes, anyxml.
import { escapeText, formatAttribute, formatDeclaration } from './escape.js';
import { NamespaceScope } from './namespaces.js';
import { readXml, type XmlReaderOptions } from './reader.js';
import { isBlank, type XmlName, type XmlSink, type XmlTag } from './sink.js';
import { chargeText, type Meter } from '../meter.js';
import type { Work } from '../work.js';

export type XmlContent = readonly (XmlElement | string)[];

export interface XmlElement extends XmlTag {
  /** Elements and text, in document order. */
  readonly content: XmlContent;
  readonly children: readonly XmlElement[];
  /** Its own text, joined and not trimmed. */
  readonly text: string;
}

const isElement = (item: XmlElement | string) => typeof item !== 'string';

/** Is told of each element before it is kept, and ends the reading by throwing. */
export type Watch = (tag: XmlTag) => void;

export function contentSink(done: (content: XmlContent) => void, watch?: Watch): XmlSink {
  const content: (XmlElement | string)[] = [];
  return {
    open: (tag) => elementSink(tag, (child) => content.push(child), watch),
    text: (text) => content.push(text),
    close: () => done(content),
  };
}

/** Collects the element that `tag` starts. */
export function elementSink(
  tag: XmlTag,
  done: (element: XmlElement) => void,
  watch?: Watch,
): XmlSink {
  watch?.(tag);
  return contentSink((content) => {
    const text = content.filter((item) => typeof item === 'string').join('');
    const children = content.filter(isElement);
    // Spelled out: V8 is slow to add properties to the copy that a spread makes.
    const { name, namespace, prefix, attributes, scope, line, column } = tag;
    done({ name, namespace, prefix, attributes, scope, line, column, content, children, text });
  }, watch);
}

/** The root element of a document. */
export function parseXml(text: string, options?: XmlReaderOptions): XmlElement {
  return parseXmlContent(text, { ...options, fragment: false })[0] as XmlElement;
}

/** Any number of elements with text between them, such as the XML of an `AnyContent`. */
export function parseXmlContent(text: string, options?: XmlReaderOptions): XmlContent {
  let result: XmlContent = [];
  const sink = contentSink((content) => (result = content));
  readXml(text, sink, { fragment: true, ...options });
  return result;
}

/** Feeds content to a sink, and closes it, as the reader would have. */
export function* replay(content: XmlContent, sink: XmlSink): Work<void> {
  for (const item of content) {
    if (!isElement(item)) sink.text?.(item);
    else yield* replay(item.content, sink.open(item));
  }
  sink.close?.();
  yield;
}

/** Without the white space that only lays out elements. */
export function withoutLayout(content: XmlContent): XmlContent {
  const elements = content.filter(isElement);
  if (elements.length === 0 || content.some((item) => !isElement(item) && !isBlank(item))) {
    return content;
  }
  return elements.map((element) => ({ ...element, content: withoutLayout(element.content) }));
}

/** Text that stands anywhere: it declares each prefix that it uses, in a name or in a value. */
export function formatXmlContent(
  content: XmlContent,
  outer?: NamespaceScope,
  meter?: Meter,
): string {
  let text = '';
  for (const item of content) {
    if (meter && !isElement(item)) chargeText(meter, item);
    text += isElement(item) ? formatElement(item, outer, meter) : escapeText(item);
  }
  return text;
}

const PREFIX_IN_VALUE = /(?<![\w.-])[A-Za-z_][\w.-]*(?=:)/g;

export const writtenName = ({ prefix, name }: XmlName) =>
  prefix === '' ? name : `${prefix}:${name}`;

function formatElement(element: XmlElement, outer?: NamespaceScope, meter?: Meter): string {
  const { attributes, scope } = element;
  const values = [element.text, ...attributes.map(({ value }) => value)];
  const used = [
    element.prefix,
    ...attributes.map(({ prefix }) => prefix).filter((prefix) => prefix !== ''),
    ...values.flatMap((value) => value.match(PREFIX_IN_VALUE) ?? []),
  ];
  const declared = new Map<string, string>();
  // The default namespace of the place where the text will stand is unknown.
  if (!outer) declared.set('', element.prefix === '' ? element.namespace : '');
  for (const prefix of used) {
    const namespace = scope.lookup(prefix);
    const known = (outer ?? NamespaceScope.ROOT).lookup(prefix);
    if (namespace !== undefined && namespace !== known) declared.set(prefix, namespace);
  }
  // One long declaration around many elements is repeated in each of them.
  if (meter) for (const text of [...declared.values(), ...values.slice(1)]) chargeText(meter, text);
  const name = writtenName(element);
  const start =
    name +
    [...declared].map(([prefix, namespace]) => formatDeclaration(prefix, namespace)).join('') +
    attributes.map((each) => formatAttribute(writtenName(each), each.value)).join('');
  const inner = new NamespaceScope(declared, outer ?? NamespaceScope.ROOT);
  const text = formatXmlContent(element.content, inner, meter);
  return text === '' ? `<${start}/>` : `<${start}>${text}</${name}>`;
}
