import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '../../../runtime/engine/clock.js';
import type { GroupConfig } from '../model.js';
import type { SessionRecord } from '../sessions/record.js';
import { type AccountingEvent, accountingRequestOf } from './attributes.js';
import type { Radius } from './radius.js';

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 10_000;

/** RFC 2866. A Start or a Stop is sent until a server has it; an update gives way to the next. */
export class Accounting {
  unsentStops = 0;
  readonly #updating = new Set<SessionRecord>();

  constructor(
    private readonly radius: Radius,
    private readonly clock: Clock,
  ) {}

  covers({ accounting, authentication }: GroupConfig): SessionRecord['accounted'] {
    if (!accounting || !this.radius.hasServers) return undefined;
    return authentication === 'radius' ? 'radius' : 'local';
  }

  async start(record: SessionRecord): Promise<void> {
    await this.#deliver(record, 'start', record.startedAt ?? 0);
    record.isStartAcknowledged = true;
  }

  async interim(record: SessionRecord): Promise<void> {
    if (this.#updating.has(record)) return;
    this.#updating.add(record);
    await this.radius.accounting.request(
      () => this.#attributesOf(record, 'interim', this.clock.now()),
      () => !record.end,
    );
    this.#updating.delete(record);
  }

  /** After the Start, which may be under way or may never have been sent. */
  async stop(record: SessionRecord, starting?: Promise<void>): Promise<void> {
    this.unsentStops++;
    await starting;
    if (!record.isStartAcknowledged) await this.start(record);
    await this.#deliver(record, 'stop', record.end?.at ?? 0);
    this.unsentStops--;
  }

  async #deliver(record: SessionRecord, type: AccountingEvent['type'], at: number): Promise<void> {
    for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      if (await this.radius.accounting.request(() => this.#attributesOf(record, type, at))) return;
      await sleep(pause, undefined, { ref: false });
    }
  }

  #attributesOf(record: SessionRecord, type: AccountingEvent['type'], at: number) {
    const event = { type, at, now: this.clock.now(), date: this.clock.date() };
    return accountingRequestOf(record, this.radius.nas, event);
  }
}
