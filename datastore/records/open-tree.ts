import { Branch } from '../../yang/data/tree.js';
import { formatPath } from '../../yang/data/path.js';
import { YangError } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Valid, Validator } from '../../yang/validation/validator.js';
import { guarded } from '../memory/heap-guard.js';
import { PackedRecords } from '../store/packed-records.js';
import type { RecordWrite, Store } from '../store/store.js';
import { changedRecords } from './changed-records.js';
import { MisfitList } from './misfit-error.js';
import { prefixOf, type StoredDatastore } from './record-key.js';

export interface Storage {
  readonly store: Store;
  readonly schema: Schema;
  readonly validator: Validator;
}

export interface OpenTree {
  readonly root: Branch;
  /** Absent while the datastore is empty and a module demands a node, which an edit must bring. */
  readonly valid?: Valid;
}

/** Checks what is stored: all of it, or what differs from `earlier`. */
export function validated(
  validator: Validator,
  root: Branch,
  earlier?: Valid,
  guard?: Meter,
): OpenTree | MisfitList {
  try {
    const valid = guard
      ? guarded(validator.validateChangeInSlices(earlier, root, Infinity), guard)
      : validator.validateChange(earlier, root);
    return { root, valid };
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    if (root.isEmpty) return { root };
    const misfits = new MisfitList();
    for (const { path = [], message } of error.diagnostics) misfits.add(formatPath(path), message);
    return misfits;
  }
}

/** The writes that replace a stored datastore without decoding what it holds. */
export async function rewriteOf(
  store: Store,
  datastore: StoredDatastore,
  root: Branch,
): Promise<Iterable<RecordWrite>> {
  const removal = new PackedRecords<RecordWrite>();
  await store.scan(prefixOf(datastore), (key) => removal.add([key, undefined]));
  return concat(removal, changedRecords(datastore, new Branch(root.schema), root));
}

export function* concat<T>(...parts: Iterable<T>[]): Generator<T, void> {
  for (const part of parts) yield* part;
}
