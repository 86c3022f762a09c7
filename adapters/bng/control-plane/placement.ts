import { Candidates, type Needs, type Pool } from './candidates.js';
import type { UserPlaneConfig } from './model.js';
import { Moves } from './moves.js';
import type { Site } from './site.js';

export type { Site };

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

const FULL = 'Every user plane that could serve it is at its capacity.';

const roomOf = ({ site, load }: Home) => (site.config.capacity ?? UNBOUNDED) - load;

/**
 * Gives each subscriber a user plane, and leaves it there for as long as that one can serve it.
 *
 * The choice is stored nowhere but in the user planes' tables. A control plane that starts to lead
 * reads them and leaves everyone where they are; it places an inherited subscriber anew only when
 * it has read every user plane that could have it.
 */
export class Placement {
  readonly moves = new Moves();
  readonly #subscribers = new Map<string, Subscriber>();
  #homes = new Map<string, Home>();
  #candidates = new Candidates([]);
  readonly #sought = new Map<Pool, Set<Subscriber>>();
  readonly #waiting = new Map<Pool, Set<Subscriber>>();

  /**
   * The first subscriber that a commit would take off its user plane with no other to go to, and why.
   * To remove the user plane itself is always allowed.
   */
  findStranded(
    changed: ReadonlyMap<string, Needs | undefined>,
    configs?: readonly UserPlaneConfig[],
  ): { id: string; reason: string } | undefined {
    const candidates = configs ? new Candidates(configs) : this.#candidates;
    const listed = configs ?? Array.from(this.#homes.values(), ({ site }) => site.config);
    const room = new Map(
      listed.map(({ name, capacity = UNBOUNDED }) => [name, capacity - this.loadOf(name)]),
    );
    const gain = (name: string, places: number) => room.set(name, (room.get(name) ?? 0) + places);
    const movers = new Map<string, Pool>();
    for (const id of (configs ? this.#subscribers : changed).keys()) {
      const subscriber = this.#subscribers.get(id);
      if (!subscriber) continue;
      const needs = changed.has(id) ? changed.get(id) : subscriber.demand.needs;
      const pool = needs && candidates.poolOf(needs);
      const name = subscriber.home?.site.config.name;
      if (name === undefined) {
        const mayBeServed =
          subscriber.isSought &&
          !subscriber.pool.lack &&
          subscriber.pool.members.every((each) => room.has(each));
        if (mayBeServed && pool?.lack) return { id, reason: pool.lack };
      } else if (room.has(name) && !pool?.members.includes(name)) {
        gain(name, 1);
        if (pool) movers.set(id, pool);
      }
    }
    for (const [id, { members, lack = FULL }] of movers) {
      const name = members.find((each) => (room.get(each) ?? 0) > 0);
      if (name === undefined) return { id, reason: lack };
      gain(name, -1);
    }
    return undefined;
  }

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
    if (sites) this.moves.keepTo(sites);
    this.#fill();
  }

  /** A user plane has been read, and holds these users. */
  adopt(site: Site, ids: Iterable<string>, rows?: ReadonlyMap<string, string>): void {
    const { name } = site.config;
    const home = this.#homes.get(name);
    if (home?.site !== site) return;
    const isFirstRead = !home.isRead;
    home.isRead = true;
    for (const id of ids) {
      const subscriber = this.#subscribers.get(id);
      if (!subscriber) continue;
      if (subscriber.pool.members.includes(name)) {
        if (!subscriber.home) this.#settle(subscriber, home);
        continue;
      }
      // An earlier leader left it in the middle of a move.
      const row = isFirstRead && !this.moves.formerOf(id) && rows?.get(id);
      if (!row || subscriber.home?.site.serves(id)) continue;
      this.moves.begin(id, site, row);
      site.setUser(id, row);
    }
    this.#fill();
  }

  /** Ends the moves that the user plane has acknowledged. */
  progressed(site: Site): void {
    for (const id of this.moves.ids())
      if (this.#subscribers.get(id)?.home?.site === site && site.serves(id)) this.moves.end(id);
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
    return { reason: pool.lack ?? FULL };
  }

  #put(id: string, demand: Demand): void {
    let subscriber = this.#subscribers.get(id);
    if (subscriber) {
      subscriber.demand = demand;
      this.#review(subscriber);
      if (subscriber.home) this.#send(subscriber, subscriber.home.site);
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
    this.#vacate(subscriber)?.setUser(id, undefined);
    this.moves.end(id);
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
    const { id } = subscriber;
    const site = this.#vacate(subscriber);
    const row = this.moves.formerOf(id) ? undefined : site?.heldRowOf(id);
    if (site && row) this.moves.begin(id, site, row);
    else site?.setUser(id, undefined);
    this.#joinLine(subscriber);
  }

  #settle(subscriber: Subscriber, home: Home): void {
    this.#leaveLine(subscriber);
    subscriber.isSought = false;
    subscriber.home = home;
    home.load++;
    if (this.moves.formerOf(subscriber.id) === home.site) this.moves.end(subscriber.id);
    this.#send(subscriber, home.site);
  }

  #send({ id, demand }: Subscriber, site: Site): void {
    this.moves.makeWayFor(site, demand.row);
    site.setUser(id, demand.row, demand.isUrgent);
  }

  /** Returns where it was. */
  #vacate(subscriber: Subscriber): Site | undefined {
    const { home } = subscriber;
    if (!home) return undefined;
    subscriber.home = undefined;
    home.load--;
    return home.site;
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
