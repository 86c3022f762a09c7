/** About how long timers and packets have to wait. */
const SLICE_MS = 2;

type Job = () => void;

/**
 * Changes to the kernel take up to a millisecond each, and hundreds can fall due together. They
 * are made a slice at a time, so that BFD sessions do not time out meanwhile.
 */
export class WorkQueue {
  readonly #urgent = new Set<Job>();
  readonly #ordinary = new Set<Job>();
  #isRunning = false;

  /** A job that is already waiting runs only once. */
  add(job: Job, { urgent = false } = {}): void {
    (urgent ? this.#urgent : this.#ordinary).add(job);
    if (!this.#isRunning) setImmediate(this.#run);
    this.#isRunning = true;
  }

  /** Resolves once the jobs that are now waiting have run, and those that they add. */
  settled(): Promise<void> {
    return new Promise((resolve) => this.add(() => this.add(resolve)));
  }

  readonly #run = (): void => {
    const end = performance.now() + SLICE_MS;
    for (const jobs of [this.#urgent, this.#ordinary]) {
      for (const job of jobs) {
        if (performance.now() > end) break;
        jobs.delete(job);
        job();
      }
    }
    this.#isRunning = this.#urgent.size + this.#ordinary.size > 0;
    if (this.#isRunning) setImmediate(this.#run);
  };
}
