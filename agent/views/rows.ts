// The entries of a list wherever it has instances, and the values in them.
import { Branch, type Child, Entries } from '../../yang/data/tree.js';
import type { DataSchema } from '../../yang/schema/schema.js';

/** An entry, after every branch that leads to it: the root comes first. */
export type Row = readonly Branch[];

export function* rowsAt(above: Row, nodes: readonly DataSchema[]): Generator<Row, void> {
  const node = nodes[above.length - 1];
  if (!node) {
    yield above;
    return;
  }
  const child = above.at(-1)?.get(node);
  for (const each of child instanceof Entries ? child : [child]) {
    if (each instanceof Branch) yield* rowsAt([...above, each], nodes);
  }
}

/** The instances at the end of `nodes`, through every entry of the lists on the way. */
export function instancesBelow(from: Branch | undefined, nodes: readonly DataSchema[]): Child[] {
  let found: Child[] = from ? [from] : [];
  for (const node of nodes) {
    const next: Child[] = [];
    for (const parent of found) {
      const child = (parent as Branch).get(node);
      if (child instanceof Entries) for (const entry of child) next.push(entry);
      else if (child !== undefined) next.push(child);
    }
    found = next;
  }
  return found;
}
