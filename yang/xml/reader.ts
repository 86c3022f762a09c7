import { type SaxesOptions, SaxesParser, type SaxesTagPlain } from 'saxes';
import { MAX_DEPTH } from '../codec/limits.js';
import type { Origin } from '../codec/origin.js';
import { type ErrorTag, YangError } from '../error.js';
import { detach } from '../types/text.js';
import { NamespaceScope, XML_NAMESPACE } from './namespaces.js';
import type { XmlAttribute, XmlSink, XmlTag } from './sink.js';

export interface XmlReaderOptions {
  /** Allows any number of top-level elements, and passes the text between them to the sink. */
  readonly fragment?: boolean;
  readonly maxDepth?: number;
  readonly file?: string;
  readonly origin?: Origin;
}

const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const NOT_A_LOCAL_NAME = /^$|^[\d.-]|:/;
const NO_ATTRIBUTES: readonly XmlAttribute[] = [];
/** Those of one element are held, and then resolved, all at once. */
const MOST_ATTRIBUTES = 10_000;

class Parser extends SaxesParser<{ xmlns: false } & SaxesOptions> {
  /** The declaration of every message counts as an error, and a real one would cost a stack trace. */
  override makeError(message: string): Error {
    return { name: 'Error', message };
  }

  /** Of the tag that is being read. A handler for them would be the eighth. */
  get attributeCount(): number {
    return (this as unknown as { attribList: unknown[] }).attribList.length;
  }
}

/**
 * Reads one document from pieces of text, split anywhere. `write` and `end` throw a YangError if it
 * is not well-formed, and whatever a sink throws; the reader is of no use after that.
 */
export class XmlReader {
  // As a fragment, saxes refuses a DTD at its first word. Its own namespace handling is slow.
  private readonly parser = new Parser({
    fragment: true,
    xmlns: false,
    defaultXMLVersion: '1.0',
    forceXMLVersion: true,
  });
  private readonly tags: XmlTag[] = [];
  private readonly outerSinks: XmlSink[] = [];
  private readonly maxDepth: number;
  private lastPiece = '';
  private lastClosed: XmlTag | undefined;
  /** Of the `<` that comes next. */
  private line = 1;
  private column = 1;

  /** `sink` takes the document: it is opened with the root element, and closed by `end`. */
  constructor(
    private sink: XmlSink,
    private readonly options: XmlReaderOptions = {},
  ) {
    this.maxDepth = options.maxDepth ?? MAX_DEPTH;
    if (options.origin) this.mark(1);
    // No more than these seven: with an eighth, V8 turns the parser into a slow dictionary.
    this.parser.on('opentag', (tag) => this.open(tag));
    this.parser.on('closetag', () => this.close());
    this.parser.on('text', (text) => this.text(text, 0));
    this.parser.on('cdata', (text) => this.text(text, 1));
    this.parser.on('comment', () => this.mark('->'.length));
    this.parser.on('xmldecl', () => this.mark(1));
    this.parser.on('error', (error) => this.explain(error));
  }

  write(text: string): void {
    this.parser.write((this.lastPiece = text));
    if (this.parser.attributeCount <= MOST_ATTRIBUTES) return;
    this.refuse(`An element has more than ${MOST_ATTRIBUTES} attributes.`, 'too-big');
  }

  end(): void {
    this.parser.close();
    if (!this.lastClosed && !this.options.fragment) this.refuse('There is no XML element.');
    this.sink.close?.();
  }

  private open(raw: SaxesTagPlain): void {
    const { tags } = this;
    if (tags.length >= this.maxDepth) {
      this.refuse(`Elements are nested more than ${this.maxDepth} deep.`, 'too-big');
    }
    if (tags.length === 0 && this.lastClosed && !this.options.fragment) {
      this.refuse(`<${raw.name}> is a second root element; a message has only one.`);
    }
    const tag = this.resolve(raw, tags[tags.length - 1]?.scope ?? NamespaceScope.ROOT);
    tags.push(tag);
    this.outerSinks.push(this.sink);
    this.sink = this.sink.open(tag);
    this.mark(1);
  }

  private close(): void {
    this.sink.close?.();
    this.sink = this.outerSinks.pop() as XmlSink;
    this.lastClosed = this.tags.pop();
    this.mark(1);
  }

  private text(text: string, distanceToNextTag: number): void {
    // `trim` also takes a byte-order mark.
    if (this.tags.length > 0 || this.options.fragment) this.sink.text?.(text);
    else if (text.trim() !== '') this.refuse('There is text outside the root element.');
    this.mark(distanceToNextTag);
  }

  private mark(distance: number): void {
    const { parser } = this;
    const place = this.options.origin?.positionAt(parser.position + distance - 1);
    this.line = place ? place.line : parser.line;
    this.column = place ? place.column : parser.column + distance;
  }

  private resolve(raw: SaxesTagPlain, outer: NamespaceScope): XmlTag {
    let declared: Map<string, string> | undefined;
    let others: [string, string][] | undefined;
    for (const name in raw.attributes) {
      const value = raw.attributes[name] as string;
      if (name === 'xmlns' || name.startsWith('xmlns:')) {
        (declared ??= new Map<string, string>()).set(...this.declaration(name, value.trim()));
      } else {
        (others ??= []).push([name, value]);
      }
    }
    const scope = declared ? new NamespaceScope(declared, outer) : outer;
    const attributes = others ? this.resolveAttributes(others, scope) : NO_ATTRIBUTES;
    const { line, column } = this;
    if (!raw.name.includes(':')) {
      const namespace = scope.defaultNamespace;
      return { name: raw.name, namespace, prefix: '', attributes, scope, line, column };
    }
    const { name, namespace, prefix } = this.resolvePrefixed(raw.name, scope);
    return { name, namespace, prefix, attributes, scope, line, column };
  }

  /** Namespaces in XML 3. Another parser would refuse these where anyxml carries them to it. */
  private declaration(name: string, namespace: string): [prefix: string, namespace: string] {
    const prefix = name === 'xmlns' ? '' : this.split(name)[1];
    const isReserved =
      prefix === 'xmlns' ||
      namespace === XMLNS_NAMESPACE ||
      (prefix === 'xml') !== (namespace === XML_NAMESPACE);
    if (isReserved || (prefix !== '' && namespace === '')) {
      this.refuse(`XML does not allow ${name}="${namespace}".`);
    }
    // It is compared at every element, which is slow for a view into the document.
    return [prefix, detach(namespace)];
  }

  private split(written: string): [prefix: string, name: string] {
    const colon = written.indexOf(':');
    const name = written.slice(colon + 1);
    if (colon === 0 || NOT_A_LOCAL_NAME.test(name)) this.refuse(`"${written}" is not an XML name.`);
    return [written.slice(0, colon), name];
  }

  private resolveAttributes(raw: [string, string][], scope: NamespaceScope): XmlAttribute[] {
    const seen = new Set<string>();
    return raw.map(([written, value]) => {
      if (!written.includes(':')) return { name: written, namespace: '', prefix: '', value };
      const { name, namespace, prefix } = this.resolvePrefixed(written, scope);
      const expanded = `${name} ${namespace}`;
      if (seen.has(expanded)) this.refuse(`The attribute "${written}" is given twice.`);
      seen.add(expanded);
      return { name, namespace, prefix, value };
    });
  }

  private resolvePrefixed(written: string, scope: NamespaceScope) {
    const [prefix, name] = this.split(written);
    const namespace = scope.lookup(prefix);
    if (!namespace) {
      this.refuse(`The prefix of "${written}" is not declared. Add xmlns:${prefix}="…".`);
    }
    return { name, namespace, prefix };
  }

  private explain(error: Error): void {
    const reason = error.message.replace(/\.$/, '');
    const atStart = this.tags.length === 0 && !this.lastClosed;
    // A fragment has no declaration; here one may even follow white space, as clients send it.
    if (atStart && reason.startsWith('an XML declaration must be')) return;
    if (reason.includes('doctype')) {
      this.refuse('A document type declaration (<!DOCTYPE>) is not allowed.');
    }
    // saxes takes all up to the next ";", or to the end, for the name of an entity.
    const endsInEntity = this.lastPiece.lastIndexOf('&') > this.lastPiece.lastIndexOf(';');
    if (reason.includes('entity') || (reason.startsWith('unclosed') && endsInEntity)) {
      this.refuse('An "&" here starts no reference that XML allows. Write "&" as "&amp;".');
    }
    const unclosed = reason === 'unexpected close tag' ? this.lastClosed : this.tags.at(-1);
    this.mark(this.parser.column === 0 ? 1 : 0);
    if (unclosed && /^un(expected close|closed) tag/.test(reason)) {
      this.refuse(`<${unclosed.name}> of line ${unclosed.line} is not closed.`);
    }
    this.refuse(`The XML is not well-formed: ${reason}.`);
  }

  private refuse(message: string, tag: ErrorTag = 'malformed-message'): never {
    const position = { file: this.options.file, line: this.line, column: this.column };
    throw new YangError({ tag, layer: 'rpc', message, position });
  }
}

export function readXml(text: string, sink: XmlSink, options?: XmlReaderOptions): void {
  const reader = new XmlReader(sink, options);
  reader.write(text);
  reader.end();
}
