import { isDeepStrictEqual } from 'node:util';
import { parseXml } from '../../../yang/xml/element.js';
import type { AdapterContext } from '../../index.js';
import { leadershipSlot } from '../../runtime/host/leadership-slot.js';
import type { Notification } from '../../../client/index.js';
import type { Channel, QuerySize, Selection } from './channel.js';
import { Collector, FORWARDING } from './collector.js';
import { FIRST_REVISION, forFirstRevision, hasDirectedRates } from './first-revision.js';
import { Link } from './link.js';
import {
  type ChannelStatus,
  type ForwardingState,
  type Model,
  PLACEMENT,
  type PlacementState,
  PORT,
  PORT_CHANGED,
  type Settings,
  SUBSCRIBER,
  UNKNOWN_USER,
  USER_PLANE_STATE,
  USER_PLANE_STATUS,
  type UserPlaneConfig,
  type UserPlaneState,
} from './model.js';
import type { Placement, Site } from './placement.js';
import { formatRow, leavesIn, membersOf } from './rows.js';
import { Tables } from './tables.js';
import type { LastReading, Totals } from './totals.js';

export interface Surroundings {
  readonly context: AdapterContext<Model>;
  readonly placement: Placement;
  readonly totals: Totals;
  settings(): Settings;
  delayed(subscriber: string, reason: string): void;
}

const isFault = (status: ChannelStatus) => status === 'failed' || status === 'fenced';

/** One user plane: its tables, the link that carries them, and what is known of it. */
export class UserPlane implements Site {
  readonly collector: Collector;
  readonly #tables: Tables = new Tables((id, reason) => {
    if (this.#tables.holds(id) || this.around.placement.moves.formerOf(id))
      this.around.delayed(id, reason);
  });
  #link: Link;
  #status: ChannelStatus = 'connecting';
  #reason: string | undefined;
  #lastChange = new Date();
  /** Set while it is being emptied. */
  #onRetired: (() => void) | undefined;

  constructor(
    public config: UserPlaneConfig,
    private readonly around: Surroundings,
  ) {
    this.collector = new Collector(
      (selection, size) => this.#query(selection, size),
      () => around.placement.loadOf(config.name),
    );
    this.#link = this.#connect();
    this.configure(config);
  }

  get isUp(): boolean {
    return this.#link.current !== undefined;
  }

  get hasFailed(): boolean {
    return this.#status === 'failed';
  }

  /** Whether it will tell a user's last counters. */
  get givesReadings(): boolean {
    return !this.#isOld && !this.#link.peer['store-only'];
  }

  configure(config: UserPlaneConfig): void {
    const isSameLogin = isDeepStrictEqual(config.connection, this.config.connection);
    this.config = config;
    for (const table of ['interface', 'address-segment'] as const) {
      const entries = config[table] ?? [];
      this.#tables.replace(
        table,
        new Map(entries.map((each) => [each.name, formatRow(table, each)])),
      );
    }
    this.#wake();
    if (isSameLogin) return;
    void this.#link.stop();
    if (!isFault(this.#status)) this.#setStatus('connecting');
    this.#link = this.#connect();
  }

  setProfile(name: string, row: string | undefined): void {
    this.#tables.set('qos-profile', name, row);
    this.#wake();
  }

  setUser(id: string, row: string | undefined, isUrgent?: boolean): void {
    this.#tables.set('user', id, row, isUrgent);
    this.#wake();
  }

  heldRowOf(id: string): string | undefined {
    return this.#tables.holds(id) ? this.#tables.rowOf('user', id) : undefined;
  }

  serves(id: string): boolean {
    return this.syncOf(id).sync === 'in-sync';
  }

  /** Takes its users and segments away, as soon as it can be reached. Its ports stay closed. */
  async retire(): Promise<void> {
    this.#tables.replace('address-segment', new Map());
    this.#wake();
    await new Promise<void>((resolve) => {
      this.#onRetired = resolve;
      this.#checkRetired();
    });
    await this.stop();
  }

  stop(): Promise<void> {
    return this.#link.stop(true);
  }

  /** Without a word, since another entry is about to call the same machine. */
  abandon(): void {
    void this.#link.stop();
  }

  state(): UserPlaneState {
    const [tables, link] = [this.#tables, this.#link];
    return {
      status: this.#status,
      'last-change': this.#lastChange.toISOString(),
      'in-sync': this.#isInSync,
      reason: this.#reason ?? link.current?.synchronizer.blockage ?? tables.firstRefusal,
      subscribers: this.around.placement.loadOf(this.config.name),
      'pending-entries': tables.pendingCount,
      'refused-entries': tables.refusedCount,
      ...link.peer,
    };
  }

  syncOf(id: string): PlacementState {
    const found = this.#tables.syncOf(id);
    return found.sync === 'in-sync' && !this.#isCurrent ? { sync: 'unconfirmed' } : found;
  }

  async forwardingOf(id: string): Promise<ForwardingState> {
    if (this.isUp && this.#link.peer['store-only'])
      return { status: 'not-forwarding', reason: 'The user plane only stores its tables.' };
    const state = await this.collector.forwarding(id);
    if (state.status !== 'forwarding' || !this.#isOld || !this.#hasDirectedRates(id)) return state;
    return {
      ...state,
      status: 'degraded',
      reason:
        "Its user plane is of an earlier release, and gives both directions the faster one's rates.",
    };
  }

  get #isOld(): boolean {
    return this.#link.peer['model-revision'] === FIRST_REVISION;
  }

  #hasDirectedRates(id: string): boolean {
    const row = this.#tables.rowOf('user', id) ?? '';
    const profile = this.around.context.configuration.get(SUBSCRIBER, id)?.qos.profile;
    if (profile === undefined || leavesIn(row, 'pir').length > 0) return hasDirectedRates(row);
    return hasDirectedRates(this.#tables.rowOf('qos-profile', profile));
  }

  async #greet(channel: Channel, revision: string): Promise<void> {
    const isOld = revision === FIRST_REVISION;
    this.#tables.translateWith(isOld ? forFirstRevision : undefined);
    // One that is there when it is removed is told of its sessions on their own channel.
    if (this.#onRetired && !isOld) await channel.closeServiceInterface();
  }

  get #isCurrent(): boolean {
    return this.#link.current?.synchronizer.isCurrent ?? false;
  }

  get #isInSync(): boolean {
    return this.#isCurrent && this.#tables.pendingCount + this.#tables.refusedCount === 0;
  }

  #wake(): void {
    this.#link.current?.synchronizer.wake();
  }

  async #query(selection: Selection, size: QuerySize): Promise<string> {
    if (!this.#link.current) throw new Error('The user plane cannot be reached.');
    return this.#link.current.channel.query(selection, size);
  }

  #connect(): Link {
    const { context, placement } = this.around;
    return new Link({
      connection: this.config.connection,
      tables: this.#tables,
      term: context.term,
      settings: () => this.around.settings(),
      statusChanged: (status, reason) => this.#setStatus(status, reason),
      notified: (notification) => this.#passOn(notification),
      progressed: () => this.#announce(),
      read: (users, rows) => placement.adopt(this, users, rows),
      greet: (channel, revision) => this.#greet(channel, revision),
      // The store has been set back, or is a new one.
      outranked: (term) => {
        if (!this.#onRetired) context.shared(leadershipSlot).leadership?.standAgainAbove(term);
      },
    });
  }

  #setStatus(status: ChannelStatus, reason?: string): void {
    const before = this.#status;
    if (status === before && reason === this.#reason) return;
    this.#status = status;
    this.#reason = reason;
    if (status !== before) {
      const { context } = this.around;
      const { name } = this.config;
      this.#lastChange = new Date();
      const level = isFault(status) ? 'warn' : 'info';
      context.log[level]({ userPlane: name, status, reason }, 'user plane status');
      if (!this.#onRetired && (isFault(status) || isFault(before))) {
        context.notify(USER_PLANE_STATUS, { 'user-plane': name, status, reason });
      }
    }
    this.#announce();
  }

  #announce(): void {
    this.around.context.stateChanged(USER_PLANE_STATE);
    this.around.context.stateChanged(PLACEMENT);
    this.around.placement.progressed(this);
    this.#checkRetired();
  }

  #checkRetired(): void {
    if (this.#status === 'fenced' || this.#isInSync) this.#onRetired?.();
  }

  /** The agent checks the values as it sends them. */
  #passOn({ name, xml }: Notification): void {
    const { context } = this.around;
    const bodyOf = <Body>(layout: Record<Exclude<keyof Body, 'user-plane'>, null>) =>
      ({ 'user-plane': this.config.name, ...membersOf(layout, parseXml(xml)) }) as Body;
    if (name === 'unknown-user') {
      const layout = { interface: null, 'mac-address': null, trigger: null, address: null };
      context.notify(UNKNOWN_USER, bodyOf<Model['notifications'][typeof UNKNOWN_USER]>(layout));
    } else if (name === 'last-readings') {
      const { user = [] } = membersOf({ user: [{ id: null, ...FORWARDING }] }, parseXml(xml));
      this.around.totals.take(user as LastReading[]);
    } else if (name === 'port-changed') {
      const layout = { name: null, 'phy-state': null };
      context.notify(PORT_CHANGED, bodyOf<Model['notifications'][typeof PORT_CHANGED]>(layout));
      context.stateChanged(PORT);
    }
  }
}
