import type { Meter } from '../../yang/meter.js';
import { Packed } from '../memory/packed.js';
import type { RecordWrite } from './store.js';

const lengthOf = ([key, value]: RecordWrite) => key.length + (value?.length ?? 0);

/** Records, or writes, that may be too many for the heap. */
export class PackedRecords<T extends RecordWrite = readonly [string, string]> extends Packed<T> {
  constructor(records: Iterable<T> = []) {
    super();
    for (const record of records) this.add(record);
  }

  override add(record: T): void {
    super.add(record, lengthOf(record));
  }
}

/** Charges each record as it passes. */
export function* charged<T extends RecordWrite>(records: Iterable<T>, meter: Meter | undefined) {
  for (const record of records) {
    meter?.charge(2 * lengthOf(record));
    yield record;
  }
}
