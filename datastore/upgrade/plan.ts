// Decides what opening a store under the loaded modules does, and writes nothing.
import { Branch } from '../../yang/data/tree.js';
import { ROLLBACK_KEY, DISTINCT_STARTUP_KEY, SET_ASIDE_KEY } from '../store/markers.js';
import type { History } from '../history/history.js';
import { UndoError } from '../history/rewinder.js';
import { MisfitError, MisfitList } from '../records/misfit-error.js';
import { type OpenTree, type Storage, validated } from '../records/open-tree.js';
import type { StoredDatastore } from '../records/record-key.js';
import { idleRules } from './idle-rules.js';
import { type DueMigration, dueMigration, migrationNotes } from './due-migration.js';
import type { MigrationOptions } from './migration.js';
import {
  changedMeanings,
  changedModules,
  type ModuleRecord,
  moduleRecordOf,
  readModuleRecord,
} from './module-record.js';
import { type Note, notesOn } from './note.js';
import { readDatastore, type Reading } from './reading.js';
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
  readonly outcome: Outcome | MisfitError;
}

export interface Outcome {
  readonly running: OpenTree;
  readonly startup?: Branch;
  /** Present if it takes a commit to get there. */
  readonly upgrade?: { readonly comment: string; readonly replaced: readonly StoredDatastore[] };
}

interface Pending {
  readonly id: number;
  readonly tree: OpenTree | MisfitList;
}

const fits = (tree: OpenTree | MisfitList | undefined): tree is OpenTree =>
  tree !== undefined && !(tree instanceof MisfitList);

/** Until the plan is carried out, the history knows running by its stored records. */
export async function planOpening(
  storage: Storage,
  history: History,
  options: PlanOptions,
): Promise<Plan> {
  const { store, schema } = storage;
  const modules = { recorded: await readModuleRecord(store), loaded: moduleRecordOf(schema) };
  const migration = await dueMigration(storage, history, options.migration, modules.loaded);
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

  const outcome = outcomeOf({ stored, saved, pending }, options, migration);
  const { recorded, loaded } = modules;
  const served = outcome instanceof MisfitError ? stored.tree : outcome.running;
  const trees = [served, saved?.tree, pending?.tree].filter(fits);
  const notes = [
    ...notesOn('modules', 'info', recorded ? changedModules(recorded, loaded) : []),
    ...notesOn(
      'defaults',
      'warn',
      recorded ? changedMeanings(recorded, loaded, due?.steps ?? []) : [],
    ),
    ...(await migrationNotes(store, options.migration, migration, [stored, saved])),
    ...notesOn('running', 'warn', stored.rewrites ?? []),
    ...notesOn('startup', 'warn', saved?.rewrites ?? []),
    ...(pending ? pendingNotes(pending, history) : []),
    ...(outcome instanceof MisfitError ? [] : passedOver(stored, pending)),
    ...notesOn('access rules', 'warn', [
      ...[stored, saved].flatMap((each) => each?.migrated?.ruleChanges ?? []),
      ...trees.flatMap(({ root }) => idleRules(schema, root)),
    ]),
  ];
  return { notes, modules, migration, stored, outcome };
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
  { tree }: Reading,
): Promise<Pending | undefined> {
  const marker = await store.get(ROLLBACK_KEY);
  if (marker === undefined) return undefined;
  const [id, latest] = [Number(marker), history.latest?.id ?? 0];
  if (id >= latest) return { id, tree };
  const { root, valid } = fits(tree) ? tree : { root: new Branch(schema.root), valid: undefined };
  try {
    return { id, tree: validated(validator, await history.rewind(root, latest, id), valid) };
  } catch (error) {
    if (!(error instanceof UndoError)) throw error;
    const misfits = error.misfits ?? new MisfitList();
    if (misfits.size === 0) misfits.add('/', error.message);
    return { id, tree: misfits };
  }
}

function outcomeOf(
  { stored, saved, pending }: { stored: Reading; saved?: Reading; pending?: Pending },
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

function pendingNotes({ id, tree }: Pending, history: History): Note[] {
  if (!fits(tree)) return [];
  const rewrites = history.rewinder.rewritesIn(tree.root);
  return [
    ...notesOn('pending commit', 'info', [
      `It is not confirmed, so running goes back to commit ${id}.`,
    ]),
    ...notesOn('pending commit', 'warn', rewrites),
  ];
}

/** What does not fit, but does not stop the start, since the start would replace it anyway. */
function passedOver({ tree }: Reading, pending: Pending | undefined): Note[] {
  const lines = (misfits: Reading['tree'] | undefined, lead: string) =>
    misfits instanceof MisfitList ? misfits.lines.map((line) => `${lead} ${line}`) : [];
  const state = pending ? 'confirmed' : 'saved';
  return [
    ...notesOn('running', 'warn', lines(tree, `What was not ${state} goes, and does not fit:`)),
    ...notesOn(
      'pending commit',
      'warn',
      lines(pending?.tree, 'Startup is loaded, since this does not fit:'),
    ),
  ];
}
