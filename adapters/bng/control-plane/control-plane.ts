import type { AdapterContext, Changes } from '../../index.js';
import { needsOf } from './candidates.js';
import {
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
import { formatRow } from './rows.js';
import { UserPlane } from './user-plane.js';

/** The subscribers of a larger commit are a bulk load. */
const MOST_URGENT_CHANGES = 100;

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
  readonly #retiring = new Set<UserPlane>();
  readonly #profiles = new Map<string, string>();
  #current: Settings | undefined;
  #staged: Staged | undefined;

  constructor(readonly context: AdapterContext<Model>) {}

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
    if ('reason' in found) return { sync: 'unplaced', reason: found.reason };
    const sync = this.#staged?.subscribers.has(id)
      ? ({ sync: 'pending' } as const)
      : this.userPlanes.get(found.userPlane)?.syncOf(id);
    return { 'user-plane': found.userPlane, ...sync };
  }

  async forwardingOf(id: string): Promise<ForwardingState | undefined> {
    const found = this.placement.find(id);
    if (!found || 'reason' in found) return found;
    return this.userPlanes.get(found.userPlane)?.forwardingOf(id);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.userPlanes.values(), ...this.#retiring].map((each) => each.stop()));
  }

  #publish(): void {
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
    this.placement.update(staged.subscribers, sites);
    if (sites) this.#retire(removed, sites);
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

  #retire(removed: readonly UserPlane[], present: readonly UserPlane[]): void {
    for (const userPlane of [...removed, ...this.#retiring]) {
      // A renamed user plane keeps its users.
      if (present.some(({ config }) => userPlane.isAt(config.connection))) {
        this.#retiring.delete(userPlane);
        userPlane.abandon();
      } else if (!this.#retiring.has(userPlane)) {
        this.#retiring.add(userPlane);
        void userPlane.retire().then(() => this.#retiring.delete(userPlane));
      }
    }
  }

  #add(config: UserPlaneConfig): void {
    const userPlane = new UserPlane(config, this);
    for (const [name, row] of this.#profiles) userPlane.setProfile(name, row);
    this.userPlanes.set(config.name, userPlane);
  }
}
