import { attributeFault, DEFAULT_ANNOTATION, type RawAnnotation } from '../codec/annotations.js';
import { localName } from '../types/explain.js';
import type { BranchBuilder, Member, RawAnnotations } from '../codec/branch-builder.js';
import { AnyContent } from '../data/tree.js';
import type {
  AnySchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
  ValueContext,
} from '../schema/schema.js';
import { anyContentOf } from './any-content.js';
import { PROTOCOL_ATTRIBUTES } from './attributes.js';
import { elementSink, type XmlElement } from './element.js';
import { type NamespaceScope, XML_NAMESPACE } from './namespaces.js';
import { IGNORE, isBlank, type XmlAttribute, type XmlSink, type XmlTag } from './sink.js';
import { ContentMeter } from '../codec/content-meter.js';
import { BYTES_PER_XML_ELEMENT } from '../codec/costs.js';

/**
 * May take an anydata or anyxml element, with its attributes, away from the decoder: the `<config>`
 * of an edit, say. The node is then present in the tree, and empty.
 */
export type Divert = (node: AnySchema, tag: XmlTag) => XmlSink | undefined;

/** Attributes that speak to XML tools, and say nothing about the data. */
const IGNORED_NAMESPACES = [XML_NAMESPACE, 'http://www.w3.org/2001/XMLSchema-instance'];
/** libyang puts `default` in the namespace of the module. */
const WITH_DEFAULTS_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults';
/** Past this many absent siblings, a look-up by name is quicker than comparing. */
const MOST_SKIPPED = 8;
const DIVERTED = new AnyContent({ encoding: 'xml', text: '' });

/** For the values of an element: its prefixes name modules by their namespaces. */
export class XmlValueContext implements ValueContext {
  readonly encoding = 'xml';

  constructor(
    readonly schema: Schema,
    readonly scope: NamespaceScope,
  ) {}

  resolvePrefix(prefix = '') {
    return this.schema.moduleWithNamespace(this.scope.lookup(prefix) ?? '');
  }
}

/** Decodes an element's children into `builder`, which collects the faults. */
export class DataSink implements XmlSink {
  /** Children mostly come in the order of the schema, which spares a look-up. */
  private nextSlot = 0;
  private hasText = false;

  constructor(
    private readonly builder: BranchBuilder,
    private readonly divert?: Divert,
  ) {}

  open(tag: XmlTag): XmlSink {
    const { builder, divert } = this;
    const node = this.find(tag);
    if (!node) return IGNORE;
    switch (node.kind) {
      case 'leaf':
      case 'leaf-list':
        return new ValueSink(builder, node, tag, this.annotationsOf(tag, node));
      case 'anydata':
      case 'anyxml':
        return this.openAny(node, tag);
      default:
        return new DataSink(builder.open(node, tag, this.annotationsOf(tag, node)), divert);
    }
  }

  text(text: string): void {
    if (this.hasText || isBlank(text) || text.trim() === '') return;
    this.hasText = true;
    const { schema, place } = this.builder;
    const value = text.trim().slice(0, 60);
    const name = schema.kind === 'root' ? undefined : schema.name;
    const message = `${name ? `"${name}"` : 'The top level'} holds elements, not text such as "${value}".`;
    this.builder.report({ tag: 'bad-element', message, value, info: { badElement: name } }, place);
  }

  close(): void {
    this.builder.close();
  }

  private find(tag: XmlTag): Member | undefined {
    const { builder } = this;
    const { name, namespace } = tag;
    const expected = this.upcoming(name);
    const node =
      expected?.module.namespace === namespace
        ? builder.admits(expected, tag) && expected
        : builder.find({ encoding: 'xml', name, qualifier: namespace }, tag);
    if (!node) return undefined;
    const repeats = node.kind === 'list' || node.kind === 'leaf-list';
    if ('slot' in node) this.nextSlot = repeats ? node.slot : node.slot + 1;
    return node;
  }

  private upcoming(name: string): DataSchema | undefined {
    const { dataChildren } = this.builder.schema;
    const end = Math.min(dataChildren.length, this.nextSlot + MOST_SKIPPED);
    for (let slot = this.nextSlot; slot < end; slot++) {
      if (dataChildren[slot]?.name === name) return dataChildren[slot];
    }
    return undefined;
  }

  private openAny(node: AnySchema, tag: XmlTag): XmlSink {
    const { builder } = this;
    const diverted = this.divert?.(node, tag);
    if (diverted) {
      builder.any(node, DIVERTED, tag, undefined);
      return diverted;
    }
    const annotations = this.annotationsOf(tag, node);
    const meter = new ContentMeter(builder, node);
    const done = (element: XmlElement) => {
      if (node.kind === 'anydata' && !isBlank(element.text)) {
        const message = `"${node.name}" is anydata: it holds elements, not text.`;
        builder.report({ tag: 'bad-element', message, info: { badElement: node.name } }, tag, node);
      }
      builder.any(node, anyContentOf(node, element.content, meter), tag, annotations);
    };
    return elementSink(tag, done, ({ attributes }) =>
      meter.count(1 + attributes.length, BYTES_PER_XML_ELEMENT),
    );
  }

  private annotationsOf(tag: XmlTag, node: Member): RawAnnotations {
    if (tag.attributes.length === 0) return undefined;
    const { schema } = this.builder.decoding;
    const context = new XmlValueContext(schema, tag.scope);
    return tag.attributes.flatMap((attribute): RawAnnotation[] => {
      if (IGNORED_NAMESPACES.includes(attribute.namespace)) return [];
      const name = annotationName(schema, attribute);
      if (name) return [{ name, input: attribute.value, context }];
      const namespace = attribute.namespace ? `"${attribute.namespace}"` : 'no namespace';
      const message = `The attribute "${attribute.name}" in ${namespace} is unknown.`;
      const fault = attributeFault('unknown-attribute', attribute.name, tag.name, message);
      this.builder.report(fault, tag, node);
      return [];
    });
  }
}

/** People leave the prefix off `operation`; to ignore it would turn their delete into a merge. */
function annotationName(schema: Schema, { name, namespace }: XmlAttribute): string | undefined {
  for (const [annotation, known] of PROTOCOL_ATTRIBUTES) {
    const fits = namespace === known.namespace || namespace === '';
    if (fits && name === localName(annotation)) return annotation;
  }
  if (name === 'default' && namespace === WITH_DEFAULTS_NAMESPACE) return DEFAULT_ANNOTATION;
  const module = schema.moduleWithNamespace(namespace);
  return module && `${module.name}:${name}`;
}

class ValueSink implements XmlSink {
  private content = '';
  private hasElement = false;

  constructor(
    private readonly builder: BranchBuilder,
    private readonly node: LeafSchema | LeafListSchema,
    private readonly tag: XmlTag,
    private readonly annotations: RawAnnotations,
  ) {}

  open(tag: XmlTag): XmlSink {
    const { node } = this;
    const message = `"${node.name}" is a ${node.kind}: it holds a value, not <${tag.name}>.`;
    const fault = { tag: 'unknown-element', message, info: { badElement: tag.name } } as const;
    if (!this.hasElement) this.builder.report(fault, tag, node);
    this.hasElement = true;
    return IGNORE;
  }

  text(text: string): void {
    this.content += text;
  }

  close(): void {
    if (this.hasElement) return;
    const { builder, tag } = this;
    const context = new XmlValueContext(builder.decoding.schema, tag.scope);
    builder.value(this.node, this.content, context, tag, this.annotations);
  }
}
