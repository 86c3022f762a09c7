import { groupBy } from '../system/linux/group-by.js';
import { installRoutes, type RouteRefusal } from './kernel-routes.js';
import { MainTable, type TableListener } from './main-table.js';
import { Network } from './network.js';
import { type LiveRoute, routeKey, type RouteSpec } from './spec.js';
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

  readonly #statics = new StaticRoutes();
  #derived: ReadonlyMap<string, readonly LiveRoute[]> = new Map();
  readonly #due = new Set<string>();

  constructor(listener: TableListener) {
    this.table = new MainTable(listener);
  }

  get hasStatics(): boolean {
    return this.#statics.size > 0;
  }

  setStatic(destination: string, route: RouteSpec | undefined): void {
    this.#statics.delete(destination);
    if (route) this.#statics.add(route);
    this.#due.add(destination);
  }

  /** Takes in what has changed in the kernel, for the next `install`. */
  survey(): Network {
    const { destinations, concernsHops } = this.table.catchUp();
    const network = new Network(this.table);
    this.#review(destinations);
    if (concernsHops) {
      this.#review(this.#statics.resolveAgain(network));
      this.#review(Array.from(this.#refusals.values(), ({ destination }) => destination));
    }
    return network;
  }

  /** `derived` are all the routes that are not static. Returns the refusals that are new. */
  install(derived: readonly LiveRoute[], network: Network): Map<string, RouteRefusal> {
    const former = this.#derived;
    this.#derived = groupBy(derived, ({ destination }) => destination);
    this.#review([...former.keys(), ...this.#derived.keys()]);

    const due = [...this.#due];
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
    const fresh = this.#note(refusals);
    this.#due.clear();
    return fresh;
  }

  #review(destinations: Iterable<string>): void {
    for (const destination of destinations) this.#due.add(destination);
  }

  #note(refusals: ReadonlyMap<string, RouteRefusal>): Map<string, RouteRefusal> {
    const fresh = new Map([...refusals].filter(([key]) => !this.#refusals.has(key)));
    for (const [key, { destination }] of this.#refusals) {
      if (this.#due.has(destination)) this.#refusals.delete(key);
    }
    for (const [key, refusal] of refusals) this.#refusals.set(key, refusal);
    return fresh;
  }
}
