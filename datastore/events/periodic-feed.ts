import { Alarm } from './alarm.js';
import type { Channel } from './channel.js';
import { type Feed, unlessUnreadable } from './feed.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import { pushUpdate } from './push-updates.js';
import type { PeriodicTerms } from './terms.js';

/** Timers and the clock differ by less than this unless the clock is set. */
const LEAST_STEP_MS = 5;

/** RFC 8641 3.1. A turn is lost if it comes while the one before is under way, or is still due. */
export class PeriodicFeed implements Feed<PeriodicTerms> {
  private readonly alarm = new Alarm();
  private anchor: number | undefined;
  private isReading = false;

  constructor(
    private readonly services: SubscriptionsOptions,
    private readonly channel: Channel,
    private terms: PeriodicTerms,
  ) {}

  receiverReady(): void {
    if (!this.alarm.isSet) this.begin();
  }

  retune(terms: PeriodicTerms): void {
    this.terms = terms;
    if (this.alarm.isSet) this.begin();
  }

  stop(): void {
    this.alarm.clear();
  }

  /** RFC 8641 4.2: without an anchor the first update is at once, and becomes the anchor. */
  private begin(): void {
    const now = Date.now();
    this.anchor = this.terms.anchor ?? this.anchor ?? now;
    this.schedule(this.anchor, now);
  }

  private schedule(anchor: number, earliest: number): void {
    const { period } = this.terms;
    const due = anchor + Math.ceil((earliest - anchor) / period) * period;
    const delay = due - Date.now();
    const start = performance.now();
    this.alarm.after(delay, () => {
      const now = Date.now();
      const late = Math.max(performance.now() - start - delay, 0);
      const step = now - due - late;
      if (Math.abs(step) > LEAST_STEP_MS) {
        // The clock was set. An anchor that the subscriber gave is a time of that clock.
        this.anchor = this.terms.anchor ?? anchor + Math.round(step);
        this.schedule(this.anchor, now + period / 2);
      } else if (now < due) {
        return this.schedule(anchor, due);
      } else {
        this.schedule(anchor, now + 1);
      }
      // A step forward cannot be told from a machine that slept, and lost its turns.
      this.takeTurn(Math.max(late, now - due) >= period);
    });
  }

  private takeTurn(isLate: boolean): void {
    const { channel } = this;
    if (channel.state !== 'active') return;
    if (this.isReading || isLate) channel.fallBehind();
    if (this.isReading) return;
    this.isReading = true;
    this.update()
      .catch((error: unknown) => channel.fail(error))
      .finally(() => (this.isReading = false));
  }

  private async update(): Promise<void> {
    const { channel, services } = this;
    const { datastore, filter, filterSource } = this.terms;
    const contents = await unlessUnreadable(
      services.reader.read(channel.session, { datastore, filter }),
    );
    if (filterSource !== this.terms.filterSource) return this.update();
    channel.catchUp();
    channel.push(pushUpdate(services.schema, channel.id, contents));
  }
}
