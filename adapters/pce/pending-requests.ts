import type { Clock, Timer } from '../engine/clock.js';
import type { Report } from './lsp-database.js';

interface Pending {
  readonly step: Report['step'];
  readonly timer: Timer;
  readonly resolve: (report: Report) => void;
  readonly reject: (error: Error) => void;
}

/** The updates and initiations that a router has yet to answer, by SRP-ID (RFC 8231 7.2). */
export class PendingRequests {
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;

  constructor(private readonly clock: Clock) {}

  open(seconds: number, step: Report['step']): { id: number; answer: Promise<Report> } {
    // 0 and 0xFFFFFFFF are reserved.
    const id = (this.#lastId = (this.#lastId % 0xfffffffe) + 1);
    const answer = new Promise<Report>((resolve, reject) => {
      const timer = this.clock.timer(() => this.fail(id, `no answer came in ${seconds} s`));
      timer.setAfter(seconds * 1000);
      this.#pending.set(id, { step, timer, resolve, reject });
    });
    return { id, answer };
  }

  has(id: number): boolean {
    return this.#pending.has(id);
  }

  stepOf(id: number): Report['step'] {
    return this.#pending.get(id)?.step;
  }

  succeed(id: number, report: Report): void {
    this.#take(id)?.resolve(report);
  }

  fail(id: number, reason: string): void {
    this.#take(id)?.reject(new Error(reason));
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
