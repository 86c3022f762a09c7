import type { Channel } from './channel.js';
import { eventTest } from './event-filter.js';
import type { StreamEvent } from './stream-event.js';
import type { Feed } from './feed.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import type { Notification } from './notification.js';
import type { Bookmark, StreamTerms } from './terms.js';

/** The events of the stream that a subscriber may see and has asked for, after any replay. */
export class StreamFeed implements Feed<StreamTerms> {
  readonly stop: () => void;
  private passes: ((event: Notification) => boolean) | undefined;
  private stopTime = Infinity;
  private isReading = true;

  constructor(
    private readonly services: SubscriptionsOptions,
    private readonly channel: Channel,
    terms: StreamTerms,
  ) {
    const { events } = services;
    this.retune(terms);
    const { bookmark } = terms;
    if (bookmark) {
      channel.replay(this.readOn(bookmark, events.serials.end));
      this.stop = events.listen(() => this.follow(bookmark));
      return;
    }
    if (terms.replayFrom !== undefined) {
      channel.replay(this.admitEach(events.loggedSince(terms.replayFrom)));
    }
    this.stop = events.listen((event) => {
      const notification = channel.state === 'active' ? this.admit(event) : undefined;
      if (notification) channel.push(notification);
    });
  }

  retune({ filter, stopTime = Infinity }: StreamTerms): void {
    this.passes = filter && eventTest(filter, this.services.schema);
    this.stopTime = stopTime;
  }

  private *admitEach(events: Iterable<StreamEvent | undefined>) {
    for (const event of events) yield event && this.admit(event);
  }

  private follow(bookmark: Bookmark): void {
    const { end } = this.services.events.serials;
    if (this.isReading || bookmark.serial >= end) return;
    this.isReading = true;
    this.channel.pull(this.readOn(bookmark, end));
  }

  /** The bookmark moves only when the receiver has taken the event. */
  private *readOn(bookmark: Bookmark, end: number) {
    for (; bookmark.serial < end; bookmark.serial++) {
      const event = this.services.events.eventAt(bookmark.serial);
      // RFC 8639 2.5.2: the subscription must start anew, to tell of the gap.
      if (!event) return this.channel.cancel();
      yield this.admit(event);
    }
    this.isReading = false;
    this.follow(bookmark);
  }

  /** The rules are those of the time of sending, also for a replay. */
  private admit(event: StreamEvent): Notification | undefined {
    const { time, path } = event;
    if (time > this.stopTime) return undefined;
    const { access, datastores } = this.services;
    try {
      const rights = access.rightsOf(this.channel.session, datastores.snapshot('running'));
      const body = rights.mayReceive(path) && event.bodyFor(rights);
      const notification = body && { time, path, body };
      if (notification && (this.passes?.(notification) ?? true)) return notification;
      this.channel.excluded++;
    } catch (error) {
      this.channel.fail(error);
    }
    return undefined;
  }
}
