import { Alarm } from './alarm.js';
import type { Channel } from './channel.js';
import { type Feed, type SubscriptionsOptions, unlessUnreadable } from './feed.js';
import { pushUpdate } from './push-updates.js';
import type { PeriodicTerms } from './terms.js';

/** RFC 8641 3.1. A turn is skipped while the read of the one before is under way. */
export class PeriodicFeed implements Feed<PeriodicTerms> {
  private readonly alarm = new Alarm();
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

  /** Without an anchor the first update is at once, and the others count from it. */
  private begin(): void {
    const now = Date.now();
    this.schedule(this.terms.anchor ?? now, now);
  }

  private schedule(anchor: number, earliest: number): void {
    const { period } = this.terms;
    this.alarm.set(anchor + Math.ceil((earliest - anchor) / period) * period, () => {
      this.schedule(anchor, Date.now() + 1);
      if (this.isReading || !this.channel.isReady) return;
      this.isReading = true;
      this.update()
        .catch((error: unknown) => this.channel.fail(error))
        .finally(() => (this.isReading = false));
    });
  }

  private async update(): Promise<void> {
    const { channel, services, terms } = this;
    const { datastore, filter } = terms;
    const contents = await unlessUnreadable(
      services.reader.read(channel.session, { datastore, filter }),
    );
    channel.push(pushUpdate(services.schema, channel.id, contents));
  }
}
