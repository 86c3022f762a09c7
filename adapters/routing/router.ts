import { BackgroundClock } from '../engine/background-clock.js';
import type { AdapterContext } from '../contract/adapter.js';
import type { Changes } from '../contract/changes.js';
import { Upkeep } from '../linux/managed/upkeep.js';
import type { Monitor } from '../linux/netlink/monitor.js';
import { OWNER_MARK } from '../linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../linux/rtnetlink/watch.js';
import { installRoutes, type RouteRefusal } from './kernel-routes.js';
import {
  FORWARDING,
  IPV4_ROUTE,
  IPV6_ROUTE,
  type Model,
  RIB_ROUTE,
  SCOPED_ROUTE,
  SUBNET,
  UPLINK,
  UPLINK_CHANGED,
} from './model.js';
import { Lans } from './multihoming/lans.js';
import { NO_SITE, routesOfSite, type Site, siteOf } from './multihoming/site.js';
import { SourceFilter } from './multihoming/source-filter.js';
import { uniqueLocalBarriers } from './multihoming/tables.js';
import { Uplinks } from './multihoming/uplinks.js';
import { mainRoutes, Network } from './network.js';
import { type LiveRoute, routeKey, type RouteSpec } from './route.js';
import { staticRoutesOf } from './static-routes.js';

const FOLLOW_ROUTES = [
  IPV4_ROUTE,
  IPV6_ROUTE,
  RIB_ROUTE,
  SCOPED_ROUTE,
  SUBNET,
  FORWARDING,
] as const;

/** Derives routes, filter and advertisements afresh from the configuration and the network. */
export class Router {
  readonly uplinks: Uplinks;
  readonly lans: Lans;
  readonly filter = new SourceFilter();
  site: Site = NO_SITE;
  /** What the kernel has taken, by `routeKey`. */
  installed: ReadonlyMap<string, LiveRoute> = new Map();
  /** The destinations of the static routes among them. */
  staticsInEffect: ReadonlySet<string> = new Set();

  readonly #upkeep: Upkeep;
  #statics: readonly RouteSpec[] = [];
  #refusals: ReadonlyMap<string, RouteRefusal> = new Map();
  #monitor?: Monitor;

  constructor(private readonly context: AdapterContext<Model>) {
    const clock = new BackgroundClock();
    this.#upkeep = new Upkeep(context);
    this.lans = new Lans(clock, (fields, message) => this.#upkeep.warn(fields, message));
    this.uplinks = new Uplinks(context, clock, {
      onLiveness: this.#schedule,
      onChange(name, state) {
        context.log[state === 'up' ? 'info' : 'warn']({ name, state }, 'an uplink has changed');
        context.notify(UPLINK_CHANGED, { name, state });
        context.stateChanged(UPLINK);
      },
    });
  }

  async apply({ after, initial }: Changes<Model>): Promise<void> {
    this.#statics = staticRoutesOf(after);
    this.site = siteOf(after);
    this.#watch();
    const leftOver = initial ? mainRoutes({ mark: OWNER_MARK.routing }) : [];
    await this.uplinks.configure(this.site.uplinks, leftOver);

    const known = this.#refusals;
    this.#converge();
    for (const [key, { reason, isLasting }] of this.#refusals) {
      if (isLasting && !initial && !known.has(key)) throw new Error(reason);
    }
  }

  /** Routes and addresses stay, so that a restart does not interrupt forwarding. */
  async stop(): Promise<void> {
    this.#monitor?.close();
    this.#upkeep.stop();
    this.lans.close();
    this.filter.close();
    await this.uplinks.close();
  }

  get #isIdle(): boolean {
    const { providers, routes } = this.site;
    return this.#statics.length + providers.length + routes.length === 0;
  }

  #watch(): void {
    if (this.#isIdle) {
      this.#monitor?.close();
      this.#monitor = undefined;
      return;
    }
    const on = this.#schedule;
    this.#monitor ??= watchNetwork({ onLink: on, onAddress: on, onRoute: on, onOverflow: on });
  }

  readonly #schedule = (): void => this.#upkeep.schedule(this.#converge);

  readonly #converge = (): void => {
    const network = new Network(mainRoutes(this.#isIdle ? { mark: OWNER_MARK.routing } : {}));
    const resolve = (routes: readonly RouteSpec[]) =>
      routes.flatMap((route) => network.resolve(route) ?? []);
    const statics = resolve(this.#statics);
    const derived = resolve(routesOfSite(this.site, this.uplinks.assess(network)));
    // A static route takes the place of a derived one to the same destination.
    const routes = new Map([...derived, ...statics].map((route) => [routeKey(route), route]));

    this.filter.update(this.site.uplinks, network);
    const barriers = uniqueLocalBarriers(this.site.scopes);
    this.#refusals = installRoutes([...routes.values(), ...barriers], network.routes);
    for (const [route, { reason }] of this.#refusals) {
      this.#upkeep.warn({ route, reason }, 'a route is not installed');
      routes.delete(route);
    }
    this.installed = routes;
    this.staticsInEffect = new Set(statics.map(routeKey).filter((key) => routes.has(key)));
    this.lans.update(this.site.subnets, [...routes.values()], network);
    for (const path of FOLLOW_ROUTES) this.context.stateChanged(path);
  };
}
