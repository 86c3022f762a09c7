import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Branch } from '../../yang/data/tree.js';
import { applyEdits } from '../../yang/edit/apply.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { CommitSummary } from '../commit/commit.js';
import type { WrittenRecords } from '../records/apply-records.js';
import type { Session } from '../session.js';
import type { RecordWrite, Store } from '../store/store.js';
import { decodeUndo, encodeUndo } from './undo.js';

export interface Retention {
  readonly commits: number;
  readonly bytes: number;
}

interface KeptCommit extends CommitSummary {
  /** The size of its undo. Without chunks, it cannot be undone. */
  readonly chunks: number;
  readonly bytes: number;
}

/** A commit's share of a store transaction. */
export interface Recording {
  readonly writes: Iterable<RecordWrite>;
  /** To be called once the writes are stored. */
  stored(): void;
}

const SUMMARIES = 'history/';
const padded = (id: number) => String(id).padStart(12, '0');
const summaryKey = (id: number) => SUMMARIES + padded(id);
const undoKey = (id: number, chunk: number) => `undo/${padded(id)}/${chunk}`;
const bytesOf = (commits: readonly KeptCommit[]) =>
  commits.reduce((sum, { bytes }) => sum + bytes, 0);

/** The kept commits, whose ids follow each other without a gap. The newest is always kept. */
export class History {
  private bytes: number;

  private constructor(
    private readonly store: Store,
    private readonly schema: Schema,
    private readonly retention: Retention,
    private kept: KeptCommit[],
  ) {
    this.bytes = bytesOf(kept);
  }

  static async open(store: Store, schema: Schema, retention: Retention): Promise<History> {
    const kept: KeptCommit[] = [];
    await store.scan(SUMMARIES, (_, value) => kept.push(JSON.parse(value) as KeptCommit));
    kept.sort((a, b) => a.id - b.id);
    return new History(store, schema, retention, kept);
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

  /**
   * Adds a commit and drops the oldest past the retention, though none after `pinned`. Without
   * `before`, the commit cannot be undone.
   */
  record(summary: CommitSummary, trees: { before?: Branch; after: Branch }, pinned = Infinity) {
    const { kept, retention, bytes: bytesBefore } = this;
    const commit = { ...summary, chunks: 0, bytes: 0 };
    let dropped = 0;

    function* writes(): Generator<RecordWrite, void> {
      for (const chunk of trees.before ? encodeUndo(trees.before, trees.after) : []) {
        commit.bytes += Buffer.byteLength(chunk);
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
  async rewind(root: Branch, from: number, to: number): Promise<Branch> {
    for (let id = from; id > to; id--) root = await this.undo(root, id);
    return root;
  }

  private async undo(root: Branch, id: number): Promise<Branch> {
    const refuse = (reason: string) =>
      new YangError({
        tag: 'operation-failed',
        message: `Commit ${id} cannot be undone: ${reason}`,
      });
    const chunks = this.find(id)?.chunks ?? 0;
    for (let index = 0; index < Math.max(chunks, 1); index++) {
      const chunk = await this.store.get(undoKey(id, index));
      if (chunk === undefined) throw refuse('what it replaced is not kept.');
      try {
        root = applyEdits(root, decodeUndo(chunk, this.schema));
      } catch (error) {
        // The cause may quote data that the user cannot read.
        if (!(error instanceof YangError)) throw error;
        throw refuse('what it replaced does not fit the modules that are loaded now.');
      }
      await nextTurn();
    }
    return root;
  }

  private find(id: number): KeptCommit | undefined {
    return this.kept[id - (this.kept[0]?.id ?? 0)];
  }
}
