import { messageOf } from '../../yang/error.js';
import { BackgroundClock } from '../runtime/engine/background-clock.js';
import type { AdapterContext, Change, Changes } from '../index.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { staticRouteFault } from './check.js';
import { Installation } from './installation.js';
import type { RouteRefusal } from './kernel-routes.js';
import { mainRoutes } from './main-table.js';
import {
  FORWARDING,
  type Model,
  MULTIHOMING,
  RIB_ROUTE,
  SCOPED_ROUTE,
  STATIC_ROUTES,
  type StaticRouteConfig,
  SUBNET,
  UPLINK,
  UPLINK_CHANGED,
} from './model.js';
import { checkSite } from './multihoming/check.js';
import { Lans } from './multihoming/lans.js';
import { routesOfSite, scopedDestinations } from './multihoming/routes.js';
import { SourceFilter } from './multihoming/source-filter.js';
import { NO_SITE, type Site } from './multihoming/spec.js';
import { uniqueLocalBarriers } from './multihoming/tables.js';
import { siteOf } from './multihoming/translate.js';
import { Uplinks } from './multihoming/uplinks.js';
import { resolveRoute, routeKey } from './spec.js';
import { staticChangesIn, staticRouteFinder, staticRouteOf } from './translate.js';

const FOLLOW_ROUTES = [...STATIC_ROUTES, RIB_ROUTE, SCOPED_ROUTE, SUBNET, FORWARDING] as const;

/** Derives routes, filter and advertisements from the configuration and the network. */
export class Router {
  readonly installation: Installation;
  readonly uplinks: Uplinks;
  readonly lans: Lans;
  readonly filter = new SourceFilter();
  site: Site = NO_SITE;
  readonly #upkeep: Upkeep;

  constructor(private readonly context: AdapterContext<Model>) {
    const clock = new BackgroundClock();
    const upkeep = (this.#upkeep = new Upkeep(context));
    const converge = () => void this.#converge();
    const ribChanged = () => context.stateChanged(RIB_ROUTE);
    this.installation = new Installation({
      onNews: () => upkeep.schedule(converge),
      onRoute: () => upkeep.schedule(ribChanged),
    });
    this.lans = new Lans(clock, (fields, message) => upkeep.warn(fields, message));
    this.uplinks = new Uplinks(context, clock, {
      onLiveness: () => upkeep.schedule(converge),
      onChange(name, state) {
        context.log[state === 'up' ? 'info' : 'warn']({ name, state }, 'an uplink has changed');
        context.notify(UPLINK_CHANGED, { name, state });
        context.stateChanged(UPLINK);
      },
    });
  }

  async apply(changes: Changes<Model>): Promise<void> {
    const changed = this.#setStatics(changes);
    const isOfSite = changes.of(MULTIHOMING).length > 0;
    if (isOfSite) this.site = changes.initial ? this.#storedSite(changes) : siteOf(changes.after);
    this.#followTable();
    if (isOfSite) {
      const leftOver = changes.initial ? mainRoutes({ mark: OWNER_MARK.routing }) : [];
      await this.uplinks.configure(this.site.uplinks, leftOver);
    }

    for (const [key, { reason, isLasting }] of this.#converge()) {
      if (!isLasting || changes.initial) continue;
      const change = changed.get(key);
      if (change?.after) throw change.refusal(`${reason}.`);
      if (isOfSite) throw new Error(`${reason}.`);
    }
  }

  /** Routes and addresses stay, so that a restart does not interrupt forwarding. */
  async stop(): Promise<void> {
    this.installation.table.unfollow();
    this.#upkeep.stop();
    this.lans.close();
    this.filter.close();
    await this.uplinks.close();
  }

  /** Returns the changes, by destination. */
  #setStatics(changes: Changes<Model>): Map<string, Change<StaticRouteConfig>> {
    const [had, has] = [staticRouteFinder(changes.before), staticRouteFinder(changes.after)];
    const changed = new Map<string, Change<StaticRouteConfig>>();
    for (const change of staticChangesIn(changes)) {
      const prefix = String(change.keys.at(-1));
      const destination = canonicalPrefix(prefix);
      // What was stored while this adapter was off has never been checked, and can be there twice.
      const config = change.after ?? (had(prefix).length > 1 ? has(prefix)[0]?.value : undefined);
      const reason = config && staticRouteFault(config);
      if (reason) this.#upkeep.warn({ route: prefix, reason }, 'a route is not installed');
      const route = config && !reason ? staticRouteOf(config) : undefined;
      this.installation.setStatic(destination, route);
      changed.set(destination, change);
    }
    return changed;
  }

  /** A site that a commit would have refused does not keep the static routes from working. */
  #storedSite({ after }: Changes<Model>): Site {
    try {
      checkSite(after);
      return siteOf(after);
    } catch (thrown) {
      this.context.log.error({ reason: messageOf(thrown) }, 'the stored multihoming cannot run');
      return NO_SITE;
    }
  }

  #followTable(): void {
    const { table, hasStatics } = this.installation;
    if (hasStatics || this.site.scopes.length > 0) table.follow(scopedDestinations(this.site));
    else table.unfollow();
  }

  /** Returns the refusals that are new, by `routeKey`. */
  #converge(): Map<string, RouteRefusal> {
    const { installation, site } = this;
    const network = installation.survey();
    const derived = routesOfSite(site, this.uplinks.assess(network)).flatMap(
      (route) => resolveRoute(route, network.resolveHop) ?? [],
    );
    this.filter.update(site.uplinks, network);
    const barriers = uniqueLocalBarriers(site.scopes);
    const refusals = installation.install([...derived, ...barriers], network);
    for (const [route, { reason }] of refusals) {
      this.#upkeep.warn({ route, reason }, 'a route is not installed');
    }
    const installed = derived.filter((route) => installation.routes.has(routeKey(route)));
    this.lans.update(site.subnets, installed, network);
    for (const path of FOLLOW_ROUTES) this.context.stateChanged(path);
    return refusals;
  }
}
