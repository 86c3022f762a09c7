import { annotationNamed } from '../codec/annotations.js';
import { localName } from '../types/explain.js';
import { jsonToXml } from '../codec/convert-any.js';
import { printChildren, type Printer } from '../codec/print.js';
import type { Annotations, AnyContent, Branch } from '../data/tree.js';
import type {
  AnySchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
} from '../schema/schema.js';
import { namesModules } from '../types/union.js';
import { textOf, type Value } from '../types/value.js';
import { wrapJson } from './any-content.js';
import { PROTOCOL_ATTRIBUTES } from './attributes.js';
import { escapeText, formatAttribute, formatDeclaration } from './escape.js';
import { Prefixes } from './prefixes.js';

export interface XmlWriteOptions {
  /** Puts each element on a line of its own, indented by two spaces a level. */
  readonly pretty?: boolean;
  /** The level at which pretty text starts. */
  readonly depth?: number;
  /** An element to put around the children. */
  readonly wrapper?: { readonly name: string; readonly namespace: string };
}

/** The children of `branch` in pieces of about 64 KB. Each declares its own namespace. */
export function* writeXml(
  schema: Schema,
  branch: Branch,
  options: XmlWriteOptions = {},
): Generator<string, void> {
  const { wrapper } = options;
  const printer = new XmlPrinter(schema, options);
  if (wrapper) printer.openElement(wrapper.name, wrapper.namespace);
  yield* printChildren(branch, printer);
  if (wrapper) printer.closeElement(wrapper.name);
  if (printer.text !== '') yield printer.text;
}

export class XmlPrinter implements Printer {
  text = '';
  private readonly namespaces: string[] = [];
  private namespace = '';
  private readonly newline: string;
  private indent: string;
  /** Set while the last start tag lacks its `>`, since it may turn out to be `/>`. */
  private isTagOpen = false;

  constructor(
    private readonly schema: Schema,
    { pretty = false, depth = 0 }: XmlWriteOptions,
  ) {
    this.newline = pretty ? '\n' : '';
    this.indent = pretty ? '  '.repeat(depth) : '';
  }

  openElement(name: string, namespace: string, attributes = ''): void {
    this.text += this.startTag(name, namespace) + attributes;
    this.isTagOpen = true;
    this.namespaces.push(this.namespace);
    this.namespace = namespace;
    if (this.newline) this.indent += '  ';
  }

  closeElement(name: string): void {
    if (this.newline) this.indent = this.indent.slice(2);
    this.text += this.isTagOpen ? `/>${this.newline}` : `${this.indent}</${name}>${this.newline}`;
    this.isTagOpen = false;
    this.namespace = this.namespaces.pop() ?? '';
  }

  /** An element whose content is ready-made XML. */
  element(name: string, namespace: string, attributes: string, content: string): void {
    const start = this.startTag(name, namespace) + attributes;
    this.text += (content === '' ? `${start}/>` : `${start}>${content}</${name}>`) + this.newline;
  }

  open(node: DataSchema, annotations: Annotations | undefined): void {
    this.openElement(node.name, node.module.namespace, annotations && this.attributes(annotations));
  }

  close(node: DataSchema): void {
    this.closeElement(node.name);
  }

  openEntries(): void {}

  closeEntries(): void {}

  value(
    node: LeafSchema | LeafListSchema,
    value: Value,
    annotations?: Annotations,
    declared?: Prefixes,
  ): void {
    const { name, module, type } = node;
    if (!annotations && !(typeof value === 'string' && namesModules(type))) {
      const text = typeof value === 'string' ? escapeText(value) : textOf(value);
      return this.element(name, module.namespace, '', text);
    }
    const prefixes = declared ?? new Prefixes();
    const text = escapeText(type.format(value, prefixes.of, this.schema));
    this.element(name, module.namespace, this.attributes(annotations, prefixes), text);
  }

  any(node: AnySchema, { source }: AnyContent, annotations?: Annotations): void {
    if (source.encoding === 'tree') return;
    const content =
      source.encoding === 'xml'
        ? source.text
        : (jsonToXml(this.schema, node, source.text) ?? wrapJson(source.text));
    this.element(node.name, node.module.namespace, this.attributes(annotations), content);
  }

  /** The annotations as attributes, after the declarations of all of `prefixes`. */
  attributes(annotations: Annotations | undefined, prefixes = new Prefixes()): string {
    let text = '';
    for (const [name, value] of annotations ?? []) {
      const annotation = annotationNamed(this.schema, name);
      const owner = PROTOCOL_ATTRIBUTES.get(name) ?? annotation?.module;
      if (!owner) throw new Error(`No module of the schema defines the annotation "${name}".`);
      const written = annotation?.type.format(value, prefixes.of, this.schema) ?? textOf(value);
      text += formatAttribute(`${prefixes.of(owner)}:${localName(name)}`, written);
    }
    return prefixes.declarations + text;
  }

  private startTag(name: string, namespace: string): string {
    const start = this.isTagOpen ? `>${this.newline}${this.indent}<` : `${this.indent}<`;
    this.isTagOpen = false;
    return start + (namespace === this.namespace ? name : name + formatDeclaration('', namespace));
  }
}
