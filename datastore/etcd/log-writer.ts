import { setImmediate as nextTurn } from 'node:timers/promises';
import type { IRequestOp } from 'etcd3';
import type { Log } from '../log.js';
import type { RecordWrite } from '../store/store.js';
import { type Connection, reasonOf } from './connection.js';
import { DeposedError, type Fence, OutcomeUnknownError } from './fence.js';
import { type Layout, put, remove } from './layout.js';
import { encodeParts } from './parts.js';
import { type Replica, weightOf } from './replica.js';

/** A log that weighs less is not worth a snapshot. */
const LEAST_LOG_WEIGHT = 1024 * 1024;
/** A rough ratio of a record's length to its share of a snapshot. */
const COMPRESSION = 8;

export interface WriterParts {
  readonly connection: Connection;
  readonly layout: Layout;
  readonly replica: Replica;
  readonly log: Log;
}

/** Appends to the log for one term, and replaces its older part with a snapshot. */
export class LogWriter {
  /** Settles when no snapshot is being taken. It never rejects. */
  folding: Promise<void> | undefined;
  private foldAtWeight: number;
  /** The revision of this term's last snapshot. */
  private foldedAt: string | undefined;

  constructor(
    private readonly parts: WriterParts,
    readonly fence: Fence,
  ) {
    let length = 0;
    for (const [key, value] of parts.replica.records) length += key.length + value.length;
    this.foldAtWeight = Math.max(LEAST_LOG_WEIGHT, length / COMPRESSION);
  }

  /** One write at a time. */
  async append(writes: readonly RecordWrite[]): Promise<void> {
    const { layout, replica } = this.parts;
    const number = replica.position + 1;
    const { weight } = await this.store('log', number, writes, [put(layout.head, number)]);
    replica.advance(writes, weight);
    if (replica.logWeight < this.foldAtWeight) return;
    this.folding ??= this.fold().finally(() => (this.folding = undefined));
  }

  /**
   * Commits go on meanwhile, and the snapshot may hold some of their records. That does no harm: a
   * reader applies all those commits to it again. The log of the snapshot before stays, so that a
   * standby that is a little behind need not load everything.
   */
  private async fold(): Promise<void> {
    const { layout, replica, log, connection } = this.parts;
    const { position, base, logWeight } = replica;
    try {
      await nextTurn();
      const { weight, revision } = await this.store('snapshot', position, replica.records, [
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
      if (!connection.settings.compacts) return;
      await connection.call((client, options) =>
        client.kv.compact({ revision: obsolete }, options),
      );
    } catch (error) {
      const reason = reasonOf(error);
      if (this.fence.ended.aborted || reason.includes('has been compacted')) return;
      log.warn({ reason }, 'old data in etcd could not be discarded');
      this.foldAtWeight = Math.max(this.foldAtWeight, replica.logWeight + LEAST_LOG_WEIGHT);
    }
  }

  /** Puts one part in each step. Nobody reads them until the last, which also does `publish`. */
  private async store(
    series: 'log' | 'snapshot',
    number: number,
    writes: Iterable<RecordWrite>,
    publish: readonly IRequestOp[],
  ) {
    const { layout } = this.parts;
    // What an attempt that failed has left. etcd forbids deleting a key that the step also puts.
    const leftovers = { ...layout.range(series, number), key: layout.key(series, number, 1) };
    const parts: Buffer[] = [];
    const lastPart = () => [
      put(layout.key(series, number, parts.length - 1), parts.at(-1) as Buffer),
      ...(parts.length === 1 ? [remove(leftovers)] : []),
    ];
    for (const part of encodeParts(writes)) {
      if (!part) await nextTurn();
      else if (parts.length > 0) await this.fence.step(lastPart()).catch(neverPublished);
      if (part) parts.push(part);
    }
    return {
      weight: weightOf(parts),
      revision: await this.fence.step([...lastPart(), ...publish]),
    };
  }
}

function neverPublished(error: unknown): never {
  throw error instanceof OutcomeUnknownError ? new DeposedError() : error;
}
