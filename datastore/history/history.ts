import type { Branch } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { CommitSummary } from '../commit/commit.js';
import type { WrittenRecords } from '../records/apply-records.js';
import type { Session } from '../session.js';
import type { RecordWrite, Store } from '../store/store.js';
import type { MigrationOptions } from '../upgrade/migration.js';
import { editsToRestore, type Records } from '../upgrade/stored-tree.js';
import { type KeptCommit, undoKey, summaryKey, SUMMARIES } from './kept-commit.js';
import { type Budget, Rewinder } from './rewinder.js';
import { encodeUndo, inChunks } from './undo.js';
import type { Meter } from '../../yang/meter.js';

export interface Retention {
  readonly commits: number;
  readonly bytes: number;
}

/** What a commit changed: two trees, or all the records that an upgrade replaced. */
export type Replaced =
  | { readonly before: Branch; readonly after: Branch }
  | { readonly records: Records; readonly migration?: string };

/** A commit's share of a store transaction. */
export interface Recording {
  readonly writes: Iterable<RecordWrite>;
  /** To be called once the writes are stored. */
  stored(): void;
}

const bytesOf = (commits: readonly KeptCommit[]) =>
  commits.reduce((sum, { bytes }) => sum + bytes, 0);

/** The kept commits, whose ids follow each other without a gap. The newest is always kept. */
export class History {
  readonly rewinder: Rewinder;
  private bytes: number;

  private constructor(
    source: { store: Store; schema: Schema } & MigrationOptions,
    private readonly retention: Retention,
    private kept: KeptCommit[],
  ) {
    this.bytes = bytesOf(kept);
    this.rewinder = new Rewinder({ ...source, find: (id) => this.find(id) });
  }

  static async open(
    store: Store,
    schema: Schema,
    retention: Retention,
    functionOf?: MigrationOptions['functionOf'],
  ): Promise<History> {
    const kept: KeptCommit[] = [];
    await store.scan(SUMMARIES, (_, value) => kept.push(JSON.parse(value) as KeptCommit));
    kept.sort((a, b) => a.id - b.id);
    return new History({ store, schema, functionOf }, retention, kept);
  }

  /** Oldest first. */
  get commits(): readonly CommitSummary[] {
    return this.kept;
  }

  get latest(): CommitSummary | undefined {
    return this.kept.at(-1);
  }

  nextCommit({ user, protocol }: Session, comment?: string): CommitSummary {
    return { id: (this.latest?.id ?? 0) + 1, time: Date.now(), user, protocol, comment };
  }

  /** Throws unless the commit is kept. */
  commit(id: number): CommitSummary {
    const found = this.find(id);
    if (found) return found;
    const [first, last] = [this.kept[0], this.latest];
    const kept = first && last ? `keeps commits ${first.id} to ${last.id}` : 'is empty';
    const message = `There is no commit ${id}: the history ${kept}.`;
    throw new YangError({ tag: 'invalid-value', message });
  }

  /** Adds a commit and drops the oldest past the retention, though none after `pinned`. */
  record(summary: CommitSummary, replaced: Replaced, pinned = Infinity) {
    const { kept, retention, bytes: bytesBefore } = this;
    const isUpgrade = 'records' in replaced;
    const upgrade = isUpgrade ? { migration: replaced.migration } : undefined;
    const commit = { ...summary, chunks: 0, bytes: 0, upgrade };
    let dropped = 0;

    function* writes(): Generator<RecordWrite, void> {
      const chunks = isUpgrade
        ? inChunks(editsToRestore(replaced.records))
        : encodeUndo(replaced.before, replaced.after);
      for (const chunk of chunks) {
        // An upgrade's copy is the way to the commits before it, and must not push them out.
        if (!isUpgrade) commit.bytes += Buffer.byteLength(chunk);
        yield [undoKey(commit.id, commit.chunks++), chunk];
      }
      yield [summaryKey(commit.id), JSON.stringify(commit)];
      let bytes = bytesBefore + commit.bytes;
      for (const old of kept) {
        const fits = kept.length - dropped < retention.commits && bytes <= retention.bytes;
        if (fits || old.id > pinned) break;
        yield [summaryKey(old.id), undefined];
        for (let chunk = 0; chunk < old.chunks; chunk++) yield [undoKey(old.id, chunk), undefined];
        bytes -= old.bytes;
        dropped++;
      }
    }

    const stored = () => {
      for (const old of kept.splice(0, dropped)) this.bytes -= old.bytes;
      this.bytes += commit.bytes;
      kept.push(commit);
    };
    return { writes: writes(), stored } satisfies Recording;
  }

  /** Takes in the records that another agent has written. Returns the newest commit among them. */
  follow(written: WrittenRecords): CommitSummary | undefined {
    const added: KeptCommit[] = [];
    const replaced = new Set<number>();
    for (const [key, value] of written) {
      if (!key.startsWith(SUMMARIES)) continue;
      replaced.add(Number(key.slice(SUMMARIES.length)));
      if (value !== undefined) added.push(JSON.parse(value) as KeptCommit);
    }
    added.sort((a, b) => a.id - b.id);
    this.kept = this.kept.filter(({ id }) => !replaced.has(id)).concat(added);
    this.bytes = bytesOf(this.kept);
    return added.at(-1);
  }

  /** From the configuration after commit `from`, the one after the earlier commit `to`. */
  rewind(root: Branch, from: number, to: number, budget?: Budget, meter?: Meter): Promise<Branch> {
    return this.rewinder.rewind(root, from, to, budget, meter);
  }

  private find(id: number): KeptCommit | undefined {
    return this.kept[id - (this.kept[0]?.id ?? 0)];
  }
}
