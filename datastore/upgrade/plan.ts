// Decides what opening a store under the loaded modules does, and writes nothing.
import { Branch } from '../../yang/data/tree.js';
import type { History } from '../history/history.js';
import { UndoError } from '../history/rewinder.js';
import { heapGuard } from '../memory/heap-guard.js';
import { MisfitError, MisfitList } from '../records/misfit-error.js';
import { type OpenTree, type Storage, validated } from '../records/open-tree.js';
import type { StoredDatastore } from '../records/record-key.js';
import { DISTINCT_STARTUP_KEY, ROLLBACK_KEY, SET_ASIDE_KEY } from '../store/markers.js';
import { type DueMigration, dueMigration } from './due-migration.js';
import { lackingFunctionNotes, migrationNotes } from './migration-notes.js';
import { type MigrationOptions, migrationsRun } from './migration.js';
import { type ModuleRecord, moduleRecordOf, readModuleRecord } from './module-record.js';
import { moduleNotes, type Note, passedOver, readingNotes } from './note.js';
import { CONVERTING, fits, readDatastore, type Reading, type Readings } from './reading.js';
import { readRecords } from './stored-tree.js';

export interface PlanOptions extends MigrationOptions {
  readonly distinctStartup: boolean;
  /** Whether startup may take the place of a running configuration that does not fit. */
  readonly mayBoot: boolean;
  /** Those that a standby has at hand. */
  readonly known?: Partial<Record<StoredDatastore, Reading>>;
}

export interface Plan {
  readonly notes: readonly Note[];
  readonly modules: { readonly recorded?: ModuleRecord; readonly loaded: ModuleRecord };
  readonly migration?: DueMigration;
  /** Running as it is stored, unconfirmed commits included. */
  readonly stored: Reading;
  readonly saved?: Reading;
  readonly outcome: Outcome | MisfitError;
}

export interface Outcome {
  readonly running: OpenTree;
  readonly startup?: Branch;
  /** Present if it takes a commit to get there. */
  readonly upgrade?: { readonly comment: string; readonly replaced: readonly StoredDatastore[] };
}

/** Until the plan is carried out, the history knows running by its stored records. */
export async function planOpening(
  storage: Storage,
  history: History,
  options: PlanOptions,
): Promise<Plan> {
  const { store, schema } = storage;
  const modules = { recorded: await readModuleRecord(store), loaded: moduleRecordOf(schema) };
  const run = await migrationsRun(store);
  const migration = await dueMigration(storage, history, options.migration, run, modules);
  const due = migration?.remainder;
  const read = async (datastore: StoredDatastore) => {
    const known = options.known?.[datastore];
    return known && !known.migrated === !due ? known : readDatastore(storage, datastore, due);
  };
  const stored = await read('running');
  const saved =
    options.distinctStartup && (await hasStartup(storage, history))
      ? await read('startup')
      : undefined;
  history.rewinder.unconverted = stored.records && { records: stored.records, migration: due };
  const pending = await pendingCommit(storage, history, stored);

  const readings = { stored, saved, pending };
  const outcome = outcomeOf(readings, options, migration);
  const notes = [
    ...moduleNotes(modules, due),
    ...migrationNotes(options.migration, migration, run, readings),
    ...(await lackingFunctionNotes(history, run, options)),
    ...readingNotes(schema, readings),
    ...(outcome instanceof MisfitError ? [] : passedOver(readings)),
  ];
  return { notes, modules, migration, stored, saved, outcome };
}

/** A startup that was set aside is taken up again, unless a commit has come since. */
async function hasStartup({ store }: Storage, history: History): Promise<boolean> {
  if ((await store.get(DISTINCT_STARTUP_KEY)) !== undefined) return true;
  if ((await store.get(SET_ASIDE_KEY)) !== String(history.latest?.id ?? 0)) return false;
  return (await readRecords(store, 'startup')).size > 0;
}

async function pendingCommit(
  { store, schema, validator }: Storage,
  history: History,
  { tree, records }: Reading,
): Promise<Readings['pending']> {
  const marker = await store.get(ROLLBACK_KEY);
  if (marker === undefined) return undefined;
  const [id, latest] = [Number(marker), history.latest?.id ?? 0];
  if (id >= latest) return { id, tree };
  const { root, valid } = fits(tree) ? tree : { root: new Branch(schema.root), valid: undefined };
  try {
    const guard = records && heapGuard(CONVERTING);
    const once = { records: Infinity, isLast: true };
    const confirmed = await history.rewind(root, latest, id, once, guard);
    const conversion = history.rewinder.conversionOf(confirmed);
    history.rewinder.forget(confirmed);
    return { id, tree: validated(validator, confirmed, valid, guard), ...conversion };
  } catch (error) {
    if (!(error instanceof UndoError)) throw error;
    const misfits = error.misfits ?? new MisfitList();
    if (misfits.size === 0) misfits.add('/', error.message);
    return { id, tree: misfits };
  }
}

function outcomeOf(
  { stored, saved, pending }: Readings,
  { distinctStartup, mayBoot }: PlanOptions,
  migration: DueMigration | undefined,
): Outcome | MisfitError {
  const confirmed = (pending ?? stored).tree;
  const boots = mayBoot && fits(saved?.tree) && saved.tree.valid !== undefined;
  const running = fits(confirmed) ? confirmed : boots ? saved.tree : undefined;
  if (!fits(running) || (saved && !fits(saved.tree))) {
    const subject = pending
      ? `configuration of commit ${pending.id}, to which an unconfirmed commit goes back,`
      : 'stored running configuration';
    const isBlocked = !fits(confirmed) && !(mayBoot && saved && !fits(saved.tree));
    return new MisfitError({
      ...(isBlocked && { [subject]: confirmed }),
      ...(saved && !fits(saved.tree) && { 'stored startup configuration': saved.tree }),
    });
  }

  // A startup that was not distinct was the same as running, so that is what it begins as.
  const startup = distinctStartup ? (fits(saved?.tree) ? saved.tree : running).root : undefined;
  if (running === confirmed && !stored.records && !saved?.records) {
    return { running: stored.tree as OpenTree, startup };
  }
  const clauses = [
    migration?.remainder ? `Migrated with ${migration.record.name}` : 'Upgraded to other modules',
    ...(running !== confirmed ? ['loaded from startup'] : []),
    ...(running === confirmed && pending
      ? [`back to commit ${pending.id} from a confirmed commit`]
      : []),
  ];
  const replaced = saved?.records ? (['running', 'startup'] as const) : (['running'] as const);
  return { running, startup, upgrade: { comment: clauses.join(', and '), replaced } };
}
