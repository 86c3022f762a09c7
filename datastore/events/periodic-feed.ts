import { Alarm } from './alarm.js';
import type { Channel } from './channel.js';
import { type Feed, unlessUnreadable } from './feed.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import { pushUpdate } from './push-updates.js';
import type { PeriodicTerms } from './terms.js';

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
    this.alarm.set(due, () => {
      const { channel } = this;
      this.schedule(anchor, Date.now() + 1);
      if (channel.state !== 'active') return;
      if (this.isReading || Date.now() >= due + period) channel.fallBehind();
      if (this.isReading) return;
      this.isReading = true;
      this.update()
        .catch((error: unknown) => channel.fail(error))
        .finally(() => (this.isReading = false));
    });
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
