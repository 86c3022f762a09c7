import type { Clock, Timer } from '../../../runtime/engine/clock.js';
import { type Notify, SESSION_DOWN, SESSION_UP, SIGN_ON_FAILED, SUPPRESSED } from '../model.js';
import type { SessionRecord } from './record.js';
import { addressesOf, identityOf, trafficOf } from './report.js';

/** Counts what happens to sessions, and tells of as much as the agent's thread is meant to bear. */
export class Announcer {
  readonly counters = { signOns: 0, failures: 0 };
  /** In a second. */
  rate = 0;
  readonly #second: Timer;
  #count = 0;

  constructor(
    clock: Clock,
    private readonly notify: Notify,
  ) {
    this.#second = clock.timer(() => {
      const count = this.#count - this.rate;
      if (count > 0 && this.rate > 0) notify(SUPPRESSED, { count });
      this.#count = 0;
    });
  }

  up(record: SessionRecord): void {
    this.counters.signOns++;
    if (!this.#hasRoom()) return;
    this.notify(SESSION_UP, { id: record.id, ...identityOf(record), ...addressesOf(record) });
  }

  down(record: SessionRecord): void {
    if (!this.#hasRoom()) return;
    const session = { id: record.id, ...identityOf(record), ...addressesOf(record) };
    this.notify(SESSION_DOWN, { ...session, cause: record.end?.cause, ...trafficOf(record) });
  }

  failed(record: SessionRecord, reason: string): void {
    this.counters.failures++;
    if (this.#hasRoom()) this.notify(SIGN_ON_FAILED, { ...identityOf(record), reason });
  }

  #hasRoom(): boolean {
    if (!this.#second.isSet) this.#second.setAfter(1000);
    return ++this.#count <= this.rate;
  }
}
