import { messageOf } from '../../yang/error.js';
import type { AdapterContext, Change, Changes } from '../index.js';
import { attachWorker } from '../runtime/engine/attach-worker.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { staticRouteFault } from './check.js';
import { Items } from './items.js';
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
import { NO_SITE, type Site } from './multihoming/spec.js';
import { siteOf } from './multihoming/translate.js';
import { type RoutingEvent, type RoutingProtocol, unpack } from './protocol.js';
import { staticChangesIn, staticRouteFinder, staticRouteOf } from './translate.js';

const FOLLOW_ROUTES = [...STATIC_ROUTES, RIB_ROUTE, SCOPED_ROUTE, SUBNET, FORWARDING] as const;

/** In the agent: gives the configuration to the router, and passes on what that tells. */
export class Routing {
  readonly router;
  readonly #items = new Items();

  constructor(private readonly context: AdapterContext<Model>) {
    this.router = attachWorker<RoutingProtocol>(context, 'routing', (event) => this.#hear(event));
  }

  get site(): Site {
    return this.#items.site;
  }

  async apply(changes: Changes<Model>): Promise<void> {
    const [items, wasEmpty] = [this.#items, this.#items.isEmpty];
    const changed = this.#setStatics(changes);
    const isOfSite = changes.of(MULTIHOMING).length > 0;
    if (isOfSite)
      items.setSite(changes.initial ? this.#storedSite(changes) : siteOf(changes.after));
    if (changed.size === 0 && !isOfSite && !changes.initial) return;
    if (wasEmpty && items.isEmpty && !hasLeftOvers()) return;

    await this.router.read('begin', undefined).catch(() => undefined);
    await this.router.update(items.takeChanges());
    const refusals = unpack(await this.router.call('settle', undefined));
    this.#routesChanged();
    for (const [key, { reason }] of changes.initial ? [] : refusals) {
      const change = changed.get(key);
      if (change?.after) throw change.refusal(`${reason}.`);
      if (isOfSite) throw new Error(`${reason}.`);
    }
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
      if (reason) this.context.log.warn({ route: prefix, reason }, 'a route is not installed');
      this.#items.setStatic(destination, config && !reason ? staticRouteOf(config) : undefined);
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

  #hear(event: RoutingEvent): void {
    if (event.kind === 'routes') {
      // A worker that has died is followed by one that tells unasked.
      void this.router.read('watch', undefined).catch(() => undefined);
      return this.#routesChanged();
    }
    const { name, state } = event;
    this.context.stateChanged(UPLINK);
    if (!state) return;
    this.context.log[state === 'up' ? 'info' : 'warn']({ name, state }, 'an uplink has changed');
    this.context.notify(UPLINK_CHANGED, { name, state });
  }

  #routesChanged(): void {
    for (const path of FOLLOW_ROUTES) this.context.stateChanged(path);
  }
}

const hasLeftOvers = () =>
  mainRoutes({ mark: OWNER_MARK.routing }).length > 0 ||
  listAddresses({ family: 'ipv6' }).some(({ mark }) => mark === OWNER_MARK.routing);
