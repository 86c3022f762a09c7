import type { Change } from '../../index.js';
import { claimRoute, reclaimRoute } from '../../system/linux/managed/claim-route.js';
import { findLink } from '../../system/linux/rtnetlink/links.js';
import { deleteRoute, listRoutes, type Route } from '../../system/linux/rtnetlink/routes.js';
import { OWNER_MARK, rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import type { Segment, Status } from './model.js';
import { whyNoVrf } from './service.js';

const mark = OWNER_MARK.bngSegment;
/** Behind a user's route to the same prefix, and beside anybody else's. */
const METRIC = 32;

const ourRouteTo = (destination: string): Route => ({ destination, metric: METRIC, mark });

/** The routes of the address segments. */
export class Segments {
  readonly #segments = new Map<string, Segment>();
  readonly #faults = new Map<string, string>();

  constructor(private readonly collisionOf: (prefix: string) => string | undefined) {}

  get isEmpty(): boolean {
    return this.#segments.size === 0;
  }

  apply(changes: readonly Change<Segment>[]): void {
    const vacated = new Set<string>();
    for (const { keys, after } of changes) {
      const name = String(keys[0]);
      const old = this.#segments.get(name);
      if (old && !whyNoVrf(old.vrf)) vacated.add(old.prefix);
      this.#faults.delete(name);
      if (after) this.#segments.set(name, after);
      else this.#segments.delete(name);
    }
    this.#write(
      changes.flatMap(({ after }) => after ?? []),
      vacated,
    );
  }

  /** Sets the routes that are missing or differ, and removes those of no segment. */
  readonly reconcile = (): void => {
    const found = new Map(
      listRoutes({ mark })
        .filter((route) => route.mark === mark)
        .map((route) => [route.destination, route]),
    );
    const unsettled = [...this.#segments.values()].filter((segment) => {
      const [wanted, present] = [this.#routeOf(segment), found.get(segment.prefix)];
      if (typeof wanted === 'string' || !present || !satisfies(present, wanted)) return true;
      this.#faults.delete(segment.name);
      return !found.delete(segment.prefix);
    });
    this.#write(unsettled, new Set(found.keys()));
  };

  *report(only?: string): Generator<Status & { name: string }> {
    for (const name of only === undefined ? this.#segments.keys() : [only]) {
      const reason = this.#faults.get(name);
      if (this.#segments.has(name))
        yield { name, status: reason ? 'not-forwarding' : 'forwarding', reason };
    }
  }

  #routeOf(segment: Segment): Route | string {
    return this.collisionOf(segment.prefix) ?? routeOf(segment);
  }

  /** A prefix that is `vacated` loses its route, unless one of the segments gives it another. */
  #write(segments: readonly Segment[], vacated: Set<string>): void {
    for (const segment of segments) {
      const route = this.#routeOf(segment);
      const fault = typeof route === 'string' ? route : refusalOf(route);
      if (fault) this.#faults.set(segment.name, fault);
      else this.#faults.delete(segment.name);
      if (!fault) vacated.delete(segment.prefix);
    }
    rtnetlink().executeAll([...vacated].map((prefix) => deleteRoute(ourRouteTo(prefix))));
  }
}

/** Or the reason why it can have none. */
function routeOf({ prefix, vrf, 'next-hop': gateway, interface: name }: Segment): Route | string {
  const link = name === undefined ? undefined : findLink(name)?.index;
  if (name !== undefined && link === undefined) return `There is no link ${name}.`;
  const type = (gateway ?? link) === undefined ? 'blackhole' : 'unicast';
  return whyNoVrf(vrf) ?? { ...ourRouteTo(prefix), type, gateway, link };
}

const satisfies = (found: Route, { type, gateway, link = found.link }: Route) =>
  found.type === type && found.gateway === gateway && found.link === link;

function refusalOf(route: Route): string | undefined {
  const [refusal] = rtnetlink().executeAll([claimRoute(route)]);
  const reason = refusal && reclaimRoute(route, refusal.error);
  return reason && `${reason}.`;
}
