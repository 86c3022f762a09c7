import type { SourcePosition } from '../error.js';
import type { XPathNode } from '../xpath/ast.js';
import type { Module } from './module.js';

/** A parsed XPath expression, bound to where it is used (RFC 7950 6.4.1). */
export interface Expression {
  readonly text: string;
  /** Its prefixes are already resolved to module names. */
  readonly ast: XPathNode;
  /** The module of a name without a prefix: in a grouping, the module that uses it. */
  readonly defaultModule?: Module;
  /** For prefixes inside literals, such as an identity. Without one: the module of the text. */
  resolvePrefix(prefix: string | undefined): Module | undefined;
  readonly position?: SourcePosition;
}

export interface Must {
  readonly expression: Expression;
  readonly errorMessage?: string;
  readonly errorAppTag?: string;
}

/** The nodes that one `uses`, `augment`, `choice` or `case` makes conditional share one object. */
export interface When {
  readonly expression: Expression;
  /** RFC 7950 7.21.5: the node itself for its own `when`, otherwise its parent in the data tree. */
  readonly context: 'self' | 'parent';
}
