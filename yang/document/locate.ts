import type { Place, Places } from '../codec/decoding.js';
import { annotationTarget, Branch, Entries } from '../data/tree.js';
import { type DataPath, entryKeyOf } from '../data/path.js';
import type { DataSchema } from '../schema/schema.js';

/** Where the node at `path` below `top` was read; for one that is absent, its nearest ancestor. */
export function locate(places: Places, top: Branch, path: DataPath): Place {
  let branch = top;
  for (const step of path) {
    const node = step.node as DataSchema;
    const child = branch.get(node);
    // The last entry of a whole list is the one too many.
    const key =
      child instanceof Entries ? (entryKeyOf(step) ?? child.keyAt(child.size - 1)) : undefined;
    const instance = child instanceof Entries && key !== undefined ? child.get(key) : child;
    if (!(instance instanceof Branch)) {
      const own = places.get(branch)?.get(annotationTarget(node, key));
      if (own) return own;
      break;
    }
    branch = instance;
  }
  return places.get(branch)?.get(annotationTarget());
}
