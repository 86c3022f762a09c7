import type { Notice, NumberedNotice } from './messages.js';

const MOST_NOTICES = 10_000;
const LATE_MS = 1000;

/** The field for a line about something that the agent hears of late. */
export const happenedAt = (date = Date.now()): { happenedAt?: string } =>
  Date.now() - date < LATE_MS ? {} : { happenedAt: new Date(date).toISOString() };

export interface Backlog {
  readonly last: number;
  readonly acknowledged: number;
  readonly notices: readonly NumberedNotice[];
}

/** Keeps events and log lines until an agent says that it has them. The oldest give way. */
export class Outbox {
  /** Absent while no agent listens. */
  send?: (notice: NumberedNotice) => void;
  #notices: NumberedNotice[] = [];
  #last = 0;
  #acknowledged = 0;

  add(notice: Notice): void {
    const numbered = { ...notice, sequence: ++this.#last, date: Date.now() };
    if (this.#notices.push(numbered) > MOST_NOTICES) this.#notices.shift();
    this.send?.(numbered);
  }

  acknowledge(sequence: number): void {
    this.#acknowledged = sequence;
    this.#notices.splice(0, this.#indexAfter(sequence));
  }

  /** Sends those that have waited, and later ones as they come. Returns how many gave way. */
  listen(send: (notice: NumberedNotice) => void): number {
    this.send = send;
    for (const notice of this.#notices) send(dated(notice));
    return this.#last - this.#acknowledged - this.#notices.length;
  }

  backlog(after: number, most = Infinity): Backlog {
    const from = this.#indexAfter(after);
    const notices = this.#notices.slice(from, from + most);
    return { last: this.#last, acknowledged: this.#acknowledged, notices };
  }

  /** Goes on from a predecessor. The events of an heir so far were only those of its making. */
  inherit({ last, acknowledged, notices }: Backlog): void {
    const ownLines = this.#notices.filter(({ kind }) => kind === 'log');
    [this.#last, this.#acknowledged] = [last, acknowledged];
    this.#notices = notices.slice(-MOST_NOTICES);
    for (const line of ownLines) this.add(line);
  }

  #indexAfter(sequence: number): number {
    return Math.max(0, this.#notices.length - (this.#last - sequence));
  }
}

/** The agent's log would give a line that has waited only the time of its arrival. */
const dated = (notice: NumberedNotice): NumberedNotice =>
  notice.kind === 'log'
    ? { ...notice, fields: { ...notice.fields, happenedAt: new Date(notice.date).toISOString() } }
    : notice;
