// A migration runs once, though it stays on the command line.
import type { History } from '../history/history.js';
import type { Storage } from '../records/open-tree.js';
import { landmarksOf } from './landmarks.js';
import { type Migration, type MigrationRecord, remainderOf, stepsRunOf } from './migration.js';
import type { ModuleRecord } from './module-record.js';
import { refuseAfterGoingBack, refuseEdited, tracesOf } from './run-once.js';
import { readRecords } from './stored-tree.js';

export interface DueMigration {
  readonly record: MigrationRecord;
  /** Absent for a new store: all that is put into that is meant for the new modules. */
  readonly remainder?: Migration;
}

/** Throws `DoubtfulMigration`. */
export async function dueMigration(
  { store, schema }: Storage,
  history: History,
  migration: Migration | undefined,
  run: readonly MigrationRecord[],
  modules: { recorded?: ModuleRecord; loaded: ModuleRecord },
): Promise<DueMigration | undefined> {
  if (!migration) return undefined;
  refuseAfterGoingBack(migration, modules, run);
  const skipped = stepsRunOf(migration, run);
  if (skipped === undefined) return undefined;
  const traces = tracesOf(migration, modules);
  const isNew = !history.latest && (await readRecords(store, 'startup')).size === 0;
  if (!isNew) refuseEdited(migration, traces, skipped, run);

  const { id, name, label, steps, transform } = migration;
  const commit = isNew ? 0 : (history.latest?.id ?? 0) + 1;
  const landmarks = landmarksOf(steps.slice(skipped), schema, modules.recorded?.spellings);
  const hasFunction = transform !== undefined;
  return {
    record: { id, name, label, steps, landmarks, commit, skipped, hasFunction, ...traces },
    remainder: isNew ? undefined : remainderOf({ ...migration, landmarks }, skipped),
  };
}
