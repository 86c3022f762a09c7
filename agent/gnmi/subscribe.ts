// 3.5.
import { type ServerDuplexStream, status } from '@grpc/grpc-js';
import { STALL_SECONDS } from '../../datastore/events/channel.js';
import { Pace } from '../../datastore/pacing/slices.js';
import { firstOf } from '../netconf/transport/link.js';
import type { Call } from './call.js';
import { GnmiError, invalid } from './errors.js';
import { decode, extensionOf, type Requests, type SubscriptionList } from './messages.js';
import { NotificationWriter } from './notifications.js';
import { selectionOf } from './selection.js';
import { triggersOf, Watch } from './watch.js';

type Stream = ServerDuplexStream<Buffer, object>;
type Request = Requests['SubscribeRequest'];

const SUBSCRIBE = 'ietf-subscribed-notifications:establish-subscription';
/** A watch, and the notification that it holds while its client is slow. */
const BYTES_PER_PATH = 32 * 1024;
/** What gRPC holds for a client that is slow. */
const BYTES_PER_STREAM = 512 * 1024;

/** Resolves when the RPC is to end with OK, or the client has gone. */
export async function subscribe(call: Call, stream: Stream): Promise<void> {
  const subscriber = new Subscriber(call, stream);
  try {
    await Promise.race([subscriber.serve(), subscriber.ended]);
  } finally {
    subscriber.stop();
  }
}

class Subscriber {
  readonly ended: Promise<void>;
  private fail: (error: unknown) => void = () => {};
  private readonly watches: Watch[] = [];
  private readonly pace = new Pace();
  private written = Promise.resolve();
  private release: (() => void) | undefined;
  /** Ends the wait for the write that is under way. */
  private unblock: (() => void) | undefined;
  private isStopped = false;

  constructor(
    private readonly call: Call,
    private readonly stream: Stream,
  ) {
    this.ended = new Promise((resolve, reject) => {
      this.fail = reject;
      void firstOf([stream, 'cancelled']).then(resolve);
    });
  }

  async serve(): Promise<void> {
    const requests = this.requests();
    const { value: first } = await requests.next();
    if (!first?.subscribe) throw invalid('The first request must have "subscribe".');
    const { mode = 'STREAM', updates_only: updatesOnly } = first.subscribe;
    if (mode !== 'STREAM' && mode !== 'ONCE' && mode !== 'POLL')
      throw invalid(`There is no mode ${mode}.`);
    this.open(first.subscribe, extensionOf(first, 'depth')?.level, mode === 'STREAM');

    if (mode === 'STREAM') {
      for (const watch of this.watches) await watch.tell(updatesOnly ? 'baseline' : 'all');
      await this.send({ sync_response: true });
      for (const watch of this.watches) watch.stream();
    } else await this.poll(updatesOnly ? [] : this.watches);
    if (mode === 'ONCE') return;

    for await (const { poll } of requests) {
      if (!poll) throw invalid('A subscription cannot be changed: make another Subscribe RPC.');
      if (mode !== 'POLL') throw invalid('Only a subscription in the mode POLL can be polled.');
      await this.poll(this.watches);
    }
    // A client that has no more to say still listens.
    if (mode === 'STREAM') await this.ended;
  }

  stop(): void {
    this.isStopped = true;
    for (const watch of this.watches) watch.stop();
    this.release?.();
    this.unblock?.();
  }

  private async *requests(): AsyncGenerator<Request, undefined> {
    const { services, session, admission } = this.call;
    for await (const bytes of this.stream.iterator({ destroyOnReturn: false })) {
      // The terms stay, and a poll does not.
      const lease = this.release && services.memory.leaseFor(session.user);
      try {
        yield decode('SubscribeRequest', bytes as Buffer, lease ?? admission);
      } finally {
        lease?.close();
      }
    }
  }

  private open(list: SubscriptionList, depth: number | undefined, streams: boolean): void {
    const { call } = this;
    const { services, session, admission: meter } = call;
    const { schema, reader, access, datastores } = services;
    if (!list.subscription) throw invalid('"subscribe" needs at least one subscription.');
    access.rightsOf(session, datastores.snapshot('running')).checkRulesOn(SUBSCRIBE);
    this.release = services.subscriptions.reserve();
    meter.charge(BYTES_PER_STREAM + BYTES_PER_PATH * list.subscription.length);
    for (const subscription of list.subscription) {
      const selection = selectionOf(
        { schema, reader, meter, request: list, depth },
        subscription.path,
      );
      const writer = new NotificationWriter(schema, selection, list);
      const watch = new Watch(call, selection, writer, (update) => this.send({ update }));
      this.watches.push(watch);
      if (streams) watch.listen(triggersOf(subscription, selection), this.fail);
    }
  }

  private async poll(watches: readonly Watch[]): Promise<void> {
    for (const watch of watches) {
      await watch.tell('all');
      watch.forget();
    }
    await this.send({ sync_response: true });
  }

  /** One at a time, and each only when HTTP/2 has taken the one before. */
  private send(response: object): Promise<void> {
    return (this.written = this.written.then(async () => {
      if (this.isStopped) throw new GnmiError(status.CANCELLED, 'The subscription has ended.');
      const stall = setTimeout(() => {
        const message = `The client read nothing for ${STALL_SECONDS} seconds.`;
        this.fail(new GnmiError(status.RESOURCE_EXHAUSTED, message));
      }, STALL_SECONDS * 1000);
      await new Promise<void>((taken) => {
        this.unblock = taken;
        this.stream.write(response, () => taken());
      });
      clearTimeout(stall);
      if (this.pace.isDue) await this.pace.pause();
    }));
  }
}
