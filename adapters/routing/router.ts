import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../yang/error.js';
import { BackgroundClock } from '../runtime/engine/background-clock.js';
import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { Installation } from './installation.js';
import { isRivalOf, type RouteRefusal } from './kernel-routes.js';
import { Lans } from './multihoming/lans.js';
import { ANYWHERE } from '../system/linux/prefixes.js';
import { discardRoutes, routesOfOwnAddresses } from './multihoming/confinement.js';
import { MOST_HOST_ROUTES, routesAroundHostRoutes } from './multihoming/host-routes.js';
import { routesOfSite, scopedDestinations } from './multihoming/routes.js';
import { SourceFilter } from './multihoming/source-filter.js';
import { NO_SITE, type Site } from './multihoming/spec.js';
import { forwardingTables, uniqueLocalBarriers } from './multihoming/tables.js';
import { Uplinks } from './multihoming/uplinks.js';
import { Network } from './network.js';
import { Paths } from './paths.js';
import {
  COMPLETE,
  pack,
  type RoutingItem,
  type RoutingProtocol,
  SITE,
  unpack,
} from './protocol.js';
import { resolveRoute, routeKey, type RouteSpec } from './spec.js';

/** Between slices, a path that has failed gets its turn, and the kernel's events are read. */
const ROUTES_PER_SLICE = 500;
const RETRY_MS = 250;

export const startRouter = (context: EngineContext<RoutingProtocol>): Engine<RoutingProtocol> =>
  new Router(context);

/** In the worker: derives routes, filter and advertisements from the items and the network. */
class Router implements Engine<RoutingProtocol> {
  readonly #installation: Installation;
  readonly #paths: Paths;
  readonly #uplinks: Uplinks;
  readonly #lans: Lans;
  readonly #filter = new SourceFilter();
  readonly #upkeep: Upkeep;
  /** By the key of their item. */
  readonly #statics = new Map<string, readonly RouteSpec[]>();
  /** Since `begin`. */
  readonly #refusals = new Map<string, RouteRefusal>();
  #site: Site = NO_SITE;
  #isComplete = false;
  #isWatched = true;
  #isStopped = false;
  #converging?: Promise<void>;

  readonly calls: RoutingProtocol['calls'] = {
    begin: () => this.#refusals.clear(),
    settle: async () => {
      this.#isComplete = this.#isWatched = true;
      await this.#converge();
      return pack([...this.#refusals].filter(([key]) => !this.#installation.routes.has(key)));
    },
    watch: () => void (this.#isWatched = true),
    mayBeTaken: (routes) => {
      const { table } = this.#installation;
      return unpack(routes).some(
        (route) =>
          !table.knowsRivalsAt(route.metric) ||
          table.routesTo(route.destination).some((other) => isRivalOf(route, other)),
      );
    },
    statics: (destinations) => {
      const network = new Network(this.#installation.table);
      return pack(unpack(destinations).map((to) => this.#installation.hopStates(to, network)));
    },
    uplinks: () => this.#uplinks.states,
    installed: (keys) => keys.filter((key) => this.#installation.routes.has(key)),
    offers: () => this.#lans.offers(),
    forwarding: () => {
      const tables = forwardingTables([...this.#installation.routes.values()], this.#site.scopes);
      return pack({ refused: this.#filter.refused(), tables: [...tables] });
    },
  };

  constructor(private readonly context: EngineContext<RoutingProtocol>) {
    const clock = new BackgroundClock();
    const betweenCommits = async (work: () => Promise<void> | void) => work();
    const upkeep = (this.#upkeep = new Upkeep({ log: context.log, betweenCommits }));
    this.#paths = new Paths(clock, (session) => {
      this.#installation.reviewPath(session);
      this.#review();
    });
    const listener = {
      onNews: () => upkeep.schedule(this.#review),
      onRoute: () => upkeep.schedule(this.#tell),
    };
    this.#installation = new Installation(listener, this.#paths);
    this.#lans = new Lans(clock, (fields, message) => upkeep.warn(fields, message));
    this.#uplinks = new Uplinks(this.#paths, (name, state) =>
      context.emit({ kind: 'uplink', name, state }),
    );
  }

  set(key: string, item: RoutingItem): void {
    if (item.kind === 'routes') this.#setStatics(key, unpack(item.routes));
    else if (item.kind === 'site') this.#site = item.site;
    else if (item.kind === 'verdict') this.#paths.hear(key, item.verdict);
    this.#isComplete ||= item.kind === COMPLETE;
    this.#review();
  }

  delete(key: string): void {
    if (key === SITE) this.#site = NO_SITE;
    this.#setStatics(key, []);
    this.#paths.forget(key);
    this.#review();
  }

  /** Routes and addresses stay, so that a restart does not interrupt forwarding. */
  stop(): void {
    this.#isStopped = true;
    this.#installation.table.unfollow();
    this.#upkeep.stop();
    this.#lans.close();
    this.#filter.close();
  }

  #setStatics(key: string, routes: readonly RouteSpec[]): void {
    const former = new Map(this.#statics.get(key)?.map((route) => [route.destination, route]));
    for (const route of routes) {
      const isSame = isDeepStrictEqual(route, former.get(route.destination));
      if (!isSame) this.#installation.setStatic(route.destination, route);
      former.delete(route.destination);
    }
    for (const destination of former.keys()) this.#installation.setStatic(destination, undefined);
    if (routes.length > 0) this.#statics.set(key, routes);
    else this.#statics.delete(key);
  }

  readonly #review = (): void => {
    if (!this.#isComplete || this.#converging) return;
    this.#converge().catch((thrown: unknown) => {
      this.#upkeep.warn({ reason: messageOf(thrown) }, 'the routes cannot be brought up to date');
      setTimeout(this.#review, RETRY_MS);
    });
  };

  readonly #tell = (): void => {
    if (this.#isWatched) this.context.emit({ kind: 'routes' });
    this.#isWatched = false;
  };

  #converge(): Promise<void> {
    const inSlices = async () => {
      try {
        do {
          await nextTurn();
          if (this.#isStopped) return;
          this.#installSlice();
        } while (this.#installation.isBehind);
      } finally {
        this.#converging = undefined;
      }
    };
    return (this.#converging ??= inSlices());
  }

  #followExits(): void {
    const findLink = linkFinder();
    for (const { hop } of this.#site.uplinks) {
      const link = findLink(hop.interface);
      if (link) this.#installation.table.followExit(link.index);
    }
  }

  #destinationsOfHostRoutes(): string[] {
    const destinations: string[] = [];
    for (const destination of this.#installation.table.beyondExits) {
      if (destinations.length < MOST_HOST_ROUTES) {
        destinations.push(destination);
        continue;
      }
      const message =
        "further routes of the host's through a provider shut out the other providers";
      this.#upkeep.warn({ most: MOST_HOST_ROUTES }, message);
      break;
    }
    return destinations;
  }

  #installSlice(): void {
    const [installation, site] = [this.#installation, this.#site];
    // Others' default routes decide where ULAs go.
    installation.follow(
      site.scopes.length > 0 ? scopedDestinations(site).add(ANYWHERE) : undefined,
    );
    this.#followExits();
    const network = installation.survey();
    const ofHost = this.#destinationsOfHostRoutes();
    const working = this.#uplinks.assess(site.uplinks, network);
    const resolve = (route: RouteSpec) => resolveRoute(route, network.resolveHop) ?? [];
    const derived = [
      ...discardRoutes(site, network),
      ...routesOfSite(site, working),
      ...routesOfOwnAddresses(site, working, network),
    ].flatMap(resolve);
    const detours = routesAroundHostRoutes(site, derived, ofHost, network).flatMap(resolve);
    this.#filter.update(site.uplinks, network);
    const wanted = [...derived, ...detours, ...uniqueLocalBarriers(site.scopes)];
    for (const [route, refusal] of installation.install(wanted, network, ROUTES_PER_SLICE)) {
      this.#upkeep.warn({ route, reason: refusal.reason }, 'a route is not installed');
      if (refusal.isLasting) this.#refusals.set(route, refusal);
    }
    const installed = derived.filter((route) => installation.routes.has(routeKey(route)));
    this.#lans.update(site.subnets, installed, network);
    this.#upkeep.schedule(this.#tell);
  }
}
