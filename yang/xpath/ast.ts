// The syntax tree of an XPath 1.0 expression, with the abbreviations of section 2.5 spelled out.
import type { FunctionName } from './signatures.js';

export const AXES = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'namespace',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
] as const;

export type Axis = (typeof AXES)[number];

export type NodeTest =
  /** Without `module` the name had no prefix; without `name` it was `*`. */
  | { readonly kind: 'name'; readonly module?: string; readonly name?: string }
  | { readonly kind: 'node' | 'text' | 'comment' | 'processing-instruction' };

export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly XPathNode[];
}

export interface PathNode {
  readonly kind: 'path';
  /** An expression for a path such as `current()/..`. */
  readonly start: 'root' | 'context' | XPathNode;
  readonly steps: readonly Step[];
}

export interface CallNode {
  readonly kind: 'call';
  readonly name: FunctionName;
  readonly args: readonly XPathNode[];
}

export type Comparator = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type ArithmeticOperator = '+' | '-' | '*' | 'div' | 'mod';

interface Binary<Kind, Operator> {
  readonly kind: Kind;
  readonly operator: Operator;
  readonly left: XPathNode;
  readonly right: XPathNode;
}

export type ComparisonNode = Binary<'comparison', Comparator>;

export type XPathNode =
  | PathNode
  | CallNode
  | ComparisonNode
  | Binary<'arithmetic', ArithmeticOperator>
  | { readonly kind: 'literal'; readonly value: string }
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'negation'; readonly operand: XPathNode }
  | { readonly kind: 'or' | 'and' | 'union'; readonly operands: readonly XPathNode[] }
  | {
      readonly kind: 'filter';
      readonly primary: XPathNode;
      readonly predicates: readonly XPathNode[];
    };
