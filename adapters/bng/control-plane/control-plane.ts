import type { AdapterContext, Changes } from '../../index.js';
import { leadershipSlot } from '../../runtime/host/leadership-slot.js';
import { needsOf } from './candidates.js';
import {
  CHANGE_DELAYED,
  type ForwardingState,
  type Model,
  PLACEMENT,
  type PlacementState,
  QOS_PROFILE,
  SETTINGS,
  type Settings,
  SUBSCRIBER,
  USER_PLANE,
  USER_PLANE_STATE,
  type UserPlaneConfig,
  type UserPlaneState,
} from './model.js';
import { type Demand, Placement } from './placement.js';
import { Records } from './records.js';
import { RemovedUserPlanes } from './removed.js';
import { formatRow } from './rows.js';
import { sumOf, Totals } from './totals.js';
import { UserPlane } from './user-plane.js';

/** The subscribers of a larger commit are a bulk load. */
const MOST_URGENT_CHANGES = 100;
/** In a second. The state tells of the others. */
const MOST_DELAYS_NOTIFIED = 100;

/** What commits have changed and user planes have not been told. Undefined is a removal. */
class Staged {
  readonly profiles = new Map<string, string | undefined>();
  readonly userPlanes = new Map<string, UserPlaneConfig | undefined>();
  readonly subscribers = new Map<string, Demand | undefined>();
}

/** The subscribers and the user planes. */
export class ControlPlane {
  readonly placement = new Placement();
  readonly userPlanes = new Map<string, UserPlane>();
  readonly removed: RemovedUserPlanes;
  readonly totals: Totals;
  readonly #records: Records;
  readonly #profiles = new Map<string, string>();
  #current: Settings | undefined;
  #staged: Staged | undefined;

  #delaysNotified = 0;
  #ticks: NodeJS.Timeout | undefined;

  constructor(readonly context: AdapterContext<Model>) {
    // The list is not known before the stored configuration has been published.
    const resume = () => void context.betweenCommits(() => this.#publish(true));
    this.#records = new Records(context, resume);
    this.removed = new RemovedUserPlanes(this, this.#records);
    this.totals = new Totals(context, this.#records, (id) => this.placement.find(id) !== undefined);
  }

  delayed(subscriber: string, reason: string): void {
    if (this.#delaysNotified++ < MOST_DELAYS_NOTIFIED)
      this.context.notify(CHANGE_DELAYED, { subscriber, reason });
  }

  settings(): Settings {
    return (this.#current ??= this.context.configuration.get(SETTINGS) as Settings);
  }

  /** Nothing leaves before the commit is stored. If it fails, its reverse is staged over it. */
  stage(changes: Changes<Model>): void {
    if (!this.#staged) void this.context.betweenCommits(() => this.#publish());
    const staged = (this.#staged ??= new Staged());
    for (const { keys, after } of changes.of(QOS_PROFILE)) {
      staged.profiles.set(keys[0] as string, after && formatRow('qos-profile', after));
    }
    for (const { keys, after } of changes.of(USER_PLANE)) {
      staged.userPlanes.set(keys[0] as string, after);
    }
    const subscribers = changes.of(SUBSCRIBER);
    const isUrgent = subscribers.length <= MOST_URGENT_CHANGES;
    const isInherited = changes.initial;
    for (const { before, after } of subscribers) {
      const row = after && formatRow('user', after);
      if (!row) staged.subscribers.set(before?.id as string, undefined);
      else staged.subscribers.set(after.id, { needs: needsOf(after), row, isUrgent, isInherited });
    }
  }

  userPlaneState(name: string): UserPlaneState {
    const state = this.userPlanes.get(name)?.state() ?? { status: 'connecting', 'in-sync': false };
    return this.#staged ? { ...state, 'in-sync': false } : state;
  }

  placementOf(id: string): PlacementState {
    const found = this.placement.find(id);
    if (!found) return { sync: 'pending' };
    const former = this.placement.moves.formerOf(id);
    const move = former && { 'former-user-plane': former.config.name };
    if ('reason' in found) return { sync: 'unplaced', reason: found.reason, ...move };
    const sync = this.#staged?.subscribers.has(id)
      ? ({ sync: 'pending' } as const)
      : this.userPlanes.get(found.userPlane)?.syncOf(id);
    return { 'user-plane': found.userPlane, ...sync, ...move };
  }

  async forwardingOf(id: string): Promise<ForwardingState | undefined> {
    const found = this.placement.find(id);
    if (!found) return undefined;
    const home = 'userPlane' in found ? this.userPlanes.get(found.userPlane) : undefined;
    const former = this.placement.moves.formerOf(id) as UserPlane | undefined;
    const carried = this.totals.carriedFor(id);
    const states = await Promise.all(
      [former, home].flatMap((each) => each?.forwardingOf(id) ?? []),
    );
    const [state = found as ForwardingState] = states;
    if (!state.statistics || (!carried && !former)) return state;
    return { ...state, statistics: sumOf(carried, ...states.map((each) => each.statistics)) };
  }

  async stop(): Promise<void> {
    clearInterval(this.#ticks);
    await Promise.all([...this.userPlanes.values(), this.removed].map((each) => each.stop()));
    await this.#records.close();
  }

  #publish(hasNewRecords = false): void {
    const staged = this.#staged ?? new Staged();
    this.#staged = undefined;
    this.#current = this.context.configuration.get(SETTINGS);
    for (const [name, row] of staged.profiles) {
      if (row === undefined) this.#profiles.delete(name);
      else this.#profiles.set(name, row);
      for (const userPlane of this.userPlanes.values()) userPlane.setProfile(name, row);
    }
    const removed = this.#changeUserPlanes(staged.userPlanes);
    const sites = staged.userPlanes.size > 0 ? [...this.userPlanes.values()] : undefined;
    for (const [id, demand] of staged.subscribers)
      if (!demand) this.totals.deleted(id, this.#willBeRead(id));
    const moving = new Set(this.placement.moves.ids());
    this.placement.update(staged.subscribers, sites);
    for (const id of this.placement.moves.ids()) if (!moving.has(id)) this.#noteMove(id);
    if (sites ?? hasNewRecords) this.removed.update(removed, this.userPlanes.values());
    this.context.stateChanged(USER_PLANE_STATE);
    this.context.stateChanged(PLACEMENT);
  }

  /** Returns those that were removed. */
  #changeUserPlanes(changes: Staged['userPlanes']): UserPlane[] {
    const removed: UserPlane[] = [];
    for (const [name, config] of changes) {
      const known = this.userPlanes.get(name);
      if (config && known) known.configure(config);
      else if (config) this.#add(config);
      else if (known && this.userPlanes.delete(name)) removed.push(known);
    }
    return removed;
  }

  #willBeRead(id: string): boolean {
    const found = this.placement.find(id);
    const home = found && 'userPlane' in found ? this.userPlanes.get(found.userPlane) : undefined;
    const former = this.placement.moves.formerOf(id) as UserPlane | undefined;
    return [home, former].some((each) => each?.givesReadings && each.heldRowOf(id));
  }

  #noteMove(id: string): void {
    const found = this.placement.find(id);
    if (found && 'reason' in found) this.delayed(id, found.reason);
    else if (found && !this.userPlanes.get(found.userPlane)?.isUp)
      this.delayed(id, `The user plane "${found.userPlane}" is not up.`);
  }

  #tick(): void {
    this.#delaysNotified = 0;
    const all = [...this.userPlanes.values()];
    if (all.length === 0 || !all.every(({ hasFailed }) => hasFailed)) return;
    const peers = all.map(({ config: { connection } }) => ({
      host: connection.address,
      port: connection.port,
    }));
    this.context.shared(leadershipSlot).leadership?.yieldToOneWhoReaches(peers);
  }

  #add(config: UserPlaneConfig): void {
    this.#records.open();
    this.#ticks ??= setInterval(() => this.#tick(), 1000).unref();
    const userPlane = new UserPlane(config, this);
    for (const [name, row] of this.#profiles) userPlane.setProfile(name, row);
    this.userPlanes.set(config.name, userPlane);
  }
}
