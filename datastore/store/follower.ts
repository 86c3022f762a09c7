import { Branch } from '../../yang/data/tree.js';
import { Committer } from '../commit/committer.js';
import { History } from '../history/history.js';
import {
  type CommitterOptions,
  DISTINCT_STARTUP_KEY,
  resetStartup,
} from '../commit/open-committer.js';
import { applyRecords } from '../records/apply-records.js';
import { readTree, rewriteOf, type Storage, validated } from '../records/open-tree.js';
import type { StoredDatastore } from '../records/record-key.js';
import type { RecordWrite } from './store.js';

/** Keeps running, startup and the history in step with what another agent writes to the store. */
export class Follower {
  private readonly unapplied = new Map<string, string | undefined>();
  /** Those whose records were written under other revisions of the modules. */
  private readonly outdated = new Set<StoredDatastore>();

  private constructor(
    private readonly storage: Storage,
    readonly committer: Committer,
    /** Whether startup has records of its own. Until then it is the same as running. */
    private storesStartup: boolean,
  ) {}

  /** Like `openCommitter`, but it writes nothing. */
  static async open(storage: Storage, options: CommitterOptions): Promise<Follower> {
    const { store, schema } = storage;
    const storesStartup = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
    const running = await readTree(storage, 'running');
    const saved =
      options.distinctStartup && storesStartup ? await readTree(storage, 'startup') : undefined;
    const startup = options.distinctStartup ? (saved ?? running).root : undefined;
    const history = await History.open(store, schema, options.retention);
    const committer = new Committer(storage, history, options.log, running, startup);
    const follower = new Follower(storage, committer, storesStartup);
    if (running.outdated) follower.outdated.add('running');
    if (saved?.outdated) follower.outdated.add('startup');
    return follower;
  }

  /** Throws `MisfitError` if the modules refuse the result. The next call then tries it again. */
  follow(writes: readonly RecordWrite[]): void {
    const { committer, unapplied, storage } = this;
    for (const [key, value] of writes) unapplied.set(key, value);
    const root = this.patched('running', committer.running);
    const running = validated(storage.validator, 'running', root, committer.valid);
    const storesStartup = unapplied.has(DISTINCT_STARTUP_KEY)
      ? unapplied.get(DISTINCT_STARTUP_KEY) !== undefined
      : this.storesStartup;
    let startup = committer.startup;
    if (startup && storesStartup) {
      startup = this.patched('startup', this.storesStartup ? startup : new Branch(root.schema));
    } else if (startup) {
      startup = root;
    }
    this.storesStartup = storesStartup;
    const commit = committer.history.follow(unapplied);
    unapplied.clear();
    committer.adopt(running, startup, commit);
  }

  /** Makes the writes that an agent with a store of its own makes when it opens it. */
  async takeOver(): Promise<void> {
    const { store } = this.storage;
    const { running, startup } = this.committer;
    for (const datastore of this.outdated) {
      const root = datastore === 'running' ? running : (startup as Branch);
      await store.write(await rewriteOf(store, datastore, root));
      this.outdated.delete(datastore);
    }
    const isDistinct = startup !== undefined;
    if (isDistinct !== this.storesStartup) await resetStartup(store, running, isDistinct);
    this.storesStartup = isDistinct;
  }

  private patched(datastore: StoredDatastore, before: Branch): Branch {
    const { root, outdated } = applyRecords(this.storage.schema, datastore, before, this.unapplied);
    if (outdated) this.outdated.add(datastore);
    return root;
  }
}
