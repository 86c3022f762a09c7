import type { Clock, Timer } from './clock.js';

const NOT_QUEUED = -1;

class QueuedTimer implements Timer {
  deadline = Infinity;
  index = NOT_QUEUED;

  constructor(
    private readonly queue: TimerQueue,
    readonly onExpiry: () => void,
  ) {}

  get isSet(): boolean {
    return this.deadline !== Infinity;
  }

  setAt(deadline: number): void {
    const isSooner = deadline < this.deadline;
    this.deadline = deadline;
    if (isSooner) this.queue.promote(this);
  }

  setAfter(delay: number): void {
    this.setAt(this.queue.now() + delay);
  }

  cancel(): void {
    this.deadline = Infinity;
  }
}

/**
 * The timers of a clock, in a binary heap. A detection timer is put off by every packet and almost
 * never expires, so putting off and cancelling only note the new deadline. The timer is moved when
 * it comes to the top, before it can cause a wake-up.
 */
export abstract class TimerQueue implements Clock {
  resumedAt = -Infinity;
  readonly #heap: QueuedTimer[] = [];
  /** The deadline that each place stands for, never later than the real one. */
  readonly #ranks: number[] = [];

  abstract now(): number;
  abstract date(): number;
  /** A timer has been set that may be the next to expire. */
  protected abstract onEarlierDeadline(deadline: number): void;

  timer(onExpiry: () => void): Timer {
    return new QueuedTimer(this, onExpiry);
  }

  busyTime(): number {
    return 0;
  }

  promote(timer: QueuedTimer): void {
    const { deadline } = timer;
    let index = timer.index === NOT_QUEUED ? this.#heap.length : timer.index;
    if (this.#rankAt(index) <= deadline) return;
    for (let parent = (index - 1) >> 1; index > 0; parent = (index - 1) >> 1) {
      if (this.#rankAt(parent) <= deadline) break;
      this.#move(parent, index);
      index = parent;
    }
    this.#place(timer, deadline, index);
    if (index === 0) this.onEarlierDeadline(deadline);
  }

  /** Infinity if no timer is set. */
  protected nextDeadline(): number {
    return this.#first()?.deadline ?? Infinity;
  }

  /** Runs the timers whose deadline is not after `time`, earliest first. */
  protected expireUntil(time: number): void {
    for (let timer = this.#first(); timer && timer.deadline <= time; timer = this.#first()) {
      timer.cancel();
      timer.onExpiry();
    }
  }

  #first(): QueuedTimer | undefined {
    for (;;) {
      const top = this.#heap[0];
      if (!top || top.deadline === this.#rankAt(0)) return top;
      if (top.isSet) {
        this.#sinkFromTop(top, top.deadline);
      } else {
        top.index = NOT_QUEUED;
        const [last, rank] = [this.#heap.pop(), this.#ranks.pop()];
        if (last !== top) this.#sinkFromTop(last as QueuedTimer, rank as number);
      }
    }
  }

  #sinkFromTop(timer: QueuedTimer, rank: number): void {
    let index = 0;
    for (;;) {
      const left = 2 * index + 1;
      const child = this.#rankAt(left + 1) < this.#rankAt(left) ? left + 1 : left;
      if (this.#rankAt(child) >= rank) break;
      this.#move(child, index);
      index = child;
    }
    this.#place(timer, rank, index);
  }

  #rankAt(index: number): number {
    return index < this.#ranks.length ? (this.#ranks[index] as number) : Infinity;
  }

  #move(from: number, to: number): void {
    this.#place(this.#heap[from] as QueuedTimer, this.#rankAt(from), to);
  }

  #place(timer: QueuedTimer, rank: number, index: number): void {
    this.#heap[index] = timer;
    this.#ranks[index] = rank;
    timer.index = index;
  }
}
