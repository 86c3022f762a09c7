import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../yang/error.js';
import { NetconfError, type Notification } from '../../../client/index.js';
import { Channel, FencedError, textsIn, USER_PLANE_NAMESPACE } from './channel.js';
import type { ChannelStatus, Connection, Settings, UserPlaneState } from './model.js';
import { type SyncListener, Synchronizer } from './synchronizer.js';
import type { Tables } from './tables.js';

const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 3000;
/** A user plane slows down or locks out a client that keeps failing to log in. */
const RETRY_LOGIN_MS = 30_000;
const LEAST_CONNECT_MS = 10_000;
/** For a last message that is already on its way. */
const FAREWELL_MS = 1000;

export interface LinkOptions extends SyncListener {
  readonly connection: Connection;
  readonly tables: Tables;
  readonly term: number;
  settings(): Settings;
  statusChanged(status: ChannelStatus, reason?: string): void;
  /** Before the channel is used. */
  greet(channel: Channel, revision: string): Promise<void>;
  /** It is fenced by this term, whose control plane is gone. */
  outranked(term: number): void;
  /** One of the user plane module's. */
  notified(notification: Notification): void;
}

/** Keeps a channel to one user plane open, and knows why it is not. */
export class Link {
  /** Only while it is up. */
  current: { readonly channel: Channel; readonly synchronizer: Synchronizer } | undefined;
  /** What the user plane has told of itself. */
  peer: UserPlaneState = {};
  readonly #stopping = new AbortController();
  /** When a user plane that announced its stop has to be back. */
  #dueBackAt = 0;
  #failures = 0;

  constructor(private readonly options: LinkOptions) {
    void this.#run();
  }

  /** With `isPlanned`, the user plane is told first, and so reports no failure. */
  async stop(isPlanned = false): Promise<void> {
    if (isPlanned) {
      const holdMs = this.options.settings()['restart-time'] * 1000;
      const farewell = this.current?.channel.heartbeat({ holdMs, isLeaving: true }, FAREWELL_MS);
      this.current = undefined;
      await farewell?.catch(() => undefined);
    }
    this.#stopping.abort();
  }

  get #holdMs(): number {
    const settings = this.options.settings();
    return settings['heartbeat-interval'] * settings['heartbeat-multiplier'];
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const cause = await this.#serve().catch((error: unknown) => error);
      if (signal.aborted) return;
      this.#report(cause);
      await sleep(this.#retryDelay(cause), undefined, { signal }).catch(() => undefined);
    }
  }

  /** One channel from its opening to its loss, which is what this throws. */
  async #serve(): Promise<void> {
    const { connection, term, tables } = this.options;
    const closing = new AbortController();
    const { signal } = closing;
    setMaxListeners(0, signal);
    this.#stopping.signal.addEventListener('abort', () => closing.abort(), { signal });
    const tasks: Promise<void>[] = [];
    try {
      const timeoutMs = Math.max(LEAST_CONNECT_MS, this.#holdMs);
      const channel = await Channel.open(connection, term, timeoutMs, signal);
      const peer = (this.peer = await channel.negotiate());
      const notifications = await channel.subscribe();
      await channel.claim();
      await this.#sendHeartbeat(channel);
      await this.options.greet(channel, peer['model-revision']);

      const synchronizer = new Synchronizer(channel, tables, {
        progressed: () => this.options.progressed(),
        read: (users, rows) => {
          this.#failures = 0;
          this.options.read(users, rows);
        },
      });
      this.current = { channel, synchronizer };
      this.#dueBackAt = 0;
      this.options.statusChanged('up');
      const listening = this.#listen(notifications, channel, synchronizer);
      tasks.push(listening, synchronizer.run(signal), this.#beat(channel, signal), channel.lost());
      await Promise.race(tasks).catch(async (error) => {
        // Another session may have ended before the notice of a planned stop was read.
        if (hasCode(error, 'closed')) await Promise.race([listening, sleep(FAREWELL_MS)]);
        throw error;
      });
    } finally {
      this.current = undefined;
      closing.abort();
      await Promise.allSettled(tasks);
    }
  }

  async #beat(channel: Channel, signal: AbortSignal): Promise<void> {
    for (;;) {
      await sleep(this.options.settings()['heartbeat-interval'], undefined, { signal });
      if (this.current) await this.#sendHeartbeat(channel);
    }
  }

  async #sendHeartbeat(channel: Channel): Promise<void> {
    const holdMs = this.#holdMs;
    const timeoutMs = holdMs - this.options.settings()['heartbeat-interval'];
    try {
      const forwards = await channel.heartbeat({ holdMs }, timeoutMs);
      this.peer = { ...this.peer, 'store-only': !forwards };
    } catch (error) {
      if (!hasCode(error, 'timeout')) throw error;
      throw new Error(`No heartbeat was answered for ${holdMs / 1000} s.`, { cause: error });
    }
  }

  async #listen(
    notifications: AsyncIterable<Notification>,
    channel: Channel,
    synchronizer: Synchronizer,
  ): Promise<void> {
    for await (const notification of notifications) {
      const { name, namespace, xml } = notification;
      if (namespace === USER_PLANE_NAMESPACE) {
        this.options.notified(notification);
      } else if (namespace === 'urn:yangway:agent' && name === 'stopping') {
        this.#dueBackAt = performance.now() + this.options.settings()['restart-time'] * 1000;
      } else if (name === 'netconf-config-change' && isForeignChange(xml, channel.sessionId)) {
        synchronizer.distrust();
        this.options.progressed();
      }
    }
  }

  #report(cause: unknown): void {
    const { options } = this;
    if (cause instanceof FencedError) options.statusChanged('fenced', cause.message);
    else if (performance.now() < this.#dueBackAt) options.statusChanged('restarting');
    else options.statusChanged('failed', messageOf(cause));
    if (cause instanceof FencedError && cause.abandonedTerm) options.outranked(cause.abandonedTerm);
  }

  /** With jitter, so that user planes that were lost together are not all called together. */
  #retryDelay(cause: unknown): number {
    if (hasCode(cause, 'authentication')) return RETRY_LOGIN_MS;
    return (
      Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++) * (1 - Math.random() / 2)
    );
  }
}

const hasCode = (error: unknown, code: NetconfError['code']) =>
  error instanceof NetconfError && error.code === code;

/** RFC 6470. Whether another session may have changed the tables or the fence. */
function isForeignChange(xml: string, ownSession: number): boolean {
  if (textsIn(xml, 'session-id')[0] === `${ownSession}`) return false;
  const targets = textsIn(xml, 'target');
  const isInTables = (target: string) =>
    /^\/[^/]+:user-plane($|\/(?![^/]+:settings\b))/.test(target);
  return targets.length < textsIn(xml, 'edit').length || targets.some(isInTables);
}
