import { Branch } from '../../yang/data/tree.js';
import { Committer } from '../commit/committer.js';
import type { CommitterOptions } from '../commit/open-committer.js';
import { History } from '../history/history.js';
import { applyRecords } from '../records/apply-records.js';
import { MisfitError, MisfitList } from '../records/misfit-error.js';
import { type OpenTree, type Storage, validated } from '../records/open-tree.js';
import { prefixOf, type StoredDatastore } from '../records/record-key.js';
import { carryOut } from '../upgrade/carry-out.js';
import { dueMigration } from '../upgrade/due-migration.js';
import {
  duePartOf,
  type Migration,
  type MigrationRecord,
  MIGRATIONS,
  migrationsRun,
} from '../upgrade/migration.js';
import { moduleRecordOf, readModuleRecord } from '../upgrade/module-record.js';
import { planOpening } from '../upgrade/plan.js';
import { readDatastore, type Reading, readingOf } from '../upgrade/reading.js';
import { recordsOf } from '../upgrade/stored-tree.js';
import { DISTINCT_STARTUP_KEY } from './markers.js';
import type { SharedStore } from './shared-store.js';
import type { RecordWrite } from './store.js';

/** Startup is absent while it has no records of its own. Until then it is the same as running. */
interface Readings {
  readonly running: Reading;
  readonly startup?: Reading;
}

/**
 * Keeps running, startup and the history in step with what another agent writes to the store. If
 * that one has other modules, its records are converted as they come, and rewritten at a takeover.
 */
export class Follower {
  private readonly unapplied = new Map<string, string | undefined>();

  private constructor(
    private readonly storage: Storage,
    private readonly options: CommitterOptions,
    readonly committer: Committer,
    /** `readings` are what the last catch-up gave. After a term as leader, the committer knows. */
    private state: { readings?: Readings; storesStartup: boolean; mayBoot: boolean },
    private readonly migrations: MigrationRecord[],
    private readonly duePart: () => Migration | undefined,
  ) {}

  /** Like `openCommitter`, but it writes nothing. */
  static async open(storage: Storage, options: CommitterOptions): Promise<Follower> {
    const { store, schema } = storage;
    const { distinctStartup } = options;
    const history = await History.open(store, schema, options.retention, options.functionOf);
    const migrations = await migrationsRun(store);
    const modules = { recorded: await readModuleRecord(store), loaded: moduleRecordOf(schema) };
    // A migration that the takeover would refuse is better refused while another agent still leads.
    await dueMigration(storage, history, options.migration, migrations, modules);
    const due = () => duePartOf(options.migration, migrations, schema, modules.recorded?.spellings);
    const migration = history.latest && due();
    const storesStartup = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
    const read = (datastore: StoredDatastore) => readDatastore(storage, datastore, migration);
    const readings = {
      running: await read('running'),
      startup: distinctStartup && storesStartup ? await read('startup') : undefined,
    };
    // Only when the whole cluster starts is what was not saved at stake.
    const mayBoot = (store as Partial<SharedStore>).leader === undefined;
    let { tree: running } = readings.running;
    if (running instanceof MisfitList || readings.startup?.tree instanceof MisfitList) {
      const { outcome } = await planOpening(storage, history, {
        ...options,
        mayBoot,
        known: readings,
      });
      if (outcome instanceof MisfitError) throw outcome;
      running = outcome.running;
    }
    const startup = readings.startup ? fitting('startup', readings.startup) : running;
    const saved = distinctStartup ? startup.root : undefined;
    const committer = new Committer(storage, history, options.log, running, saved);
    tellHistory(history, readings, migration);
    return new Follower(
      storage,
      options,
      committer,
      { readings, storesStartup, mayBoot },
      migrations,
      due,
    );
  }

  /** Throws `MisfitError` if the modules refuse the result. The next call then tries it again. */
  follow(writes: readonly RecordWrite[]): void {
    const { committer, unapplied, state } = this;
    for (const [key, value] of writes) {
      unapplied.set(key, value);
      if (key.startsWith(MIGRATIONS) && value)
        this.migrations.push(JSON.parse(value) as MigrationRecord);
    }
    if (unapplied.size === 0) return;
    const migration = this.duePart();
    const storesStartup = unapplied.has(DISTINCT_STARTUP_KEY)
      ? unapplied.get(DISTINCT_STARTUP_KEY) !== undefined
      : state.storesStartup;
    const saved = state.storesStartup ? committer.startup : new Branch(committer.running.schema);
    const readings = {
      running: this.patched(
        'running',
        { root: committer.running, valid: committer.valid },
        migration,
      ),
      startup:
        committer.startup && saved && storesStartup
          ? this.patched('startup', { root: saved, valid: undefined }, migration)
          : undefined,
    };
    const running = fitting('running', readings.running);
    const startup = readings.startup ? fitting('startup', readings.startup) : running;

    this.state = { readings, storesStartup, mayBoot: false };
    const commit = committer.history.follow(unapplied);
    tellHistory(committer.history, readings, migration);
    unapplied.clear();
    committer.adopt(running, committer.startup && startup.root, commit);
  }

  /** Makes the writes that an agent with a store of its own makes when it opens it. */
  async takeOver(): Promise<void> {
    const { storage, options, committer, state } = this;
    const { history, startup: saved } = committer;
    const known = state.readings ?? {
      running: { tree: { root: committer.running, valid: committer.valid } },
      startup: saved && { tree: { root: saved } },
    };
    const plan = await planOpening(storage, history, { ...options, mayBoot: state.mayBoot, known });
    const { running, startup, commit } = await carryOut(storage, history, plan, options);
    if (plan.migration) this.migrations.push(plan.migration.record);
    this.state = { storesStartup: startup !== undefined, mayBoot: false };
    committer.adopt(running, startup, commit);
  }

  private patched(datastore: StoredDatastore, before: OpenTree, migration?: Migration): Reading {
    const { storage, unapplied } = this;
    const stored = this.state.readings?.[datastore]?.records;
    const root =
      (stored ?? migration)
        ? undefined
        : applyRecords(storage.schema, datastore, before.root, unapplied);
    // The leader has validated startup, and no commit builds on it.
    if (root && datastore === 'startup') return { tree: { root } };
    if (root) return { tree: validated(storage.validator, root, before.valid) };

    const records = new Map(stored ?? recordsOf(datastore, before.root));
    for (const [key, value] of unapplied) {
      if (value === undefined) records.delete(key);
      else if (key.startsWith(prefixOf(datastore))) records.set(key, value);
    }
    return readingOf(storage, datastore, records, migration);
  }
}

function fitting(datastore: StoredDatastore, { tree }: Reading): OpenTree {
  if (tree instanceof MisfitList)
    throw new MisfitError({ [`stored ${datastore} configuration`]: tree });
  return tree;
}

function tellHistory(history: History, { running: { records } }: Readings, migration?: Migration) {
  history.rewinder.unconverted = records && { records, migration };
}
