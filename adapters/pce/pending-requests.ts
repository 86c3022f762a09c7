import type { Clock, Timer } from '../runtime/engine/clock.js';
import type { Report } from './reported-lsp.js';

/** What the answer to a request is read in the light of. */
export interface Expectation {
  readonly setupType: number;
  readonly step?: Report['step'];
}

/** The router took a request, and could not set up the path. */
export class NotSignalled extends Error {
  constructor(
    reason: string,
    readonly lspId?: number,
  ) {
    super(reason);
  }
}

interface Pending {
  readonly expected: Expectation;
  readonly timer: Timer;
  readonly resolve: (report: Report) => void;
  readonly reject: (error: Error) => void;
}

/** The updates and initiations that a router has yet to answer, by SRP-ID (RFC 8231 7.2). */
export class PendingRequests {
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;

  constructor(private readonly clock: Clock) {}

  open(seconds: number, expected: Expectation): { id: number; answer: Promise<Report> } {
    // 0 and 0xFFFFFFFF are reserved.
    const id = (this.#lastId = (this.#lastId % 0xfffffffe) + 1);
    const answer = new Promise<Report>((resolve, reject) => {
      const timer = this.clock.timer(() => this.fail(id, `no answer came in ${seconds} s`));
      timer.setAfter(seconds * 1000);
      this.#pending.set(id, { expected, timer, resolve, reject });
    });
    return { id, answer };
  }

  get(id: number): Expectation | undefined {
    return this.#pending.get(id)?.expected;
  }

  succeed(id: number, report: Report): void {
    this.#take(id)?.resolve(report);
  }

  fail(id: number, reason: string | NotSignalled): void {
    this.#take(id)?.reject(typeof reason === 'string' ? new Error(reason) : reason);
  }

  failAll(reason: string): void {
    for (const id of this.#pending.keys()) this.fail(id, reason);
  }

  #take(id: number): Pending | undefined {
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    pending?.timer.cancel();
    return pending;
  }
}
