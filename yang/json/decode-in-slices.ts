// `readObject`, for a caller who lets others in meanwhile. A generator for every node would be slow,
// so only the levels that can hold a long list are walked here.
import type { BranchBuilder } from '../codec/branch-builder.js';
import type { Work } from '../work.js';
import { findMember, inheritedModule, readBranch, readMember, readObject } from './decode.js';
import type { JsonText } from './text-cursor.js';

/** The first entries of a list are walked too: a short list may have a long one inside. */
const WALKED_ENTRIES = 16;
const ENTRIES_PER_SLICE = 64;

export function* readObjectInSlices(
  cursor: JsonText,
  builder: BranchBuilder,
  options?: { readonly isTop: boolean },
): Work<void> {
  // The search for annotations passes over the whole object at once anyway.
  if (cursor.kind() !== 'object' || cursor.mayHaveMetadata) {
    return readObject(cursor, builder, options);
  }
  const inherited = inheritedModule(builder, options);
  for (const [name, place] of cursor.eachMember()) {
    const node = findMember(builder, name, inherited, place);
    if (!node) {
      cursor.skip();
    } else if (node.kind === 'container' && cursor.kind() === 'object') {
      yield* readObjectInSlices(cursor, builder.open(node, place, undefined));
    } else if (node.kind === 'list' && cursor.kind() === 'array') {
      for (const index of cursor.eachItem()) {
        if (index < WALKED_ENTRIES && cursor.kind() === 'object') {
          yield* readObjectInSlices(cursor, builder.open(node, cursor.place(), undefined));
        } else {
          readBranch(cursor, builder, node, cursor.place());
        }
        if (index % ENTRIES_PER_SLICE === 0) yield;
      }
    } else {
      readMember(cursor, builder, node, place, undefined);
    }
  }
  builder.close();
}
