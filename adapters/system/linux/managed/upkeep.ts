import type { AdapterContext } from '../../../runtime/contract/adapter.js';

/** One command of ip(8) can cause many events; this gathers them into one repair. */
const GATHER_MS = 20;
/** The kernel sends no event when a sysctl changes, so they are compared this often. */
const AUDIT_MS = 5000;

/** Runs an adapter's repairs between commits. */
export class Upkeep {
  readonly #due = new Set<() => void>();
  readonly #warned = new Set<string>();
  readonly #audits?: NodeJS.Timeout;
  #gathering?: NodeJS.Timeout;

  constructor(
    private readonly context: Pick<AdapterContext, 'betweenCommits' | 'log'>,
    audit?: () => void,
  ) {
    if (audit) this.#audits = setInterval(() => this.schedule(audit), AUDIT_MS).unref();
  }

  /** A job that is already waiting runs only once. */
  schedule(job: () => void): void {
    this.#due.add(job);
    this.#gathering ??= setTimeout(() => void this.#run(), GATHER_MS).unref();
  }

  /** Logs a lasting fault once, and not at every audit. */
  warn(fields: object, message: string): void {
    const text = JSON.stringify([fields, message]);
    if (this.#warned.has(text)) return;
    if (this.#warned.size > 10_000) this.#warned.clear();
    this.#warned.add(text);
    this.context.log.warn(fields, message);
  }

  stop(): void {
    clearInterval(this.#audits);
    clearTimeout(this.#gathering);
    this.#due.clear();
  }

  async #run(): Promise<void> {
    for (const job of [...this.#due]) {
      await this.context.betweenCommits(() => {
        if (this.#due.delete(job)) job();
      });
    }
    this.#gathering = undefined;
    for (const job of this.#due) this.schedule(job);
  }
}
