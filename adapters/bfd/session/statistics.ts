import type { State } from '../packet.js';

export type Counters = Readonly<Omit<SessionStatistics, 'noteState'>>;

/** Dates are in milliseconds since the epoch. */
export class SessionStatistics {
  /** Without those that were `invalid`. */
  received = 0;
  sent = 0;
  invalid = 0;
  sendFailures = 0;
  downs = 0;
  adminDowns = 0;
  lastUpAt?: number;
  lastDownAt?: number;

  constructor(readonly createdAt: number) {}

  noteState(state: State, date: number): void {
    if (state === 'up') this.lastUpAt = date;
    if (state === 'adminDown') this.adminDowns++;
    if (state !== 'down') return;
    this.lastDownAt = date;
    this.downs++;
  }
}
