import type { Annotations, Instance } from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import type { Value } from '../types/value.js';

/**
 * RFC 6241 7.2, with `move` of RFC 8072. `none` changes nothing and only demands that its target
 * exists. YANG Patch's `insert` is `create` with a placement.
 */
export type EditOperation = 'create' | 'merge' | 'replace' | 'delete' | 'remove' | 'move' | 'none';

/** Where an entry of a user-ordered list goes (RFC 7950 7.7.9, 7.8.6). `point` is a sibling's keys. */
export type Placement =
  | { readonly where: 'first' | 'last' }
  | { readonly where: 'before' | 'after'; readonly point: readonly Value[] };

/**
 * One step of a request. Every protocol's write is a list of these, applied in order. A subtree
 * with a single operation is a single edit, so a bulk load is adopted and not copied.
 */
export interface Edit {
  readonly operation: EditOperation;
  /** One instance, or the root when empty. A write makes the ancestors that are missing. */
  readonly path: DataPath;
  /** The target's content, for a write. A container or an entry may do without. */
  readonly content?: Instance;
  /** Of content that is no branch. A `merge` keeps those of other names; any other write does not. */
  readonly annotations?: Annotations;
  readonly placement?: Placement;
  /**
   * `create` and `delete` judge by the data as it was before the request. It is set where the same
   * request may have cleared the target already: by an enclosing `replace`, or by writing another case.
   */
  readonly judgedByOriginal?: boolean;
}

export const removes = (operation: EditOperation | undefined): boolean =>
  operation === 'delete' || operation === 'remove';
