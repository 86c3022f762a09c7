import type { Change } from '../../index.js';
import {
  admissionsOf,
  type Edit,
  editsBetween,
  hostElement,
  idOf,
  slotElements,
  userElements,
} from './elements.js';
import type { Profile, User } from './model.js';
import { policyFinder } from './policy.js';
import { isWrapped, type Service, type ServiceChange, whyUnserved } from './service.js';
import { type Element, FAMILIES } from './sets.js';
import { Tally } from '../tally.js';

/** What keeps this user plane from serving a user that another could. */
export interface Obstacles {
  whyNoDetour(): string | undefined;
  collisionOf(user: User): string | undefined;
}

export type UserChange = Pick<Change<User>, 'keys' | 'after'>;

/** The users, and what each is given. It asks nothing of the kernel. */
export class Users {
  readonly #services = new Map<string, Service>();
  readonly #unserved = new Map<string, { user: User; reason: string }>();
  readonly #profiles = new Map<string, Profile>();
  readonly #idsByProfile = new Map<string, Set<string>>();
  readonly #hosts = { ipv4: new Tally(), ipv6: new Tally() };
  readonly #freeSlots: number[] = [];
  #lastSlot = 0;

  constructor(private readonly obstacles: Obstacles) {}

  get size(): number {
    return this.#services.size;
  }

  *ids(): Generator<string> {
    yield* this.#services.keys();
    yield* this.#unserved.keys();
  }

  serviceOf(id: string): Service | undefined {
    return this.#services.get(id);
  }

  whyUnserved(id: string): string | undefined {
    return this.#unserved.get(id)?.reason;
  }

  services(): IterableIterator<Service> {
    return this.#services.values();
  }

  *elements(): Generator<Element> {
    const hosts = { ipv4: new Tally(), ipv6: new Tally() };
    for (const service of this.#services.values()) {
      yield* userElements(service);
      const { user } = service;
      for (const family of FAMILIES)
        if (user[family] && hosts[family].add(hostOf(user), 1)) yield hostElement(user, family);
    }
  }

  /** Those that an obstacle has come or gone for, as changes to give to `update`. */
  reviewed(): UserChange[] {
    const now = (user: User) => this.#whyUnserved(user);
    return [
      ...[...this.#services.values()].filter(({ user }) => now(user)),
      ...[...this.#unserved.values()].filter(({ user, reason }) => now(user) !== reason),
    ].map(({ user }) => ({ keys: [user.id], after: user }));
  }

  /** `inherited` has the slots of an earlier run, by element. A user that is found there keeps its own. */
  update(
    users: readonly UserChange[],
    profiles: readonly Change<Profile>[],
    inherited = new Map<string, number>(),
  ): ServiceChange[] {
    const affected = this.#updateProfiles(profiles);
    for (const { keys, after } of users) affected.set(String(keys[0]), after);

    const unclaimed = new Set(inherited.values());
    for (const slot of unclaimed) this.#lastSlot = Math.max(this.#lastSlot, slot);
    const inheritedSlot = (user: User) =>
      unclaimed.size === 0
        ? undefined
        : admissionsOf(user)
            .map((element) => inherited.get(idOf(element)))
            .find((slot) => slot && unclaimed.delete(slot));

    const policyFor = policyFinder(this.#profiles, () => this.obstacles.whyNoDetour());
    const changes: ServiceChange[] = [];
    for (const [id, user] of affected) {
      const before = this.#services.get(id);
      const reason = user && this.#whyUnserved(user);
      if (reason) this.#unserved.set(id, { user, reason });
      else this.#unserved.delete(id);
      let after: Service | undefined;
      if (user && !reason) {
        const slot =
          before?.slot ?? inheritedSlot(user) ?? this.#freeSlots.pop() ?? ++this.#lastSlot;
        after = { user, slot, policy: policyFor(user.qos) };
      }
      this.#replace(id, before, after);
      if (before ?? after) changes.push({ before, after });
    }
    // Only now, so that nobody in this commit takes over a slot that still has counters.
    for (const { before, after } of changes)
      if (before && !after) this.#freeSlots.push(before.slot);
    return changes;
  }

  /** Call it once for the result of each `update`. It leaves out the admissions of users that have gone. */
  editsFor(changes: readonly ServiceChange[]): Edit[] {
    const edits: Edit[] = [];
    for (const { before, after } of changes) {
      const own = editsBetween(
        before ? (after ? userElements : slotElements)(before) : [],
        after ? userElements(after) : [],
      );
      for (const edit of own) edits.push(edit);
    }
    for (const family of FAMILIES) {
      const turns = (user: User | undefined, step: 1 | -1): user is User =>
        user?.[family] !== undefined && this.#hosts[family].add(hostOf(user), step);
      for (const { after } of changes)
        if (turns(after?.user, 1)) edits.push({ add: hostElement(after.user, family) });
      for (const { before } of changes)
        if (turns(before?.user, -1)) edits.push({ remove: hostElement(before.user, family) });
    }
    return edits;
  }

  #whyUnserved(user: User): string | undefined {
    const reason = whyUnserved(user) ?? this.obstacles.collisionOf(user);
    const obstacle = !reason && isWrapped(user) && this.obstacles.whyNoDetour();
    return obstacle ? `VLAN tags and PPPoE cannot be taken off. ${obstacle}` : reason;
  }

  /** Returns the users of the profiles. Those of a removed one are changed by the same commit. */
  #updateProfiles(profiles: readonly Change<Profile>[]): Map<string, User | undefined> {
    const affected = new Map<string, User | undefined>();
    for (const { before, after } of profiles) {
      if (before) this.#profiles.delete(before.name);
      if (!after) continue;
      this.#profiles.set(after.name, after);
      for (const id of this.#idsByProfile.get(after.name) ?? [])
        affected.set(id, this.#services.get(id)?.user);
    }
    return affected;
  }

  #replace(id: string, before?: Service, after?: Service): void {
    if (after) this.#services.set(id, after);
    else this.#services.delete(id);
    const [was, is] = [before?.user.qos.profile, after?.user.qos.profile];
    if (was === is) return;
    if (was) this.#idsByProfile.get(was)?.delete(id);
    if (was && this.#idsByProfile.get(was)?.size === 0) this.#idsByProfile.delete(was);
    if (is) this.#idsByProfile.set(is, (this.#idsByProfile.get(is) ?? new Set<string>()).add(id));
  }
}

const hostOf = (user: User) => `${user.interface} ${user['mac-address'].toLowerCase()}`;
