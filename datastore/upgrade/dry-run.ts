import { isDeepStrictEqual } from 'node:util';
import { Branch } from '../../yang/data/tree.js';
import { History } from '../history/history.js';
import { UndoError } from '../history/rewinder.js';
import { MisfitError, MisfitList } from '../records/misfit-error.js';
import { type OpenTree, type Storage, validated } from '../records/open-tree.js';
import { type StoredDatastore, withoutKeys } from '../records/record-key.js';
import { parseRecord } from '../records/record-value.js';
import { DISTINCT_STARTUP_KEY } from '../store/markers.js';
import type { SharedStore } from '../store/shared-store.js';
import type { Store } from '../store/store.js';
import { isSaved, SET_ASIDE } from './carry-out.js';
import type { MigrationOptions } from './migration.js';
import { type Note, notesOn } from './note.js';
import { type Plan, planOpening } from './plan.js';
import { fits, type Reading } from './reading.js';
import { recordsOf } from './stored-tree.js';

export interface DryRun {
  readonly notes: readonly Note[];
  /** What the start would fail with. */
  readonly refusal?: MisfitError;
  /** The commit that it would make. */
  readonly commit?: { readonly id: number; readonly comment: string };
}

export interface DryRunOptions extends MigrationOptions {
  /** By default, as the last start had it. */
  readonly distinctStartup?: boolean;
}

/** About half a minute's work. */
const MOST_RECORDS = 5_000_000;

/** What a start would do to a store. It only reads, so an agent may be using it. */
export async function dryRun(live: Storage, options: DryRunOptions): Promise<DryRun> {
  const store = await snapshotOf(live.store);
  const storage = { ...live, store };
  const wasDistinct = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
  const { distinctStartup = wasDistinct, functionOf } = options;
  const everything = { commits: Infinity, bytes: Infinity };
  const history = await History.open(store, live.schema, everything, functionOf);
  const mayBoot = (live.store as Partial<SharedStore>).leader === undefined;
  const plan = await planOpening(storage, history, { ...options, distinctStartup, mayBoot });
  const isUnsaved = wasDistinct && !(await isSaved(store));
  const discards = isUnsaved && distinctStartup && !('leader' in live.store);
  const notes = [
    ...plan.notes,
    ...notesOn('defaults', 'info', plan.modules.recorded ? [] : [UNRECORDED]),
    ...notesOn('running', 'info', changedRecordsOf('running', plan.stored)),
    ...notesOn('running', 'warn', discards ? [UNSAVED] : []),
    ...notesOn('startup', 'info', changedRecordsOf('startup', plan.saved)),
    ...notesOn('startup', 'warn', isUnsaved && !distinctStartup ? [SET_ASIDE] : []),
    ...(await historyNotes(storage, history, plan)),
  ];
  const { outcome } = plan;
  if (outcome instanceof MisfitError) return { notes, refusal: outcome };
  const id = (history.latest?.id ?? 0) + 1;
  return { notes, commit: outcome.upgrade && { id, comment: outcome.upgrade.comment } };
}

const UNRECORDED =
  'They cannot be compared: the store does not record its modules until this release has run on it.';

const UNSAVED = 'It differs from startup, which takes its place, as at any restart.';

/** For each list and top-level node, how many of its records would change. */
function changedRecordsOf(datastore: StoredDatastore, reading?: Reading): string[] {
  if (!reading?.records || !fits(reading.tree)) return [];
  const [before, after] = [reading.records, recordsOf(datastore, reading.tree.root)];
  const valueOf = (record: string) => parseRecord(record).json;
  const counts = new Map<string, Record<string, number>>();
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const [was, is] = [before.get(key), after.get(key)];
    if (was && is && isDeepStrictEqual(valueOf(was), valueOf(is))) continue;
    const [path, fate] = [
      withoutKeys(key.slice(datastore.length)),
      !was ? 'new' : is ? 'changed' : 'gone',
    ];
    const count = counts.get(path);
    counts.set(path, { ...count, [fate]: (count?.[fate] ?? 0) + 1 });
  }
  return Array.from(counts, ([path, count]) => {
    const parts = Object.entries(count).map(([fate, number]) => `${number} ${fate}`);
    return `${path}: ${parts.join(', ')}.`;
  });
}

/** The records of one moment, whatever is committed meanwhile. */
async function snapshotOf(store: Store): Promise<Store> {
  const records = new Map<string, string>();
  await store.scan('', (key, value) => records.set(key, value));
  return {
    get: (key) => Promise.resolve(records.get(key)),
    scan(prefix, visit) {
      for (const [key, value] of records) if (key.startsWith(prefix)) visit(key, value);
      return Promise.resolve();
    },
    write: () => Promise.reject(new Error('A dry run writes nothing.')),
    close: () => Promise.resolve(),
  };
}

/** Tries a rollback to each commit, and tells of neighbours that fare alike together. */
async function historyNotes(
  { schema, validator }: Storage,
  history: History,
  { stored: { tree } }: Plan,
): Promise<Note[]> {
  const budget = { records: MOST_RECORDS };
  const runs: { first: number; last: number; verdict: string }[] = [];
  const start: OpenTree = tree instanceof MisfitList ? { root: new Branch(schema.root) } : tree;
  let reached = { ...start, id: history.latest?.id ?? 0 };

  const verdictOn = async (id: number) => {
    if (id === history.latest?.id) return tree instanceof MisfitList ? failing(tree) : REACHED;
    if (budget.records <= 0) return 'not tried, since that would take too long.';
    try {
      const root = await history.rewind(reached.root, reached.id, id, budget);
      const checked = validated(validator, root, reached.valid);
      if (checked instanceof MisfitList) return failing(checked);
      reached = { ...checked, id };
      return REACHED;
    } catch (error) {
      if (!(error instanceof UndoError)) throw error;
      return error.misfits ? failing(error.misfits) : `out of reach. ${error.message}`;
    }
  };

  for (const { id } of history.commits.toReversed()) {
    const verdict = await verdictOn(id);
    const [newer] = runs;
    if (newer?.verdict === verdict) newer.first = id;
    else runs.unshift({ first: id, last: id, verdict });
  }
  return runs.map(({ first, last, verdict }) => ({
    about: 'history',
    level: verdict === REACHED ? 'info' : 'warn',
    text: `${first === last ? `Commit ${last}` : `Commits ${first} to ${last}`}: ${verdict}`,
  }));
}

const REACHED = 'can be rolled back to.';

const failing = ({ lines: [first] }: MisfitList) => `cannot be rolled back to, for ${first}`;
