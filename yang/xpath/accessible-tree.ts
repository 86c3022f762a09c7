import type { Expression } from '../schema/schema.js';
import { holds } from './compile.js';
import type { Cursor } from './cursor.js';
import { NavigableTree } from './navigable-tree.js';

/** The data as XPath sees it (RFC 7950 6.4.1). */
export class AccessibleTree extends NavigableTree {
  protected holds(condition: Expression, context: Cursor): boolean {
    return holds(condition, this, context);
  }
}
