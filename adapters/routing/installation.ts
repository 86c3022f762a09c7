import { groupBy } from '../system/linux/group-by.js';
import type { Route } from '../system/linux/rtnetlink/routes.js';
import { installRoutes, isExactly, type RouteRefusal } from './kernel-routes.js';
import { MainTable, type TableListener } from './main-table.js';
import { Network } from './network.js';
import type { Paths } from './paths.js';
import { type HopState, type LiveRoute, routeKey, type RouteSpec } from './spec.js';
import { StaticRoutes } from './static-routes.js';

/** Keeps the wanted routes in the kernel. It looks only at destinations where something changed. */
export class Installation {
  readonly table: MainTable;
  /** What the kernel has taken, by `routeKey`. */
  readonly routes = new Map<string, LiveRoute>();
  /** The destinations of the static routes among them. */
  readonly staticsInEffect = new Set<string>();
  /** What it has not, by `routeKey`. */
  readonly #refusals = new Map<string, RouteRefusal>();

  readonly #statics: StaticRoutes;
  #derived: ReadonlyMap<string, readonly LiveRoute[]> = new Map();
  /** The destinations to look at, by the reason. The earlier sets go first. */
  readonly #due = { path: new Set<string>(), hop: new Set<string>(), other: new Set<string>() };
  #hasSurveyed = false;

  constructor(listener: TableListener, paths?: Paths) {
    this.#statics = new StaticRoutes(paths);
    this.table = new MainTable(listener);
  }

  /** Whether the last `install` has left destinations for the next. */
  get isBehind(): boolean {
    return Object.values(this.#due).some(({ size }) => size > 0);
  }

  /** Follows the table while there are routes to keep. `hidden` is given if there is a site. */
  follow(hidden: ReadonlySet<string> | undefined): void {
    if (hidden || this.#statics.size > 0) this.table.follow(hidden ?? new Set());
    else if (this.table.isFollowing || !this.#hasSurveyed) this.table.unfollow();
  }

  /** Null if the static route is not in effect. */
  hopStates(destination: string, network: Network): HopState[] | null {
    const isInEffect = this.staticsInEffect.has(destination);
    return isInEffect ? this.#statics.hopStates(destination, network) : null;
  }

  reviewPath(session: string): void {
    this.#review(this.#statics.following(session), this.#due.path);
  }

  setStatic(destination: string, route: RouteSpec | undefined): void {
    this.#statics.delete(destination);
    if (route) this.#statics.add(route);
    this.table.followMetric(route?.metric);
    this.#review([destination]);
  }

  /** Takes in what has changed in the kernel, for the next `install`. */
  survey(): Network {
    const { destinations, concernsHops } = this.table.catchUp();
    const network = new Network(this.table);
    this.#hasSurveyed = true;
    for (const destination of destinations) {
      if (!this.#isAsLeft(destination)) this.#due.other.add(destination);
    }
    if (concernsHops) {
      this.#review(this.#statics.resolveAgain(network), this.#due.hop);
      this.#review(Array.from(this.#refusals.values(), ({ destination }) => destination));
    }
    return network;
  }

  /**
   * `ofSite` are all the routes of multihoming. Of the others it looks at up to `limit`.
   * Returns the refusals that are new.
   */
  install(
    ofSite: readonly LiveRoute[],
    network: Network,
    limit = Infinity,
  ): Map<string, RouteRefusal> {
    const derived = [...this.#statics.routesForBfd(network), ...ofSite];
    const former = this.#derived;
    this.#derived = groupBy(derived, ({ destination }) => destination);
    const slice = new Set([...this.#next(limit), ...former.keys(), ...this.#derived.keys()]);

    const due = [...slice];
    const wanted = new Map(derived.map((route) => [routeKey(route), route]));
    const [statics, missing, present] = [[] as string[], new Map(wanted), [] as Route[]];
    for (const destination of due) {
      const route = this.#statics.liveRouteTo(destination, network);
      const found = this.table.routesTo(destination);
      if (route) {
        // A static route takes the place of a derived one to the same destination.
        wanted.set(destination, route);
        statics.push(destination);
        // So it is with nearly all after a restart.
        if (!this.#derived.has(destination) && isExactly(found, route)) continue;
        missing.set(destination, route);
      }
      present.push(...found);
    }
    const refusals = installRoutes([...missing.values()], present, this.routes);

    for (const key of due.concat([...former.values()].flat().map(routeKey))) {
      this.routes.delete(key);
      this.staticsInEffect.delete(key);
    }
    for (const [key, route] of wanted) if (!refusals.has(key)) this.routes.set(key, route);
    for (const key of statics) if (!refusals.has(key)) this.staticsInEffect.add(key);
    for (const waiting of Object.values(this.#due)) {
      for (const destination of due) waiting.delete(destination);
    }
    return this.#note(refusals, slice);
  }

  /** Most news is the echo of our own changes, and to look again would double their cost. */
  #isAsLeft(destination: string): boolean {
    if (this.#refusals.has(destination)) return false;
    const [held, present] = [this.routes.get(destination), this.table.routesTo(destination)];
    return held ? isExactly(present, held) : present.length === 0;
  }

  *#next(limit: number): Generator<string> {
    for (const waiting of Object.values(this.#due)) {
      for (const destination of waiting) {
        if (limit-- <= 0) return;
        yield destination;
      }
    }
  }

  #review(destinations: Iterable<string>, waiting = this.#due.other): void {
    for (const destination of destinations) waiting.add(destination);
  }

  #note(
    refusals: ReadonlyMap<string, RouteRefusal>,
    reviewed: ReadonlySet<string>,
  ): Map<string, RouteRefusal> {
    const fresh = new Map([...refusals].filter(([key]) => !this.#refusals.has(key)));
    for (const [key, { destination }] of this.#refusals) {
      if (reviewed.has(destination)) this.#refusals.delete(key);
    }
    for (const [key, refusal] of refusals) this.#refusals.set(key, refusal);
    return fresh;
  }
}
