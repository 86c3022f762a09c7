import { Candidates, type Needs, type Pool } from './candidates.js';
import type { UserPlaneConfig } from './model.js';

/** A user plane, as placement sees it. */
export interface Site {
  readonly config: UserPlaneConfig;
  readonly isUp: boolean;
  /** Undefined takes the user away. */
  setUser(id: string, row: string | undefined, isUrgent?: boolean): void;
}

export interface Demand {
  readonly needs: Needs;
  readonly row: string;
  readonly isUrgent: boolean;
  /** It was there before this control plane led, so some user plane may be serving it. */
  readonly isInherited: boolean;
}

interface Home {
  readonly site: Site;
  load: number;
  isRead: boolean;
}

interface Subscriber {
  readonly id: string;
  demand: Demand;
  pool: Pool;
  home?: Home;
  /** Inherited, and not yet found or placed. */
  isSought: boolean;
}

const UNBOUNDED = 2 ** 32;

const roomOf = ({ site, load }: Home) => (site.config.capacity ?? UNBOUNDED) - load;

/**
 * Gives each subscriber a user plane, and leaves it there for as long as that one can serve it.
 *
 * The choice is stored nowhere but in the user planes' tables. A control plane that starts to lead
 * reads them and leaves everyone where they are; it places an inherited subscriber anew only when
 * it has read every user plane that could have it.
 */
export class Placement {
  readonly #subscribers = new Map<string, Subscriber>();
  #homes = new Map<string, Home>();
  #candidates = new Candidates([]);
  readonly #sought = new Map<Pool, Set<Subscriber>>();
  readonly #waiting = new Map<Pool, Set<Subscriber>>();

  /** An undefined demand is a removal. With `sites`, every subscriber is looked at again. */
  update(demands: ReadonlyMap<string, Demand | undefined>, sites?: readonly Site[]): void {
    if (sites) {
      const homeOf = (site: Site) =>
        this.#homes.get(site.config.name) ?? { site, load: 0, isRead: false };
      this.#homes = new Map(sites.map((site) => [site.config.name, homeOf(site)]));
      this.#candidates = new Candidates(sites.map(({ config }) => config));
    }
    for (const [id, demand] of demands) {
      if (demand) this.#put(id, demand);
      else this.#remove(id);
    }
    if (sites) for (const subscriber of this.#subscribers.values()) this.#review(subscriber);
    this.#fill();
  }

  /** A user plane has been read, and holds these users. */
  adopt(site: Site, ids: Iterable<string>): void {
    const { name } = site.config;
    const home = this.#homes.get(name);
    if (home?.site !== site) return;
    home.isRead = true;
    for (const id of ids) {
      const subscriber = this.#subscribers.get(id);
      if (!subscriber || subscriber.home || !subscriber.pool.members.includes(name)) continue;
      this.#settle(subscriber, home);
    }
    this.#fill();
  }

  get unplacedCount(): number {
    const lines = [...this.#sought.values(), ...this.#waiting.values()];
    return lines.reduce((sum, line) => sum + line.size, 0);
  }

  loadOf(name: string): number {
    return this.#homes.get(name)?.load ?? 0;
  }

  /** The name of its user plane, or why it has none. */
  find(id: string): { userPlane: string } | { reason: string } | undefined {
    const subscriber = this.#subscribers.get(id);
    if (!subscriber) return undefined;
    const { home, pool } = subscriber;
    if (home) return { userPlane: home.site.config.name };
    const unread = this.#homesIn(pool).find(({ isRead }) => !isRead);
    if (unread) return { reason: `The tables of "${unread.site.config.name}" are not yet read.` };
    return { reason: pool.lack ?? 'Every user plane that could serve it is at its capacity.' };
  }

  #put(id: string, demand: Demand): void {
    let subscriber = this.#subscribers.get(id);
    if (subscriber) {
      subscriber.demand = demand;
      this.#review(subscriber);
      subscriber.home?.site.setUser(id, demand.row, demand.isUrgent);
    } else {
      const pool = this.#candidates.poolOf(demand.needs);
      subscriber = { id, demand, pool, home: undefined, isSought: demand.isInherited };
      this.#subscribers.set(id, subscriber);
      this.#joinLine(subscriber);
    }
  }

  #remove(id: string): void {
    const subscriber = this.#subscribers.get(id);
    if (!subscriber) return;
    this.#subscribers.delete(id);
    this.#leaveLine(subscriber);
    this.#evict(subscriber);
    // A removal does not wait until the subscriber has been found.
    if (!subscriber.isSought) return;
    for (const { site } of this.#homesIn(subscriber.pool)) site.setUser(id, undefined);
  }

  /** Places those who wait, as far as there is room. */
  #fill(): void {
    for (const lines of [this.#sought, this.#waiting]) {
      for (const [pool, line] of lines) {
        const homes = this.#homesIn(pool);
        const read = homes.filter(({ isRead }) => isRead);
        if (lines === this.#sought && read.length < homes.length) continue;
        for (const subscriber of line) {
          const home = best(read);
          if (!home) break;
          this.#settle(subscriber, home);
        }
      }
    }
  }

  #review(subscriber: Subscriber): void {
    this.#leaveLine(subscriber);
    subscriber.pool = this.#candidates.poolOf(subscriber.demand.needs);
    const { home, pool } = subscriber;
    if (home && pool.members.includes(home.site.config.name)) return;
    this.#evict(subscriber);
    this.#joinLine(subscriber);
  }

  #settle(subscriber: Subscriber, home: Home): void {
    this.#leaveLine(subscriber);
    subscriber.isSought = false;
    subscriber.home = home;
    home.load++;
    home.site.setUser(subscriber.id, subscriber.demand.row, subscriber.demand.isUrgent);
  }

  #evict(subscriber: Subscriber): void {
    const { home } = subscriber;
    if (!home) return;
    subscriber.home = undefined;
    home.load--;
    home.site.setUser(subscriber.id, undefined);
  }

  #joinLine(subscriber: Subscriber): void {
    const lines = subscriber.isSought ? this.#sought : this.#waiting;
    lines.set(subscriber.pool, (lines.get(subscriber.pool) ?? new Set()).add(subscriber));
  }

  #leaveLine(subscriber: Subscriber): void {
    const lines = subscriber.isSought ? this.#sought : this.#waiting;
    const line = lines.get(subscriber.pool);
    if (line?.delete(subscriber) && line.size === 0) lines.delete(subscriber.pool);
  }

  #homesIn({ members }: Pool): Home[] {
    return members.flatMap((name) => this.#homes.get(name) ?? []);
  }
}

/** One that is up before one that is not, then the one with the most room, then the first. */
function best(homes: readonly Home[]): Home | undefined {
  let chosen: Home | undefined;
  for (const home of homes) {
    if (roomOf(home) <= 0) continue;
    const { isUp } = home.site;
    if (!chosen || (isUp === chosen.site.isUp ? roomOf(home) > roomOf(chosen) : isUp))
      chosen = home;
  }
  return chosen;
}
