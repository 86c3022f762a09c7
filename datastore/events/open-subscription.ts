import type { Branch } from '../../yang/data/tree.js';
import { mergeBranches } from '../../yang/edit/merge.js';
import { YangError } from '../../yang/error.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { ParametersSchema } from '../../yang/schema/schema.js';
import type { DatastoreChange } from '../commit/commit.js';
import { findChild, transplanted, valueIn } from '../tree/named-child.js';
import type { Session } from '../session.js';
import type { Channel } from './channel.js';
import { SubscriptionError } from './errors.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import { filtersIn, hasNamedFilter } from './filter-terms.js';
import { findNotification, SUBSCRIBED_NOTIFICATIONS } from './notification.js';
import { checkStopTime, type Terms, termsOf } from './terms.js';

/** A subscription of RFC 8639 with one receiver, whose terms can be read back and changed. */
export class OpenSubscription {
  constructor(
    private readonly services: SubscriptionsOptions,
    readonly channel: Channel,
    /** The terms as they were written, in an entry of the list of subscriptions. */
    private record: Branch,
    private terms: Terms,
  ) {}

  /** RFC 8639 2.8. */
  get listEntry(): Branch {
    const { channel, record } = this;
    const { protocol, id, user } = channel.session;
    const receiver = {
      name: protocol === 'netconf' ? `${user} (NETCONF session ${id})` : `${user} (RESTCONF)`,
      'sent-event-records': String(channel.sent),
      'excluded-event-records': String(channel.excluded),
      state: channel.state,
    };
    const node = findChild(record.schema, 'receivers');
    if (node?.kind !== 'container') return record;
    return record.with(node, reportedBranch(this.services.schema, node, { receiver: [receiver] }));
  }

  /** RFC 8641 4.4.2: what the input leaves out stays as it is. */
  modify(input: Branch): void {
    const { channel } = this;
    const record = mergeBranches(this.record, transplanted(input, this.record.schema));
    if (kindOf(record) !== kindOf(this.record)) {
      const message = 'A subscription keeps its target and its kind: establish another one.';
      throw new YangError({ tag: 'invalid-value', message });
    }
    const terms = requestedTerms(input, record, channel.session, this.services);
    if (valueIn(input, 'stop-time')) checkStopTime(terms);
    channel.payFor(terms);
    this.record = record;
    // RFC 8650 3.4: the reply travels apart from the notifications, so this marks the place.
    if (channel.session.protocol === 'restconf') this.announce('subscription-modified');
    this.retune(terms);
    channel.resume();
  }

  /** RFC 8639 2.5.3. False, changing nothing, if the new terms need a new start. */
  reconfigure(record: Branch): boolean {
    if (kindOf(record) !== kindOf(this.record)) return false;
    const terms = termsOf(record, this.channel.session, this.services);
    this.channel.payFor(terms);
    this.record = record;
    this.announce('subscription-modified');
    this.retune(terms);
    return true;
  }

  resync(): void {
    if (this.terms.kind !== 'on-change' || !this.terms.syncOnStart) {
      const message = 'Only an on-change subscription with "sync-on-start" can be synchronised.';
      throw new SubscriptionError('on-change-sync-unsupported', message);
    }
    this.channel.feed?.resync?.();
  }

  /** RFC 8639 2.7.2, 2.7.3: a filter that it names may be changed, removed or hidden from it. */
  followFilter({ datastore, before, after }: DatastoreChange): void {
    if (datastore !== 'running' || !hasNamedFilter(this.record)) return;
    const { session } = this.channel;
    const { access } = this.services;
    const hasSameRights = access.rightsOf(session, before) === access.rightsOf(session, after);
    if (hasSameRights && filtersIn(before) === filtersIn(after)) return;
    try {
      const terms = termsOf(this.record, session, this.services);
      if (terms.filterSource === this.terms.filterSource) return;
      this.channel.payFor(terms);
      this.announce('subscription-modified');
      this.retune(terms);
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      this.channel.terminate('filter-unavailable');
    }
  }

  /** Its source is going away. */
  withdraw(): void {
    const isStream = this.terms.kind === 'stream';
    this.channel.terminate(
      isStream ? 'stream-unavailable' : 'ietf-yang-push:datastore-not-subscribable',
    );
  }

  /** RFC 8639 2.7.1, 2.7.2: tells the terms, and `more`. */
  announce(name: 'subscription-started' | 'subscription-modified', more: object = {}): void {
    const { schema } = this.services;
    const node = findNotification(schema, `${SUBSCRIBED_NOTIFICATIONS}:${name}`);
    if (!node) return;
    const body = mergeBranches(transplanted(this.record, node), reportedBranch(schema, node, more));
    this.channel.announceTerms({ time: Date.now(), path: [{ node }], body });
  }

  private retune(terms: Terms): void {
    this.terms = terms;
    this.channel.feed?.retune(terms);
    this.channel.stopAt(terms.stopTime);
    this.channel.changed();
  }
}

const kindOf = (record: Branch) =>
  [
    valueIn<string>(record, 'datastore'),
    ...['periodic', 'configured-replay'].map((name) => valueIn(record, name) !== undefined),
  ].join();

/** Like `termsOf`, with the hints of a refusal in the form for the RPC that `input` belongs to. */
export function requestedTerms(
  input: Branch,
  record: Branch,
  session: Session,
  services: SubscriptionsOptions,
): Terms {
  try {
    return termsOf(record, session, services);
  } catch (error) {
    if (!(error instanceof SubscriptionError)) throw error;
    const rpc = (input.schema as ParametersSchema).parent;
    throw error.inReplyTo(rpc.name, valueIn(record, 'datastore') ? 'datastore' : 'stream');
  }
}
