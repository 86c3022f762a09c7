import { isDeepStrictEqual } from 'node:util';
import { Branch } from '../../yang/data/tree.js';
import type { Meter } from '../../yang/meter.js';
import { History } from '../history/history.js';
import { UndoError } from '../history/rewinder.js';
import { HeapError, heapGuard } from '../memory/heap-guard.js';
import { changedRecords } from '../records/changed-records.js';
import { MisfitError, MisfitList } from '../records/misfit-error.js';
import { type OpenTree, type Storage, validated } from '../records/open-tree.js';
import { type StoredDatastore, withoutKeys } from '../records/record-key.js';
import { parseRecord } from '../records/record-value.js';
import { DISTINCT_STARTUP_KEY } from '../store/markers.js';
import { charged, PackedRecords } from '../store/packed-records.js';
import type { SharedStore } from '../store/shared-store.js';
import type { Store } from '../store/store.js';
import { isSaved, SET_ASIDE } from './carry-out.js';
import type { MigrationOptions } from './migration.js';
import { type Note, notesOn } from './note.js';
import { type Plan, planOpening } from './plan.js';
import { fits, type Reading } from './reading.js';
import { DoubtfulMigration } from './run-once.js';

export interface DryRun {
  readonly notes: readonly Note[];
  /** What the start would fail with. */
  readonly refusal?: MisfitError | DoubtfulMigration;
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
export function dryRun(live: Storage, options: DryRunOptions): Promise<DryRun> {
  return tryOpening(live, options).catch((error: unknown) => {
    if (error instanceof DoubtfulMigration) return { notes: [], refusal: error };
    throw error;
  });
}

async function tryOpening(live: Storage, options: DryRunOptions): Promise<DryRun> {
  const guard = heapGuard('The dry run');
  const store = await snapshotOf(live.store, guard);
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
    ...notesOn('access rules', 'info', plan.modules.recorded ? [] : [UNRECORDED_MARKS]),
    ...notesOn('running', 'info', changedRecordsOf('running', plan.stored, guard)),
    ...notesOn('running', 'warn', discards ? [UNSAVED] : []),
    ...notesOn('startup', 'info', changedRecordsOf('startup', plan.saved, guard)),
    ...notesOn('startup', 'warn', isUnsaved && !distinctStartup ? [SET_ASIDE] : []),
    ...(await historyNotes(storage, history, plan, guard)),
  ];
  const { outcome } = plan;
  if (outcome instanceof MisfitError) return { notes, refusal: outcome };
  const id = (history.latest?.id ?? 0) + 1;
  return { notes, commit: outcome.upgrade && { id, comment: outcome.upgrade.comment } };
}

const UNRECORDED =
  'They cannot be compared: the store does not record its modules until this release has run on it.';

const UNRECORDED_MARKS = 'Nor can it be told whether a node loses default-deny-all or -write.';

const UNSAVED = 'It differs from startup, which takes its place, as at any restart.';

/** For each list and top-level node, how many of its records would change. */
function changedRecordsOf(datastore: StoredDatastore, reading: Reading | undefined, guard: Meter) {
  if (!reading?.records || !fits(reading.tree)) return [];
  const { root } = reading.tree;
  const before = new Map(charged(reading.records, guard));
  const valueOf = (record = '') => parseRecord(record).json;
  const counts = new Map<string, Record<string, number>>();
  const count = (key: string, fate: string) => {
    const path = withoutKeys(key.slice(datastore.length));
    const known = counts.get(path);
    counts.set(path, { ...known, [fate]: (known?.[fate] ?? 0) + 1 });
  };
  for (const [key, is] of changedRecords(datastore, new Branch(root.schema), root)) {
    const was = before.get(key);
    before.delete(key);
    if (was === undefined) count(key, 'new');
    else if (!isDeepStrictEqual(valueOf(was), valueOf(is))) count(key, 'changed');
  }
  for (const key of before.keys()) count(key, 'gone');
  return Array.from(counts, ([path, count]) => {
    const parts = Object.entries(count).map(([fate, number]) => `${number} ${fate}`);
    return `${path}: ${parts.join(', ')}.`;
  });
}

/** The records of one moment, whatever is committed meanwhile. */
async function snapshotOf(store: Store, guard: Meter): Promise<Store> {
  // A datastore is only ever read as a whole.
  const groups = new Map<string, PackedRecords>();
  await store.scan('', (key, value) => {
    guard.charge(key.length + value.length);
    const name = /^(?:running|startup)\//.exec(key)?.[0] ?? key;
    const group = groups.get(name) ?? new PackedRecords();
    groups.set(name, group);
    group.add([key, value]);
  });
  return {
    get: (key) => Promise.resolve(new Map(groups.get(key)).get(key)),
    scan(prefix, visit) {
      for (const [name, group] of groups) {
        if (name.startsWith(prefix)) for (const [key, value] of group) visit(key, value);
      }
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
  guard: Meter,
): Promise<Note[]> {
  const budget = { records: MOST_RECORDS };
  let isHeapFull = false;
  const runs: { first: number; last: number; verdict: string }[] = [];
  const start: OpenTree = tree instanceof MisfitList ? { root: new Branch(schema.root) } : tree;
  let reached = { ...start, id: history.latest?.id ?? 0 };

  const verdictOn = async (id: number) => {
    if (id === history.latest?.id) return tree instanceof MisfitList ? failing(tree) : REACHED;
    if (budget.records <= 0) return 'not tried, since that would take too long.';
    if (isHeapFull) return NO_HEAP;
    try {
      const root = await history.rewind(reached.root, reached.id, id, budget, guard);
      const checked = validated(validator, root, reached.valid, guard);
      if (checked instanceof MisfitList) return failing(checked);
      reached = { ...checked, id };
      return REACHED;
    } catch (error) {
      if ((isHeapFull = error instanceof HeapError)) return NO_HEAP;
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

const NO_HEAP = 'not tried, since that would take more heap than this process may use.';

const REACHED = 'can be rolled back to.';

const failing = ({ lines: [first] }: MisfitList) => `cannot be rolled back to, for ${first}`;
