import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import type { CommitSummary } from '../commit/commit.js';
import type { History } from '../history/history.js';
import type { Log } from '../log.js';
import { heapGuard } from '../memory/heap-guard.js';
import { MisfitError } from '../records/misfit-error.js';
import { concat, rewriteOf, type Storage } from '../records/open-tree.js';
import { prefixOf, type StoredDatastore } from '../records/record-key.js';
import { SYSTEM } from '../session.js';
import { SetupError } from '../setup-error.js';
import { DISTINCT_STARTUP_KEY, ROLLBACK_KEY, SET_ASIDE_KEY } from '../store/markers.js';
import { charged } from '../store/packed-records.js';
import { type RecordWrite, removalOf, type Store } from '../store/store.js';
import { type MigrationOptions, migrationWrite } from './migration.js';
import { moduleRecordWrite } from './module-record.js';
import { type Note, notesOn } from './note.js';
import type { Outcome, Plan } from './plan.js';
import { documentOf } from './reading.js';
import { readRecords } from './stored-tree.js';

export interface UpgradeOptions extends MigrationOptions {
  readonly log: Log;
  /** Exports a stored datastore to a file whose name ends in `occasion`, and returns its path. */
  readonly keepCopy?: (datastore: StoredDatastore, occasion: string) => Promise<string>;
}

/** Makes the writes of a plan, in one transaction, and logs its notes. Throws `MisfitError`. */
export async function carryOut(
  { store }: Storage,
  history: History,
  plan: Plan,
  options: UpgradeOptions,
): Promise<Outcome & { commit?: CommitSummary }> {
  const { outcome, migration, modules } = plan;
  if (outcome instanceof MisfitError) {
    // That a migration has run before, or matches nothing, may well be the cause.
    tell(
      options.log,
      plan.notes.filter(({ about }) => about === 'migration'),
    );
    throw outcome;
  }
  const { running, upgrade } = outcome;
  const notes = [...plan.notes];
  const guard = heapGuard('Storing the converted configuration');
  const startup = await startupWrites(store, history, outcome, options, notes);
  const remembered = isSame(modules.recorded, modules.loaded)
    ? []
    : [moduleRecordWrite(modules.loaded)];
  const others = concat(
    startup ?? [],
    migration ? [migrationWrite(migration.record)] : [],
    remembered,
  );

  let commit: CommitSummary | undefined;
  if (upgrade) {
    commit = history.nextCommit(SYSTEM, upgrade.comment);
    notes.push(...(await keepCopies(upgrade.replaced, commit, options)));
    const records = plan.stored.records ?? (await readRecords(store, 'running'));
    const replaced = { records: charged(records, guard), migration: migration?.record.id };
    const recording = history.record(commit, replaced);
    const rewritten = await rewriteOf(store, 'running', running.root);
    await write(
      store,
      concat(rewritten, recording.writes, [[ROLLBACK_KEY, undefined]], others),
      guard,
    );
    recording.stored();
    notes.push(...notesOn('history', 'warn', [`Commit ${commit.id}: ${upgrade.comment}.`]));
  } else if (startup ?? migration) {
    await write(store, others, guard);
  } else if (remembered.length > 0) {
    // It only serves the next upgrade's report, for which no start should fail.
    await store.write(remembered).catch((error: unknown) => {
      options.log.warn(
        { reason: messageOf(error) },
        'the modules could not be recorded in the store',
      );
    });
  }
  history.rewinder.unconverted = undefined;
  tell(options.log, notes);
  return { ...outcome, commit };
}

function tell(log: Log, notes: readonly Note[]): void {
  for (const { about, level, text } of notes) {
    log[level]({ about, detail: text }, 'a note on the stored configuration');
  }
}

const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

async function write(store: Store, writes: Iterable<RecordWrite>, guard: Meter): Promise<void> {
  await store.write(writes, guard).catch(refuse('The store cannot be written'));
}

const refuse = (what: string) => (error: unknown) => {
  if (error instanceof SetupError) throw error;
  throw new SetupError(`${what}, which this start needs: ${messageOf(error)}`, { cause: error });
};

async function keepCopies(
  datastores: readonly StoredDatastore[],
  { id }: CommitSummary,
  { keepCopy }: UpgradeOptions,
): Promise<Note[]> {
  const notes: Note[] = [];
  for (const datastore of keepCopy ? datastores : []) {
    const keeping = keepCopy?.(datastore, `before-commit-${id}`);
    const file = await keeping?.catch(refuse(`No copy of ${datastore} can be kept`));
    notes.push(...notesOn(datastore, 'warn', [`What was stored before is kept in ${file}.`]));
  }
  return notes;
}

/** Undefined unless startup is written anew, becomes distinct, or ceases to be. */
async function startupWrites(
  store: Store,
  history: History,
  { startup, upgrade }: Outcome,
  { keepCopy }: UpgradeOptions,
  notes: Note[],
): Promise<Iterable<RecordWrite> | undefined> {
  const wasDistinct = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
  if (startup) {
    if (wasDistinct && !upgrade?.replaced.includes('startup')) return undefined;
    const markers: RecordWrite[] = [
      [DISTINCT_STARTUP_KEY, 'true'],
      [SET_ASIDE_KEY, undefined],
    ];
    return concat(await rewriteOf(store, 'startup', startup), markers);
  }
  if (!wasDistinct) return undefined;

  const unmarked: RecordWrite = [DISTINCT_STARTUP_KEY, undefined];
  if (await isSaved(store)) return concat(await removalOf(store, prefixOf('startup')), [unmarked]);
  const copy = await keepCopy?.('startup', `set-aside-${Date.now()}`).then(
    (file) => ` A copy is kept in ${file}.`,
    (error: unknown) => ` No copy could be kept: ${messageOf(error)}`,
  );
  notes.push(...notesOn('startup', 'warn', [SET_ASIDE + (copy ?? '')]));
  return [unmarked, [SET_ASIDE_KEY, String(history.latest?.id ?? 0)]];
}

export const SET_ASIDE =
  'The saved startup differs from running, and is set aside, since --distinct-startup is not ' +
  'given. It comes back with that flag, unless a commit comes first.';

export async function isSaved(store: Store): Promise<boolean> {
  const contentOf = async (datastore: StoredDatastore) =>
    documentOf(await readRecords(store, datastore), heapGuard('Comparing startup with running'));
  return isDeepStrictEqual(await contentOf('running'), await contentOf('startup'));
}
