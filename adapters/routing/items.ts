import { mergeSpecs } from '../bfd/clients/merge-specs.js';
import type { SessionSpec } from '../bfd/spec.js';
import type { ItemChange } from '../runtime/engine/messages.js';
import { asLast } from '../runtime/engine/worker.js';
import { NO_SITE, type Site } from './multihoming/spec.js';
import { UPLINK_CLIENT } from './multihoming/uplinks.js';
import { COMPLETE, pack, type RoutingItem, SITE } from './protocol.js';
import { type RouteSpec, sessionKey, STATIC_CLIENT } from './spec.js';

/** Items are sent at a measured pace, so many routes share one. */
const BUNDLES = 256;
const BUNDLE = 'routes';

interface Session {
  readonly client: string;
  /** How many next hops ask for each spec, by its JSON. */
  readonly wishes: Map<string, { readonly spec: SessionSpec; count: number }>;
}

/** The configuration as the engine's items, and which of them it has not been given yet. */
export class Items {
  site: Site = NO_SITE;
  readonly #bundles = new Map<string, Map<string, RouteSpec>>();
  readonly #sessions = new Map<string, Session>();
  readonly #changed = new Set<string>();

  get isEmpty(): boolean {
    return this.#bundles.size === 0 && this.site.scopes.length === 0;
  }

  setStatic(destination: string, route: RouteSpec | undefined): void {
    const key = bundleOf(destination);
    const bundle = this.#bundles.get(key) ?? new Map<string, RouteSpec>();
    this.#wish(STATIC_CLIENT, bundle.get(destination)?.hops ?? [], -1);
    this.#wish(STATIC_CLIENT, route?.hops ?? [], +1);
    if (route) bundle.set(destination, route);
    else bundle.delete(destination);
    if (bundle.size > 0) this.#bundles.set(key, bundle);
    else this.#bundles.delete(key);
    this.#changed.add(key);
  }

  setSite(site: Site): void {
    this.#wish(UPLINK_CLIENT, this.site.uplinks, -1);
    this.#wish(UPLINK_CLIENT, site.uplinks, +1);
    this.site = site;
    this.#changed.add(SITE);
  }

  /** A session comes before the routes that follow it, and goes after them. */
  takeChanges(): ItemChange<RoutingItem>[] {
    const changes = Array.from(this.#changed, (key) => [key, this.#itemOf(key)] as const);
    this.#changed.clear();
    const rank = ([key, item]: (typeof changes)[number]) => {
      const isSession = key !== SITE && !key.startsWith(BUNDLE);
      return isSession ? (item ? -1 : 1) : 0;
    };
    return [
      ...changes.sort((a, b) => rank(a) - rank(b)),
      ...asLast<RoutingItem>(COMPLETE, this.isEmpty ? undefined : { kind: COMPLETE }),
    ];
  }

  #itemOf(key: string): RoutingItem | undefined {
    const { site } = this;
    if (key === SITE) return site.scopes.length > 0 ? { kind: 'site', site } : undefined;
    const [bundle, session] = [this.#bundles.get(key), this.#sessions.get(key)];
    if (bundle) return { kind: 'routes', routes: pack([...bundle.values()]) };
    if (!session) return undefined;
    const spec = Array.from(session.wishes.values(), ({ spec }) => spec).reduce(mergeSpecs);
    return { kind: 'session', client: session.client, spec };
  }

  #wish(client: string, users: readonly { readonly bfd?: SessionSpec }[], step: number): void {
    for (const { bfd: spec } of users) {
      if (!spec) continue;
      const [key, text] = [sessionKey(client, spec), JSON.stringify(spec)];
      const session: Session = this.#sessions.get(key) ?? { client, wishes: new Map() };
      const wish = session.wishes.get(text) ?? { spec, count: 0 };
      if ((wish.count += step) > 0) session.wishes.set(text, wish);
      else session.wishes.delete(text);
      if (session.wishes.size > 0) this.#sessions.set(key, session);
      else this.#sessions.delete(key);
      this.#changed.add(key);
    }
  }
}

function bundleOf(destination: string): string {
  let hash = 0;
  for (let at = 0; at < destination.length; at++) {
    hash = (hash * 31 + destination.charCodeAt(at)) % BUNDLES;
  }
  return `${BUNDLE} ${hash}`;
}
