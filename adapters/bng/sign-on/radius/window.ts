/** No more than a server's socket holds by default. */
const SIZE = 128;
/** Servers hold back a rejection for a second, and those must not keep other users waiting. */
const LONGEST_STAY_MS = 200;

interface Waiter {
  readonly admit: () => void;
  next?: Waiter;
}

/** Lets requests through in order, a bounded number at once. */
export class Window {
  #inside = 0;
  #first: Waiter | undefined;
  #last: Waiter | undefined;

  /** Returns how to leave. */
  async enter(): Promise<() => void> {
    if (this.#inside < SIZE) this.#inside++;
    else await new Promise<void>((admit) => this.#enqueue({ admit }));
    let isInside = true;
    const leave = () => {
      clearTimeout(timer);
      if (isInside) this.#passOn();
      isInside = false;
    };
    const timer = setTimeout(leave, LONGEST_STAY_MS);
    return leave;
  }

  #enqueue(waiter: Waiter): void {
    if (this.#first && this.#last) this.#last.next = waiter;
    else this.#first = waiter;
    this.#last = waiter;
  }

  #passOn(): void {
    const waiter = this.#first;
    this.#first = waiter?.next;
    if (waiter) waiter.admit();
    else this.#inside--;
  }
}
