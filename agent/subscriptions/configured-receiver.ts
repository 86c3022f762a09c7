// One receiver of a configured subscription, and its states (RFC 8639 2.5.1).
import { setTimeout as sleep } from 'node:timers/promises';
import type { OpenSubscription } from '../../datastore/events/open-subscription.js';
import { valueIn } from '../../datastore/tree/named-child.js';
import { messageOf, YangError } from '../../yang/error.js';
import { retryDelay } from '../serving/retry-delay.js';
import type { AgentServices } from '../serving/services.js';
import type { Destination, ReceiverLink, ReceiverTransport } from './transport.js';

/** For `subscription-terminated` to get out. */
const FAREWELL_MS = 1000;

export const isConcluded = ({ subscription }: Pick<Destination, 'subscription'>): boolean =>
  Date.parse(valueIn<string>(subscription, 'stop-time') ?? '') <= Date.now();

export class ConfiguredReceiver {
  /** Its terms cannot be served. It stays so until they change, or it is reset. */
  isInvalid = false;
  private open: OpenSubscription | undefined;
  private isActive = false;
  private startsAnew = false;
  private lastError: string | undefined;
  /** Of the connections before this one. */
  private readonly counted = { sent: 0, excluded: 0 };
  private readonly bookmark = { serial: 0 };
  private readonly stopping = new AbortController();
  private waiting = new AbortController();
  private running: Promise<void> | undefined;

  constructor(
    private readonly services: AgentServices,
    private readonly transport: ReceiverTransport,
    public destination: Destination,
    private readonly changed: () => void,
  ) {
    this.reset();
  }

  get state() {
    const { sent = 0, excluded = 0, state } = this.open?.channel ?? {};
    const connected = state === 'suspended' ? state : 'active';
    return {
      'sent-event-records': String(this.counted.sent + sent),
      'excluded-event-records': String(this.counted.excluded + excluded),
      state: !this.running ? 'disconnected' : this.isActive ? connected : 'connecting',
      'yangway-notifications:last-error': this.lastError,
    };
  }

  /** RFC 8639 2.5.3. The way to the receiver is the same. */
  reconfigure(destination: Destination): void {
    this.destination = destination;
    try {
      if (this.open?.reconfigure(destination.subscription)) return;
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
    }
    this.reset();
  }

  /** RFC 8639 2.5.5: starts anew, over the connection that there is. */
  reset(): void {
    this.isInvalid = false;
    this.startsAnew = true;
    this.open?.channel.cancel();
    this.waiting.abort();
    this.running ??= this.keepConnected().finally(() => {
      this.running = undefined;
      this.changed();
    });
  }

  /** RFC 8639 2.5.4. */
  async stop(): Promise<void> {
    this.open?.channel.terminate('no-such-subscription');
    this.stopping.abort();
    this.waiting.abort();
    await Promise.race([this.running, sleep(FAREWELL_MS, undefined, { ref: false })]);
    this.open?.channel.cancel();
  }

  private get isWanted(): boolean {
    return !this.stopping.signal.aborted && !this.isInvalid && !isConcluded(this.destination);
  }

  private async keepConnected(): Promise<void> {
    for (let failures = 0; this.isWanted; failures++) {
      const { sent } = this.counted;
      let link;
      try {
        link = await this.transport.connect(this.destination, this.stopping.signal);
        this.startsAnew = true;
        while (this.startsAnew && this.isWanted) await this.serve(link);
      } catch (error) {
        this.fail(messageOf(error));
      }
      link?.close();
      if (!this.isWanted) return;
      if (this.lastError === undefined || this.counted.sent > sent + 1) failures = 0;
      this.fail(this.lastError ?? 'The connection ended.');
      const { signal } = (this.waiting = new AbortController());
      await sleep(retryDelay(failures), undefined, { signal, ref: false }).catch(() => undefined);
    }
  }

  /** From one `subscription-started` to the end of what follows it. */
  private async serve(link: ReceiverLink): Promise<void> {
    this.startsAnew = false;
    const { subscription } = this.destination;
    this.open = this.services.subscriptions.begin(subscription, link, this.bookmark);
    const { channel } = this.open;
    const send = async (text: Iterable<string>) => {
      await link.send(text).catch((error: unknown) => {
        if (channel.isOpen) this.fail(messageOf(error));
        throw error;
      });
      if (this.isActive || !channel.isOpen) return;
      [this.isActive, this.lastError] = [true, undefined];
      this.changed();
    };
    const cause = await new Promise((ended) => channel.start({ send, ended }));
    this.counted.sent += channel.sent;
    this.counted.excluded += channel.excluded;
    [this.open, this.isActive] = [undefined, false];
    if (cause === 'overflow') this.fail('The receiver took nothing for too long.');
    if (channel.termination !== 'filter-unavailable' || this.startsAnew) return;
    this.isInvalid = true;
    this.fail('The filter is hidden from its user, or takes too many steps.');
  }

  private fail(reason: string): void {
    if (reason === this.lastError || this.stopping.signal.aborted) return;
    const { subscription, receiver } = this.destination;
    const fields = {
      subscription: valueIn(subscription, 'id'),
      receiver: valueIn(receiver, 'name'),
    };
    this.services.log.warn({ ...fields, reason }, 'a receiver gets no notifications');
    this.lastError = reason;
    this.changed();
  }
}
