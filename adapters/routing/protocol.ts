// What the adapter, its engine and the engine's worker say to each other.
import type { SessionSpec } from '../bfd/spec.js';
import type { Packed } from '../runtime/engine/packed.js';
import type { RouteRefusal } from './kernel-routes.js';
import type { UplinkState } from './model.js';
import type { Offer } from './multihoming/offer.js';
import type { Site } from './multihoming/spec.js';
import type { Verdict } from './paths.js';
import type { HopState, LiveRoute, RouteSpec } from './spec.js';

export { pack, unpack } from '../runtime/engine/packed.js';

/** The key of the last item. Before it, a route in the kernel may be one that is still to come. */
export const COMPLETE = 'complete';
export const SITE = 'site';

export type RoutingItem =
  | { readonly kind: 'routes'; readonly routes: Packed<RouteSpec[]> }
  | { readonly kind: 'site'; readonly site: Site }
  /** The engine runs it, and gives the worker a verdict under the same key. */
  | { readonly kind: 'session'; readonly client: string; readonly spec: SessionSpec }
  | { readonly kind: 'verdict'; readonly verdict: Verdict }
  | { readonly kind: typeof COMPLETE };

export type RoutingEvent =
  /** Without a state, the uplink is no longer configured. */
  | { readonly kind: 'uplink'; readonly name: string; readonly state?: UplinkState }
  /** Routes have changed. It is not sent again before `watch` or `settle`. */
  | { readonly kind: 'routes' };

export interface RoutingProtocol {
  readonly item: RoutingItem;
  readonly event: RoutingEvent;
  readonly calls: {
    /** A commit begins. */
    begin(none: undefined): void;
    /** Resolves when the kernel has the routes, with the refusals since `begin` by `routeKey`. */
    settle(none: undefined): Promise<Packed<[string, RouteRefusal][]>>;
    watch(none: undefined): void;
    /** Whether the place of one of these may be taken by another's route. */
    mayBeTaken(routes: Packed<Pick<RouteSpec, 'destination' | 'metric'>[]>): boolean;
    /** For each destination the states of its next hops, or null if it is not in effect. */
    statics(destinations: Packed<string[]>): Packed<(HopState[] | null)[]>;
    uplinks(none: undefined): ReadonlyMap<string, UplinkState>;
    /** Those of the `routeKey`s that the kernel has taken. */
    installed(keys: readonly string[]): string[];
    offers(none: undefined): { source: string; offer: Offer }[];
    forwarding(none: undefined): Packed<{ refused?: string; tables: [string, LiveRoute[]][] }>;
  };
}
