import type { Clock, Timer } from './clock.js';

const NOT_QUEUED = -1;

class QueuedTimer implements Timer {
  deadline = Infinity;
  /** The deadline that its place in the heap stands for. Never later than the real one. */
  rank = Infinity;
  index = NOT_QUEUED;

  constructor(
    private readonly queue: TimerQueue,
    readonly onExpiry: () => void,
  ) {}

  get isSet(): boolean {
    return this.deadline !== Infinity;
  }

  setAt(deadline: number): void {
    this.deadline = deadline;
    if (deadline < this.rank) this.queue.promote(this);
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
  readonly #heap: QueuedTimer[] = [];

  abstract now(): number;
  abstract date(): number;
  /** A timer has been set that may be the next to expire. */
  protected abstract onEarlierDeadline(deadline: number): void;

  timer(onExpiry: () => void): Timer {
    return new QueuedTimer(this, onExpiry);
  }

  promote(timer: QueuedTimer): void {
    timer.rank = timer.deadline;
    let index = timer.index === NOT_QUEUED ? this.#heap.length : timer.index;
    while (index > 0) {
      const parent = this.#heap[(index - 1) >> 1];
      if (!parent || parent.rank <= timer.rank) break;
      this.#place(parent, index);
      index = (index - 1) >> 1;
    }
    this.#place(timer, index);
    if (index === 0) this.onEarlierDeadline(timer.deadline);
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
      if (!top || top.rank === top.deadline) return top;
      top.rank = top.deadline;
      if (top.isSet) {
        this.#sinkFromTop(top);
      } else {
        top.index = NOT_QUEUED;
        const last = this.#heap.pop();
        if (last && last !== top) this.#sinkFromTop(last);
      }
    }
  }

  #sinkFromTop(timer: QueuedTimer): void {
    let index = 0;
    for (;;) {
      const left = this.#heap[2 * index + 1];
      const right = this.#heap[2 * index + 2];
      const child = left && right && right.rank < left.rank ? right : left;
      if (!child || child.rank >= timer.rank) break;
      const vacated = child.index;
      this.#place(child, index);
      index = vacated;
    }
    this.#place(timer, index);
  }

  #place(timer: QueuedTimer, index: number): void {
    this.#heap[index] = timer;
    timer.index = index;
  }
}
