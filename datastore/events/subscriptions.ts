import { randomInt } from 'node:crypto';
import type { Branch, Entries } from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import { mergeBranches } from '../../yang/edit/merge.js';
import { YangError } from '../../yang/error.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { ListSchema, ParametersSchema } from '../../yang/schema/schema.js';
import type { DatastoreChange } from '../commit/commit.js';
import { findChild, transplanted, valueIn, withChild, withdrawn } from '../tree/named-child.js';
import { principalOf, type Session } from '../session.js';
import { Channel, type ChannelOptions } from './channel.js';
import { OpenSubscription, requestedTerms } from './open-subscription.js';
import { SubscriptionError } from './errors.js';
import type { Feed } from './feed.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import {
  dateAndTime,
  type Encoding,
  notificationNode,
  SUBSCRIBED_NOTIFICATIONS,
  YANG_PUSH,
} from './notification.js';
import { OnChangeFeed } from './on-change-feed.js';
import { PeriodicFeed } from './periodic-feed.js';
import { StreamFeed } from './stream-feed.js';
import type { Subscription } from './subscription.js';
import {
  type Bookmark,
  checkStopTime,
  encodingNamed,
  type StreamRequest,
  streamTerms,
  type Terms,
  termsOf,
} from './terms.js';

export interface Transport {
  /** That of the request. */
  readonly encoding: Encoding;
  /** RFC 8650 3.4: where the subscriber fetches its notifications. */
  readonly uriOf?: (id: number) => string;
}

/** RFC 8639 6: the lower half of the ids is for configured subscriptions. */
export const FIRST_DYNAMIC_ID = 2 ** 31;

/** A NETCONF subscription belongs to its session; RESTCONF has none, so there it is the user's. */
const isSameSubscriber = (a: Session, b: Session) =>
  a.protocol === b.protocol && a.id === b.id && principalOf(a) === principalOf(b);

/** The notifications without which such a subscription would never say anything. */
function updatesOf(terms: Terms): string[] {
  if (terms.kind === 'stream') return [];
  if (terms.kind === 'periodic') return ['push-update'];
  return ['push-change-update', ...(terms.syncOnStart ? ['push-update'] : [])];
}

/** The subscriptions of RFC 5277, 8639 and 8641. The protocols check the right to call each RPC. */
export class Subscriptions {
  /** A configured subscription has one for each receiver that is connected. */
  private readonly channels = new Set<Channel>();
  /** Those of RFC 8639. */
  private readonly opened = new Map<Channel, OpenSubscription>();
  private reserved = 0;
  private readonly list: ListSchema | undefined;

  constructor(private readonly options: SubscriptionsOptions) {
    const { schema, datastores, state } = options;
    const top = schema.root.dataChild(SUBSCRIBED_NOTIFICATIONS, 'subscriptions');
    const list = top?.kind === 'container' ? findChild(top, 'subscription') : undefined;
    if (list?.kind === 'list') state.register((this.list = list), () => this.listEntries(list));
    state.onChange((node) => this.channels.forEach(({ feed }) => feed?.stateChanged?.(node)));
    datastores.onChange((change) => this.committed(change));
  }

  create(session: Session, request: StreamRequest, encoding: Encoding): Subscription {
    const terms = streamTerms(request, this.options.events.present);
    this.checkRoom(session, false);
    return this.feed(
      this.open({ id: this.nextId(), session, encoding, kind: 'rfc5277' }, terms),
      terms,
    );
  }

  establish(
    session: Session,
    input: Branch,
    { encoding: requested, uriOf }: Transport,
  ): { subscription: Subscription; output: Branch } {
    const { schema, events } = this.options;
    if (!this.list) throw withdrawn(`/${SUBSCRIBED_NOTIFICATIONS}:subscriptions/subscription`);
    this.checkRoom(session, true);
    const named = valueIn<string>(input, 'encoding');
    const encoding = named ? encodingNamed(named, session) : requested;
    const id = this.nextId();
    const given = {
      id,
      encoding: `${SUBSCRIBED_NOTIFICATIONS}:encode-${encoding}`,
      'ietf-restconf-subscribed-notifications:uri': uriOf?.(id),
    };
    const own = reportedBranch(schema, this.list, given);
    const record = mergeBranches(transplanted(input, this.list), own);
    const terms = requestedTerms(input, record, session, this.options);
    const replayFrom = terms.kind === 'stream' ? terms.replayFrom : undefined;
    checkStopTime(terms, replayFrom);
    for (const name of updatesOf(terms)) notificationNode(schema, `${YANG_PUSH}:${name}`);

    const channel = this.open({ id, session, encoding, kind: 'dynamic' }, terms);
    this.opened.set(channel, new OpenSubscription(this.options, channel, record, terms));
    this.feed(channel, terms);
    this.options.state.changed(this.list);
    const isRevised = replayFrom !== undefined && replayFrom < events.coveredSince;
    const output = withChild(
      transplanted(own, (input.schema as ParametersSchema).parent.output),
      'replay-start-time-revision',
      isRevised ? dateAndTime(events.coveredSince) : undefined,
    );
    return { subscription: channel, output };
  }

  /** RFC 8639 2.5.2, 2.5.6: begins a configured subscription for one receiver. */
  begin(
    record: Branch,
    { session, encoding }: Pick<Subscription, 'session' | 'encoding'>,
    bookmark: Bookmark,
  ): OpenSubscription {
    const { events } = this.options;
    let terms = termsOf(record, session, this.options);
    let replay;
    if (terms.kind === 'stream' && valueIn(record, 'configured-replay') !== undefined) {
      bookmark.serial = Math.max(bookmark.serial, events.serials.start);
      terms = { ...terms, bookmark };
      const previous = events.timeBefore(bookmark.serial);
      replay = {
        'replay-start-time': dateAndTime(Math.max(previous ?? 0, events.startedAt)),
        'replay-previous-event-time': previous && dateAndTime(previous),
      };
    }
    const id = valueIn<number>(record, 'id') as number;
    const channel = this.open({ id, session, encoding, kind: 'configured' }, terms);
    const subscription = new OpenSubscription(this.options, channel, record, terms);
    this.opened.set(channel, subscription);
    subscription.announce('subscription-started', replay);
    this.feed(channel, terms);
    return subscription;
  }

  modify(session: Session, input: Branch): Subscription {
    const subscription = this.named(input, session);
    subscription.modify(input);
    return subscription.channel;
  }

  delete(session: Session, input: Branch): void {
    this.named(input, session).channel.cancel();
  }

  kill(input: Branch): void {
    this.named(input).channel.terminate('no-such-subscription');
  }

  resync(session: Session, input: Branch): Subscription {
    const subscription = this.named(input, session, 'no-such-subscription-resync');
    subscription.resync();
    return subscription.channel;
  }

  /** The session's own dynamic subscription. Over RESTCONF, the user's. */
  find(session: Session, id: number): Subscription | undefined {
    const channel = this.dynamicChannel(id);
    return channel && isSameSubscriber(channel.session, session) ? channel : undefined;
  }

  get size(): number {
    return this.channels.size + this.reserved;
  }

  /** Counts a subscription that its protocol runs by itself. Returns what ends that. */
  reserve(): () => void {
    this.checkLimit();
    this.reserved++;
    return () => void this.reserved--;
  }

  /** Ends the subscriptions whose session matches: one that ended, a user who was removed, or all. */
  cancelWhere(matches: (session: Session) => boolean): void {
    for (const channel of this.channels) if (matches(channel.session)) channel.cancel();
  }

  /** RFC 8639 2.7.3: tells each receiver that the agent ends its subscription. */
  withdrawAll(): void {
    for (const subscription of this.opened.values()) subscription.withdraw();
  }

  /** RFC 8650 9: the id is in the subscription's URI, which should not be easy to predict. */
  private nextId(): number {
    let id;
    do id = randomInt(FIRST_DYNAMIC_ID, 2 ** 32);
    while (this.dynamicChannel(id));
    return id;
  }

  private dynamicChannel(id: number): Channel | undefined {
    return [...this.channels].find((channel) => channel.kind === 'dynamic' && channel.id === id);
  }

  private checkRoom(session: Session, isDynamic: boolean): void {
    const own = [...this.channels].find(
      (channel) => channel.isOpen && session.id !== 0 && channel.session.id === session.id,
    );
    if (own && (own.kind !== 'rfc5277') !== isDynamic) {
      // RFC 8640 3
      const message = 'One session cannot use both create-subscription and establish-subscription.';
      throw new YangError({ tag: 'operation-not-supported', layer: 'protocol', message });
    }
    if (own && !isDynamic) {
      // RFC 5277 6.5
      const message = 'This session already has a subscription.';
      throw new YangError({ tag: 'operation-failed', layer: 'protocol', message });
    }
    this.checkLimit();
  }

  private checkLimit(): void {
    const most = this.options.limits.subscriptions;
    if (this.size < most) return;
    throw new SubscriptionError(
      'insufficient-resources',
      `The limit of ${most} subscriptions is reached.`,
    );
  }

  private open(options: Omit<ChannelOptions, 'changed'>, terms: Terms): Channel {
    const changed = () => {
      if (!channel.isOpen) this.opened.delete(channel);
      if (channel.state === 'closed') this.channels.delete(channel);
      if (channel.kind !== 'rfc5277' && this.list) this.options.state.changed(this.list);
    };
    const channel = new Channel(this.options, { ...options, changed });
    channel.payFor(terms);
    this.channels.add(channel);
    return channel;
  }

  private feed(channel: Channel, terms: Terms): Channel {
    channel.feed = this.feedFor(channel, terms);
    channel.stopAt(terms.stopTime);
    return channel;
  }

  private feedFor(channel: Channel, terms: Terms): Feed {
    if (terms.kind === 'stream') return new StreamFeed(this.options, channel, terms);
    if (terms.kind === 'periodic') return new PeriodicFeed(this.options, channel, terms);
    return new OnChangeFeed(this.options, channel, terms);
  }

  private named(
    input: Branch,
    owner?: Session,
    reason: `no-such-subscription${'' | '-resync'}` = 'no-such-subscription',
  ): OpenSubscription {
    const id = valueIn<number>(input, 'id') ?? 0;
    const channel = this.dynamicChannel(id);
    const dynamic = channel && this.opened.get(channel);
    if (dynamic && (!owner || isSameSubscriber(dynamic.channel.session, owner))) return dynamic;
    throw new SubscriptionError(
      reason,
      `${owner ? 'You have' : 'There is'} no subscription ${id}.`,
    );
  }

  private listEntries(list: ListSchema): Entries<Branch> {
    const entries = new EntriesBuilder<Branch>(list);
    for (const [{ kind }, open] of this.opened) if (kind === 'dynamic') entries.add(open.listEntry);
    return entries.build();
  }

  private committed(change: DatastoreChange): void {
    for (const subscription of this.opened.values()) subscription.followFilter(change);
    for (const { feed } of this.channels) feed?.committed?.(change);
  }
}
