import { Pace } from '../pacing/slices.js';
import type { Receiver } from './subscription.js';
import { isRefusal } from '../../yang/error.js';
import type { Lease } from '../memory/budget.js';

/** A notification as a writer gives it, in pieces of about 64 KB. */
export type Text = Generator<string, void>;

/** A longer notification is written from its snapshot as the subscriber reads. */
const MOST_PIECES_HELD = 2;
/** Its size is not known before that, so it counts as this part of the bound. */
const SHARE_OF_LONG = 1 / 4;
const BYTES_PER_ITEM = 300;

interface Item {
  /** Undefined marks a point at which the sender may pause. */
  readonly notifications: Iterable<Iterable<string> | undefined>;
  readonly bytes: number;
  /** What it takes in memory, unless that is nothing to speak of. */
  readonly charged?: number;
  /** Nothing further is sent before this. */
  readonly gate?: Promise<void>;
}

export interface OutboxOptions {
  readonly mostBytes: number;
  readonly lease: Lease;
  readonly drained: () => void;
  readonly failed: (error: unknown) => void;
}

/** What waits for one subscriber. Nobody who adds to it ever waits. */
export class Outbox {
  /** Rises for as long as the subscriber reads. */
  piecesTaken = 0;
  private items: Item[] = [];
  private bytes = 0;
  private receiver: Receiver | undefined;
  private isSending = false;
  /** Changes when the queue is cleared, which also ends a replay. */
  private epoch = 0;

  constructor(private readonly options: OutboxOptions) {}

  attach(receiver: Receiver): void {
    this.receiver = receiver;
    this.send();
  }

  /** False, adding nothing, if it would pass the bound or the user's share of memory. */
  offer(text: Text): boolean {
    const item = this.itemOf(text);
    if (this.bytes > 0 && this.bytes + item.bytes > this.options.mostBytes) return false;
    return this.addIfAffordable(item);
  }

  /** For the few notifications about the subscription itself. */
  force(text: Text): void {
    if (this.addIfAffordable(this.itemOf(text))) return;
    // Not at once: the caller is in the middle of a change of state.
    queueMicrotask(() => this.options.failed(new Error('there is too little memory left')));
  }

  /** Makes each notification only when the subscriber has taken the one before. */
  pull(notifications: Item['notifications']): void {
    this.add({ notifications, bytes: 0 });
  }

  /** Returns what lets all that is added later go out. */
  hold(): () => void {
    let release = () => {};
    this.add({ notifications: [], bytes: 0, gate: new Promise((resolve) => (release = resolve)) });
    return release;
  }

  /** A notification that has begun is still completed. */
  clear(): void {
    this.options.lease.release();
    this.items = [];
    this.bytes = 0;
    this.epoch++;
  }

  get isIdle(): boolean {
    return !this.isSending && this.items.length === 0;
  }

  private itemOf(text: Text): Item {
    const held: string[] = [];
    while (held.length <= MOST_PIECES_HELD) {
      const piece = text.next();
      if (piece.done) {
        const bytes = held.reduce((sum, each) => sum + Buffer.byteLength(each), 0);
        return { notifications: [held], bytes, charged: memoryOf(held) };
      }
      held.push(piece.value);
    }
    const bytes = this.options.mostBytes * SHARE_OF_LONG;
    return { notifications: [chain(held, text)], bytes, charged: memoryOf(held) };
  }

  private addIfAffordable(item: Item): boolean {
    try {
      this.options.lease.charge(item.charged ?? 0);
    } catch (error) {
      if (isRefusal(error)) return false;
      throw error;
    }
    this.add(item);
    return true;
  }

  private add(item: Item): void {
    this.items.push(item);
    this.bytes += item.bytes;
    this.send();
  }

  private send(): void {
    if (!this.receiver || this.isSending || this.items.length === 0) return;
    this.isSending = true;
    this.sendAll(this.receiver).catch(this.options.failed);
  }

  private async sendAll(receiver: Receiver): Promise<void> {
    const pace = new Pace();
    for (let item; (item = this.items.shift());) {
      const { epoch } = this;
      if (item.gate) await item.gate;
      for (const text of item.notifications) {
        if (text) await receiver.send(this.counted(text));
        if (pace.isDue) await pace.pause();
        if (epoch !== this.epoch) break;
      }
      if (epoch !== this.epoch) continue;
      this.bytes -= item.bytes;
      this.options.lease.release(item.charged ?? 0);
    }
    this.isSending = false;
    this.options.drained();
  }

  private *counted(text: Iterable<string>): Text {
    for (const piece of text) {
      this.piecesTaken++;
      yield piece;
    }
  }
}

const memoryOf = (pieces: readonly string[]) =>
  pieces.reduce((sum, { length }) => sum + 2 * length, BYTES_PER_ITEM);

function* chain(start: readonly string[], rest: Text): Text {
  yield* start;
  yield* rest;
}
