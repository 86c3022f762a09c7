import { setImmediate as nextTurn } from 'node:timers/promises';
import type { IRequestOp } from 'etcd3';
import type { Log } from '../log.js';
import type { RecordWrite } from '../store/store.js';
import { type Connection, isFull, reasonOf } from './connection.js';
import { DeposedError, type Fence, OutcomeUnknownError } from './fence.js';
import { discardLeftovers } from './free-space.js';
import { type Layout, put, remove } from './layout.js';
import { encodeParts } from './parts.js';
import { type Replica, weightOf } from './replica.js';
import type { Space } from './space.js';

/** A log that weighs less is not worth a snapshot. */
const LEAST_LOG_WEIGHT = 1024 * 1024;
/** A rough ratio of a record's length to its share of a snapshot. */
const COMPRESSION = 8;
/** Shares of etcd's quota: what a write that adds, with the next snapshot, may reach; and a snapshot. */
const GROWTH_SHARE = 0.8;
const SNAPSHOT_SHARE = 0.97;
const HISTORY_RECORD = /^(history|undo)\//;

export interface WriterParts {
  readonly connection: Connection;
  readonly layout: Layout;
  readonly replica: Replica;
  readonly space: Space;
  readonly log: Log;
}

/** Appends to the log for one term, and replaces its older part with a snapshot. */
export class LogWriter {
  /** Settles when no snapshot is being taken. It never rejects. */
  folding: Promise<void> | undefined;
  /** Set while there is no room even for a small write that adds. */
  shortage: string | undefined;
  private foldAtWeight: number;
  /** At most, until this term has made one. */
  private snapshotWeight: number;
  private weighedAt: number | undefined;
  /** The revision of this term's last snapshot. */
  private foldedAt: string | undefined;

  constructor(
    private readonly parts: WriterParts,
    readonly fence: Fence,
  ) {
    let length = 0;
    for (const [key, value] of parts.replica.records) length += key.length + value.length;
    this.snapshotWeight = length;
    this.foldAtWeight = Math.max(LEAST_LOG_WEIGHT, length / COMPRESSION);
  }

  /** One write at a time. One that `isUrgent`, or that frees space, may use all that etcd has. */
  async append(writes: readonly RecordWrite[], isUrgent: boolean): Promise<void> {
    const { layout, replica, space } = this.parts;
    const parts = await encode(writes);
    const weight = weightOf(parts);
    const hasRoom = await this.makeRoom(weight);
    if (!hasRoom && !isUrgent && !frees(writes, replica.records)) throw space.noRoom();
    const number = replica.position + 1;
    await this.store('log', number, parts, [put(layout.head, number)]);
    replica.advance(writes, weight);
    if (replica.logWeight >= this.foldAtWeight) void this.startFolding();
  }

  /** Throws if etcd takes no write at all. */
  async probe(): Promise<void> {
    await this.fence.step([]);
  }

  /** Only a snapshot frees space for good, so there must always be room for the next. */
  async makeRoom(weight: number): Promise<boolean> {
    const { replica, space } = this.parts;
    const fits = (bytes = weight) =>
      space.fits(2 * bytes + this.snapshotWeight + replica.logWeight, GROWTH_SHARE);
    let hasRoom = await fits();
    if (!hasRoom) {
      await this.folding;
      const mayCompact = await this.shed();
      if (mayCompact && !(await fits()) && this.weighedAt !== replica.position) {
        await this.startFolding();
        await this.shed();
      }
      hasRoom = await fits();
    }
    this.shortage = hasRoom || (await fits(0)) ? undefined : space.noRoom().message;
    return hasRoom;
  }

  /** Discards what is kept only for readers that are behind. False if it cannot compact. */
  private async shed(): Promise<boolean> {
    await discardLeftovers(this.parts.connection);
    if (!(await this.parts.space.compact())) return false;
    // etcd 3.4 counts the pages as free only after its next write.
    await this.probe();
    return true;
  }

  private startFolding(): Promise<void> {
    return (this.folding ??= this.fold().finally(() => (this.folding = undefined)));
  }

  /**
   * Commits go on meanwhile, and the snapshot may hold some of their records. That does no harm: a
   * reader applies all those commits to it again. The log of the snapshot before stays, so that a
   * standby that is a little behind need not load everything.
   */
  private async fold(): Promise<void> {
    const { layout, replica, log, space } = this.parts;
    const { position, base, logWeight } = replica;
    try {
      await nextTurn();
      const parts = await encode(replica.records);
      const weight = (this.snapshotWeight = weightOf(parts));
      this.weighedAt = position;
      if (position === base) return;
      if (!(await space.fits(weight, SNAPSHOT_SHARE))) throw new Error('no snapshot fits');
      const revision = await this.store('snapshot', position, parts, [
        put(layout.base, position),
        remove(layout.range('snapshot', 0, position - 1)),
        remove(layout.range('log', 0, base)),
      ]);
      replica.base = position;
      replica.logWeight -= logWeight;
      this.foldAtWeight = Math.max(LEAST_LOG_WEIGHT, weight);
      // Readers get the time between two snapshots to finish with a revision.
      const obsolete = this.foldedAt ?? this.fence.elected;
      this.foldedAt = revision;
      await space.compact(obsolete);
    } catch (error) {
      const reason = reasonOf(error);
      if (this.fence.ended.aborted) return;
      if (isFull(error)) await space.free();
      log.warn({ reason }, 'old data in etcd could not be discarded');
      this.foldAtWeight = Math.max(this.foldAtWeight, replica.logWeight + LEAST_LOG_WEIGHT);
    }
  }

  /** Puts one part in each step. Nobody reads them until the last, which also does `publish`. */
  private async store(
    series: 'log' | 'snapshot',
    number: number,
    parts: readonly Buffer[],
    publish: readonly IRequestOp[],
  ): Promise<string> {
    const { layout, space } = this.parts;
    // What an attempt that failed has left. etcd forbids deleting a key that the step also puts.
    const leftovers = { ...layout.range(series, number), key: layout.key(series, number, 1) };
    const steps = parts.map((part, at) => [
      put(layout.key(series, number, at), part),
      ...(at === 0 ? [remove(leftovers)] : []),
    ]);
    const last = steps.pop() ?? [];
    await space.defragmentFor(weightOf(parts));
    try {
      for (const step of steps) await this.fence.step(step).catch(neverPublished);
      return await this.fence.step([...last, ...publish]);
    } catch (error) {
      // These parts may be just what has filled etcd.
      const unfinished = layout.range(series, number, number);
      if (isFull(error)) await this.fence.discard(unfinished).catch(() => undefined);
      throw error;
    } finally {
      space.spend(weightOf(parts));
    }
  }
}

async function encode(writes: Iterable<RecordWrite>): Promise<Buffer[]> {
  const parts: Buffer[] = [];
  for (const part of encodeParts(writes)) {
    if (part) parts.push(part);
    else await nextTurn();
  }
  return parts;
}

/** Whether the configuration shrinks, or the history drops far more than the write adds. */
function frees(writes: readonly RecordWrite[], records: ReadonlyMap<string, string>): boolean {
  const lengthOf = (key: string, value?: string) =>
    value === undefined ? 0 : key.length + value.length;
  let [added, dropped, growth] = [0, 0, 0];
  for (const [key, value] of writes) {
    const [before, after] = [lengthOf(key, records.get(key)), lengthOf(key, value)];
    added += after;
    if (HISTORY_RECORD.test(key)) dropped += before;
    else growth += after - before;
  }
  return growth < 0 || dropped > 4 * added;
}

function neverPublished(error: unknown): never {
  throw error instanceof OutcomeUnknownError ? new DeposedError() : error;
}
