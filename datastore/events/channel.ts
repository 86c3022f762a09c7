// The sending end of one subscription, and its states (RFC 8639 2.4.1).
import { YangError } from '../../yang/error.js';
import type { Session } from '../session.js';
import { Alarm } from './alarm.js';
import type { Feed } from './feed.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import {
  type Encoding,
  findNotification,
  type Notification,
  notificationOf,
  SUBSCRIBED_NOTIFICATIONS,
  writeNotification,
} from './notification.js';
import { Outbox } from './outbox.js';
import type { Receiver, Subscription } from './subscription.js';
import type { Filter } from '../filters/filter.js';
import type { Lease } from '../memory/budget.js';

/** A subscriber with a backlog who reads nothing for this long is dropped. */
export const STALL_SECONDS = 60;

const BYTES_PER_SUBSCRIPTION = 8 * 1024;

export interface ChannelOptions extends Pick<Subscription, 'id' | 'session' | 'encoding'> {
  /** One made by RFC 5277 has no way to be told of a suspension. */
  readonly kind: 'rfc5277' | 'dynamic' | 'configured';
  /** Its state or its terms. */
  readonly changed: () => void;
}

/** RFC 8639 2.7.4: the subscriber reads too slowly, or the agent does. */
type Suspension = 'unsupportable-volume' | 'insufficient-resources';

/** RFC 8639 2.7.3. */
type Termination =
  | 'no-such-subscription'
  | 'filter-unavailable'
  | 'stream-unavailable'
  | 'ietf-yang-push:datastore-not-subscribable';

export class Channel implements Subscription {
  readonly id: number;
  readonly session: Session;
  readonly encoding: Encoding;
  readonly kind: ChannelOptions['kind'];
  /** While it is `closing`, the last notifications are on their way. */
  state: 'active' | 'suspended' | 'closing' | 'closed' = 'active';
  /** Why it was ended against the subscriber's will, if it was. */
  termination: Termination | undefined;
  feed: Feed | undefined;
  readonly changed: () => void;
  sent = 0;
  excluded = 0;
  private receiver: Receiver | undefined;
  private suspension: Suspension | undefined;
  private modification: Notification | undefined;
  private readonly outbox: Outbox;
  private readonly terms: Lease;
  private bytesOfTerms = 0;
  private readonly stop = new Alarm();
  private readonly stall = new Alarm();

  constructor(
    private readonly services: SubscriptionsOptions,
    options: ChannelOptions,
  ) {
    ({ id: this.id, session: this.session } = options);
    ({ encoding: this.encoding, kind: this.kind, changed: this.changed } = options);
    this.terms = services.memory.leaseFor(options.session.user);
    this.outbox = new Outbox({
      lease: services.memory.leaseFor(options.session.user),
      mostBytes: services.limits['backlog-bytes'],
      drained: () => this.drained(),
      failed: (error) => {
        services.log.warn({ ...this.logFields, err: error }, 'a notification could not be sent');
        this.close('finished');
      },
    });
  }

  get isOpen(): boolean {
    return this.state === 'active' || this.state === 'suspended';
  }

  /** Charges its user for the filter, in place of the one before. Throws if that is too much. */
  payFor({ filter }: { readonly filter?: Filter }): void {
    const bytes = BYTES_PER_SUBSCRIPTION + (filter?.bytes ?? 0);
    this.terms.charge(bytes);
    this.terms.release(this.bytesOfTerms);
    this.bytesOfTerms = bytes;
  }

  start(receiver: Receiver): void {
    if (this.receiver) {
      throw new YangError({ tag: 'in-use', message: 'The subscription already has its receiver.' });
    }
    this.receiver = receiver;
    if (this.state === 'closed') return receiver.ended('finished');
    this.outbox.attach(receiver);
    if (this.state === 'active') this.feed?.receiverReady?.();
  }

  hold(): () => void {
    return this.outbox.hold();
  }

  cancel(): void {
    this.close('finished');
  }

  /** False if the notification was dropped, because the subscriber is too far behind. */
  push(notification: Notification): boolean {
    if (this.state !== 'active') return false;
    if (!this.outbox.offer(this.textOf(notification))) {
      this.overflow();
      return false;
    }
    this.sent++;
    return true;
  }

  /** Undefined stands for an event that was left out. Whatever is pushed meanwhile comes after. */
  pull(notifications: Iterable<Notification | undefined>): void {
    if (this.isOpen) this.outbox.pull(this.textsOf(notifications));
  }

  replay(notifications: Iterable<Notification | undefined>): void {
    this.pull(notifications);
    this.announce(this.isOfRfc8639 ? 'replay-completed' : 'replayComplete');
  }

  /** A notification about the subscription itself: no filter, rule or bound holds it back. */
  announce(name: string, more?: object): void {
    const { schema } = this.services;
    const qualified = `${this.isOfRfc8639 ? SUBSCRIBED_NOTIFICATIONS : 'nc-notifications'}:${name}`;
    if (!findNotification(schema, qualified)) return;
    this.force(notificationOf(schema, qualified, this.isOfRfc8639 ? { id: this.id, ...more } : {}));
  }

  /** RFC 8639 2.7.2: during a suspension it waits, and then also tells of the resumption. */
  announceTerms(notification: Notification): void {
    if (this.state === 'suspended') this.modification = notification;
    else this.force(notification);
  }

  stopAt(time: number | undefined): void {
    if (time === undefined) return this.stop.clear();
    this.stop.at(time, () => {
      if (this.kind === 'rfc5277') this.announce('notificationComplete');
      if (this.kind === 'configured') this.announce('subscription-completed');
      this.finish();
    });
  }

  /** Ends it for a reason that the subscriber did not choose. */
  terminate(reason: Termination): void {
    if (!this.isOpen) return;
    this.termination = reason;
    this.outbox.clear();
    if (this.isOfRfc8639) this.announce('subscription-terminated', { reason });
    else this.announce('notificationComplete');
    this.finish();
  }

  /** For a fault in a feed, which must not reach whoever published the event. */
  fail(error: unknown): void {
    const isFilter = error instanceof YangError && error.diagnostics[0].tag === 'resource-denied';
    const level = isFilter ? 'warn' : 'error';
    this.services.log[level]({ ...this.logFields, err: error }, 'subscription terminated');
    this.terminate(isFilter ? 'filter-unavailable' : 'no-such-subscription');
  }

  /** RFC 8641 3.11.1: an update that is not made at all suspends the subscription. */
  fallBehind(): void {
    if (this.state === 'active') this.suspend('insufficient-resources');
  }

  catchUp(): void {
    this.resumeFrom('insufficient-resources');
  }

  /** The backlog may still be there: RFC 8639 2.4.3 lets a modification resume it regardless. */
  resume(): void {
    if (this.state !== 'suspended') return;
    if (this.modification) this.force(this.modification);
    this.modification = undefined;
    this.stall.clear();
    this.enter('active');
    this.feed?.receiverReady?.();
  }

  private get isOfRfc8639(): boolean {
    return this.kind !== 'rfc5277';
  }

  private get logFields() {
    return { subscription: this.id, user: this.session.user };
  }

  private force(notification: Notification): void {
    if (this.isOpen) this.outbox.force(this.textOf(notification));
  }

  private overflow(): void {
    const fields = { ...this.logFields, limit: 'backlog-bytes' };
    if (!this.isOfRfc8639) {
      this.services.log.warn(fields, 'slow subscriber dropped');
      return this.close('overflow');
    }
    this.services.log.warn(fields, 'slow subscriber suspended');
    this.suspend('unsupportable-volume');
    this.watchForStall();
  }

  private suspend(reason: Suspension): void {
    this.suspension = reason;
    this.enter('suspended');
    this.announce('subscription-suspended', { reason });
  }

  private drained(): void {
    if (this.state === 'closing') this.close('finished');
    this.resumeFrom('unsupportable-volume');
  }

  private resumeFrom(reason: Suspension): void {
    if (this.state !== 'suspended' || this.suspension !== reason) return;
    if (!this.modification) this.announce('subscription-resumed');
    this.resume();
  }

  private watchForStall(): void {
    const { piecesTaken } = this.outbox;
    this.stall.after(STALL_SECONDS * 1000, () => {
      if (this.outbox.piecesTaken > piecesTaken) return this.watchForStall();
      this.services.log.warn(this.logFields, 'stalled subscriber dropped');
      this.close('overflow');
    });
  }

  private finish(): void {
    if (!this.isOpen) return;
    if (this.outbox.isIdle) return this.close('finished');
    this.feed?.stop();
    this.enter('closing');
    this.watchForStall();
  }

  private close(cause: 'finished' | 'overflow'): void {
    if (this.state === 'closed') return;
    this.feed?.stop();
    this.outbox.clear();
    this.terms.release();
    this.stop.clear();
    this.stall.clear();
    this.enter('closed');
    this.receiver?.ended(cause);
  }

  private enter(state: Channel['state']): void {
    this.state = state;
    this.changed();
  }

  private textOf(notification: Notification) {
    return writeNotification(this.services.schema, notification, this.encoding);
  }

  private *textsOf(notifications: Iterable<Notification | undefined>) {
    for (const notification of notifications) {
      if (notification) this.sent++;
      yield notification && this.textOf(notification);
    }
  }
}
