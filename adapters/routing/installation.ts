import { groupBy } from '../system/linux/group-by.js';
import { installRoutes, type RouteRefusal } from './kernel-routes.js';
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
    this.#review(destinations);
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
    const statics = due.flatMap((to) => this.#statics.liveRouteTo(to, network) ?? []);
    // A static route takes the place of a derived one to the same destination.
    const wanted = new Map([...derived, ...statics].map((route) => [routeKey(route), route]));
    const present = due.flatMap((destination) => this.table.routesTo(destination));
    const refusals = installRoutes([...wanted.values()], present, this.routes);

    for (const key of [...due, ...[...former.values()].flat().map(routeKey)]) {
      this.routes.delete(key);
      this.staticsInEffect.delete(key);
    }
    for (const [key, route] of wanted) if (!refusals.has(key)) this.routes.set(key, route);
    for (const key of statics.map(routeKey)) if (!refusals.has(key)) this.staticsInEffect.add(key);
    for (const waiting of Object.values(this.#due)) {
      for (const destination of due) waiting.delete(destination);
    }
    return this.#note(refusals, slice);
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
