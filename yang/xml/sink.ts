import type { NamespaceScope } from './namespaces.js';

export interface XmlName {
  /** The local name. */
  readonly name: string;
  /** Empty for no namespace. */
  readonly namespace: string;
  /** As it was written; empty for none. */
  readonly prefix: string;
}

export interface XmlAttribute extends XmlName {
  readonly value: string;
}

/** A start tag, at the position of its `<`. */
export interface XmlTag extends XmlName {
  /** Without the namespace declarations, which are in `scope`. */
  readonly attributes: readonly XmlAttribute[];
  readonly scope: NamespaceScope;
  readonly line: number;
  readonly column: number;
}

/**
 * Takes the content of one element. A protocol reads its envelope with sinks of its own and returns
 * a decoder's sink for the payload, so no document is ever held whole.
 */
export interface XmlSink {
  /** A child starts. Returns the sink for that child's content. */
  open(tag: XmlTag): XmlSink;
  /** Text comes in pieces where a comment or a CDATA section parts it. */
  text?(text: string): void;
  close?(): void;
}

export const IGNORE: XmlSink = { open: () => IGNORE };

/** XML 1.0 2.3: only these four characters are white space. */
export function isBlank(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > 0x20) return false;
  }
  return true;
}
