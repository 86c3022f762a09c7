import type { Change } from '../../index.js';
import {
  admissionsOf,
  type Edit,
  editsBetween,
  idOf,
  ipv6HostElement,
  userElements,
} from './elements.js';
import type { Profile, User } from './model.js';
import { policyFinder } from './policy.js';
import { type Service, whyUnserved } from './service.js';
import type { Element } from './sets.js';
import { Tally } from '../tally.js';

export interface ServiceChange {
  readonly before?: Service;
  readonly after?: Service;
}

/** The users, and what each is given. It asks nothing of the kernel. */
export class Users {
  readonly #services = new Map<string, Service>();
  /** The reasons. */
  readonly #unserved = new Map<string, string>();
  readonly #profiles = new Map<string, Profile>();
  readonly #idsByProfile = new Map<string, Set<string>>();
  readonly #ipv6Hosts = new Tally();
  readonly #freeSlots: number[] = [];
  #lastSlot = 0;

  *ids(): Generator<string> {
    yield* this.#services.keys();
    yield* this.#unserved.keys();
  }

  serviceOf(id: string): Service | undefined {
    return this.#services.get(id);
  }

  whyUnserved(id: string): string | undefined {
    return this.#unserved.get(id);
  }

  services(): IterableIterator<Service> {
    return this.#services.values();
  }

  *elements(): Generator<Element> {
    const hosts = new Set<string>();
    for (const service of this.#services.values()) {
      yield* userElements(service);
      const { user } = service;
      if (!user.ipv6 || hosts.has(hostOf(user))) continue;
      hosts.add(hostOf(user));
      yield ipv6HostElement(user);
    }
  }

  /** `inherited` has the slots of an earlier run, by element. A user that is found there keeps its own. */
  update(
    users: readonly Change<User>[],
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

    const policyFor = policyFinder(this.#profiles);
    const changes: ServiceChange[] = [];
    for (const [id, user] of affected) {
      const before = this.#services.get(id);
      const reason = user && whyUnserved(user);
      if (reason) this.#unserved.set(id, reason);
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

  /** Call it once for the result of each `update`. */
  editsFor(changes: readonly ServiceChange[]): Edit[] {
    const edits: Edit[] = [];
    for (const { before, after } of changes) {
      const own = editsBetween(
        before ? userElements(before) : [],
        after ? userElements(after) : [],
      );
      for (const edit of own) edits.push(edit);
    }
    for (const user of changes.map(({ after }) => after?.user)) {
      if (user?.ipv6 && this.#ipv6Hosts.add(hostOf(user), 1))
        edits.push({ add: ipv6HostElement(user) });
    }
    for (const user of changes.map(({ before }) => before?.user)) {
      if (user?.ipv6 && this.#ipv6Hosts.add(hostOf(user), -1))
        edits.push({ remove: ipv6HostElement(user) });
    }
    return edits;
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
