import { writtenName } from '../yang/xml/element.js';
import { escapeText, formatAttribute, formatDeclaration } from '../yang/xml/escape.js';
import { NamespaceScope } from '../yang/xml/namespaces.js';
import type { XmlSink, XmlTag } from '../yang/xml/sink.js';

const PIECES_IN_A_BLOCK = 4096;

/** Lifts elements out of their envelope as text that stands alone, with no tree in between. */
export class XmlCopy {
  private blocks = '';
  private pieces: string[] = [];

  get text(): string {
    return this.blocks + this.pieces.join('');
  }

  /** Copies an element. Values may use any prefix, so it repeats all that `envelope` declares. */
  element(tag: XmlTag, envelope: readonly XmlTag[]): XmlSink {
    const scopes = [...envelope, tag].map(({ scope }) => scope);
    const declared = scopes.flatMap((scope) =>
      scope === NamespaceScope.ROOT ? [] : [...scope.declared],
    );
    return this.open(tag, new Map(declared));
  }

  /** Copies what the last element of `envelope` holds. */
  content(envelope: readonly XmlTag[]): XmlSink {
    return {
      open: (tag) => this.element(tag, envelope),
      text: (text) => this.write(escapeText(text)),
    };
  }

  private open(tag: XmlTag, declared?: ReadonlyMap<string, string>): XmlSink {
    const name = writtenName(tag);
    let start = `<${name}`;
    for (const [prefix, namespace] of declared ?? []) start += formatDeclaration(prefix, namespace);
    for (const each of tag.attributes) start += formatAttribute(writtenName(each), each.value);
    this.write(`${start}>`);
    return {
      open: (child) =>
        this.open(child, child.scope === tag.scope ? undefined : child.scope.declared),
      text: (text) => this.write(escapeText(text)),
      close: () => this.write(`</${name}>`),
    };
  }

  private write(piece: string): void {
    if (this.pieces.push(piece) < PIECES_IN_A_BLOCK) return;
    this.blocks += this.pieces.join('');
    this.pieces = [];
  }
}
