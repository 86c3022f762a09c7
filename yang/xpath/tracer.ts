import type { Key } from '../data/sorted-map.js';
import type { DataSchema } from '../schema/schema.js';
import type { Cursor } from './cursor.js';
import type { EntryIndex } from './entry-index.js';

/** Hears of everything that an evaluation reads. */
export interface Tracer {
  /** The same object wherever it would learn the same from what is read below the node. */
  routeTo(node: Cursor): object;
  /** The value of a child, or whether it exists; of a list, which entries it has. */
  read(parent: Cursor, node: DataSchema): void;
  /** Where an entry stands among its siblings. */
  readOrder(entry: Cursor): void;
  /** Which entries of a list have a value. */
  lookUp(parent: Cursor, index: EntryIndex, value: Key): void;
}
