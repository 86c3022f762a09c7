import { YangError } from '../../yang/error.js';
import { type KeptCommit, SUMMARIES, summaryKey, undoKey } from '../history/kept-commit.js';
import { editsIn } from '../history/undo.js';
import { SYSTEM } from '../session.js';
import { SetupError } from '../setup-error.js';
import { FORMAT_KEY } from '../store/format.js';
import { ROLLBACK_KEY } from '../store/markers.js';
import type { Store } from '../store/store.js';
import { StoredTree } from '../upgrade/stored-tree.js';
import { prefixOf } from './record-key.js';

/** Every record of a store, as of one moment. It needs no modules. */
export class Snapshot {
  constructor(readonly records = new Map<string, string>()) {}

  static async of(store: Store): Promise<Snapshot> {
    const records = new Map<string, string>();
    await store.scan('', (key, value) => key === FORMAT_KEY || records.set(key, value));
    return new Snapshot(records);
  }

  below(prefix: string): [key: string, value: string][] {
    return [...this.records].filter(([key]) => key.startsWith(prefix));
  }

  scan(prefix: string, visit: (key: string, value: string) => void): Promise<void> {
    for (const [key, value] of this.below(prefix)) visit(key, value);
    return Promise.resolve();
  }

  /** Oldest first. */
  get commits(): KeptCommit[] {
    return this.below(SUMMARIES)
      .map(([, summary]) => JSON.parse(summary) as KeptCommit)
      .sort((a, b) => a.id - b.id);
  }

  /**
   * Takes a pending confirmed commit out of running and of the history. Returns the id of the commit
   * that it went back to, if one was pending.
   */
  dropUnconfirmed(): number | undefined {
    const { records } = this;
    const marker = records.get(ROLLBACK_KEY);
    if (marker === undefined) return undefined;
    records.delete(ROLLBACK_KEY);
    const id = Number(marker);
    const unconfirmed = this.commits.filter((commit) => commit.id > id);
    const [first] = unconfirmed;
    if (!first) return id;

    const running = new Map(this.below(prefixOf('running')));
    const tree = StoredTree.of(running);
    for (const commit of unconfirmed.toReversed()) this.undo(commit, tree);
    for (const key of running.keys()) records.delete(key);
    const confirmed = [...tree.toRecords('running')].sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [key, value] of confirmed) records.set(key, value);
    // Its retention may have passed, and a store without a commit counts as new.
    if (id > 0 && !records.has(summaryKey(id))) {
      const { user, protocol } = SYSTEM;
      const commit: KeptCommit = { id, time: first.time, user, protocol, chunks: 0, bytes: 0 };
      records.set(summaryKey(id), JSON.stringify(commit));
    }
    return id;
  }

  private undo({ id, chunks }: KeptCommit, tree: StoredTree): void {
    const refusal = () =>
      new SetupError(
        `Commit ${id} is not confirmed, and cannot be undone without the modules. ` +
          'Confirm or cancel it, or start the agent if it is stopped, and try again.',
      );
    for (let index = 0; index < Math.max(chunks, 1); index++) {
      const chunk = this.records.get(undoKey(id, index));
      if (chunk === undefined) throw refusal();
      try {
        for (const edit of editsIn(chunk)) tree.apply(edit);
      } catch (error) {
        throw error instanceof YangError ? refusal() : error;
      }
      this.records.delete(undoKey(id, index));
    }
    this.records.delete(summaryKey(id));
  }
}
