import type { Branch } from '../../yang/data/tree.js';
import type { Meter } from '../../yang/meter.js';
import { guarded, heapGuard } from '../memory/heap-guard.js';
import { loadTree, TreeLoader } from '../records/load-tree.js';
import { MisfitList } from '../records/misfit-error.js';
import { type OpenTree, type Storage, validated } from '../records/open-tree.js';
import type { StoredDatastore } from '../records/record-key.js';
import { charged } from '../store/packed-records.js';
import { changedLists, convert, type Converted } from './convert.js';
import type { Migration } from './migration.js';
import { readRecords, type Records, StoredTree } from './stored-tree.js';

/** A stored datastore, as the loaded modules see it. */
export interface Reading extends Partial<Pick<Converted, 'rewrites' | 'migrated'>> {
  readonly tree: OpenTree | MisfitList;
  /** Only if they are not those of `tree`, and so must be written anew. */
  readonly records?: Records;
  /** As much as could be read, if `tree` tells of misfits. */
  readonly partial?: Branch;
}

export interface Readings {
  /** Running, unconfirmed commits included. */
  readonly stored: Reading;
  readonly saved?: Reading;
  /** What an unconfirmed commit goes back to: the configuration after commit `id`. */
  readonly pending?: Reading & { readonly id: number };
}

export const fits = (tree: Reading['tree'] | undefined): tree is OpenTree =>
  tree !== undefined && !(tree instanceof MisfitList);

export async function readDatastore(
  storage: Storage,
  datastore: StoredDatastore,
  migration?: Migration,
): Promise<Reading> {
  const { store, schema, validator } = storage;
  const root = migration ? undefined : await loadTree(store, datastore, schema);
  const tree = root && validated(validator, root);
  if (fits(tree)) return { tree };
  const records = await readRecords(store, datastore);
  return tree ? { tree, records, partial: root } : converted(storage, records, migration);
}

/** Like `readDatastore`, for records that are at hand. */
export function readingOf(
  storage: Storage,
  datastore: StoredDatastore,
  records: Records,
  migration?: Migration,
): Reading {
  const loader = new TreeLoader(storage.schema, datastore);
  for (const [key, record] of migration ? [] : records) loader.add(key, record);
  const root = migration ? undefined : loader.finish();
  return root
    ? { tree: validated(storage.validator, root) }
    : converted(storage, records, migration);
}

export const CONVERTING = 'Converting the stored configuration to the loaded modules';

export const documentOf = (records: Records, guard: Meter) =>
  guarded(guarded(StoredTree.inSlices(charged(records, guard)), guard).intoDocument(), guard);

function converted({ schema, validator }: Storage, records: Records, migration?: Migration) {
  const guard = heapGuard(CONVERTING);
  const document = documentOf(records, guard);
  const migrations = migration ? [migration] : [];
  const { root, misfits, rewrites, migrated } = guarded(
    convert(schema, document, migrations),
    guard,
  );
  return {
    tree: misfits.size > 0 ? misfits : validated(validator, root, undefined, guard),
    records,
    partial: root,
    rewrites: [...changedLists(schema, records, migration?.steps ?? []), ...rewrites],
    migrated,
  };
}
