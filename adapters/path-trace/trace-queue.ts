/** One link can take thousands of sessions Down, and their traces must not add to the trouble. */
const AT_ONCE = 8;
const MOST_WAITING = 256;

/** Runs a few jobs at a time, oldest first. A job must not reject. */
export class TraceQueue {
  readonly #waiting = new Map<string, () => Promise<void>>();
  #running = 0;

  /** False if it is turned away: there is no room, or one with the same key is waiting. */
  add(key: string, job: () => Promise<void>): boolean {
    if (this.#waiting.has(key) || this.#waiting.size >= MOST_WAITING) return false;
    this.#waiting.set(key, job);
    if (this.#running < AT_ONCE) void this.#work();
    return true;
  }

  /** Those that are running go on to their end. */
  clear(): void {
    this.#waiting.clear();
  }

  async #work(): Promise<void> {
    this.#running++;
    // Not from within the state machine that failed: the others that fail with it come first.
    await Promise.resolve();
    for (const [key, job] of this.#waiting) {
      this.#waiting.delete(key);
      await job();
    }
    this.#running--;
  }
}
