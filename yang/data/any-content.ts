import type { Branch } from './branch.js';

/**
 * What an anydata or anyxml node holds. Content that came as text stays in its own encoding, since
 * without a schema the other one cannot always express it (RFC 7951 5.5).
 */
export type AnySource =
  /** The node's inner XML, with every namespace that it uses declared inside it. */
  | { readonly encoding: 'xml'; readonly text: string }
  /** The node's JSON value. */
  | { readonly encoding: 'json'; readonly text: string }
  /** Modelled data, written as the children of `tree`. */
  | { readonly encoding: 'tree'; readonly tree: Branch };

export class AnyContent {
  constructor(readonly source: AnySource) {}

  equals({ source: other }: AnyContent): boolean {
    const { source } = this;
    if (source.encoding === 'tree') return other.encoding === 'tree' && source.tree === other.tree;
    return other.encoding === source.encoding && source.text === other.text;
  }
}
