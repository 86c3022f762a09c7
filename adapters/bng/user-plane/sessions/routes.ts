import type { NetlinkRequest } from '../../../system/linux/netlink/message.js';
import {
  deleteAddress,
  listAddresses,
  setAddress,
} from '../../../system/linux/rtnetlink/addresses.js';
import {
  deleteRoute,
  listRoutes,
  type Route,
  setRoute,
} from '../../../system/linux/rtnetlink/routes.js';
import { OWNER_MARK, rtnetlink } from '../../../system/linux/rtnetlink/rtnetlink.js';
import type { SessionSpec } from '../../service-interface/messages.js';
import type { AccessPort } from './access-ports.js';
import type { Datapath } from './datapath.js';
import { addressKey, GATEWAY_SERVICE } from './layout.js';

/** A segment's is for a routing daemon to announce. A PPPoE session has its own, for its MTU. */
const ROUTES = {
  segment: { mark: OWNER_MARK.bngSessionSegment, metric: 18 },
  session: { mark: OWNER_MARK.bngSession, metric: 17 },
};

type Kind = keyof typeof ROUTES | 'gateway';

/** Something that sessions need in the kernel, and may share. */
export interface Need {
  readonly kind: Kind;
  /** For a gateway, an address. */
  readonly prefix: string;
  readonly mtu?: number;
}

const keyOf = ({ kind, prefix }: Need) => `${kind} ${prefix}`;

export function needsOf(spec: SessionSpec | undefined, port: AccessPort | undefined): Need[] {
  if (!spec || !port?.spec.isActive || !port.link) return [];
  const { ipv4, ipv6, pppoe, segments } = spec;
  const needs = segments.map((prefix): Need => ({ kind: 'segment', prefix, mtu: port.link?.mtu }));
  if (ipv4) needs.push({ kind: 'gateway', prefix: ipv4.gateway });
  const own = pppoe ? [...(ipv4 ? [`${ipv4.address}/32`] : []), ...ipv6] : [];
  return needs.concat(own.map((prefix) => ({ kind: 'session', prefix, mtu: pppoe?.mtu })));
}

/** The routes and gateway addresses on the session link, each for as long as a session needs it. */
export class SessionRoutes {
  readonly #wanted = new Map<string, { need: Need; count: number; isThere: boolean }>();
  readonly #touched = new Set<string>();

  constructor(private readonly datapath: Datapath) {}

  get size(): number {
    return this.#wanted.size;
  }

  count(needs: readonly Need[], step: 1 | -1): void {
    for (const need of needs) {
      const key = keyOf(need);
      const entry = this.#wanted.get(key) ?? { need, count: 0, isThere: false };
      this.#wanted.set(key, entry);
      entry.count += step;
      if (step > 0 && need.mtu !== entry.need.mtu) Object.assign(entry, { need, isThere: false });
      if (entry.count === 0 || !entry.isThere) this.#touched.add(key);
    }
  }

  /** Tells the kernel what has changed. Returns how to find why a need was not met. */
  flush(): (need: Need) => string | undefined {
    const [gone, fresh] = [[], []] as [Need[], Need[]];
    for (const key of this.#touched) {
      const entry = this.#wanted.get(key);
      if (entry?.count === 0 && this.#wanted.delete(key)) gone.push(entry.need);
      else if (entry && !entry.isThere) fresh.push(Object.assign(entry, { isThere: true }).need);
    }
    this.#touched.clear();
    rtnetlink().executeAll(gone.map((need) => this.#remove(need)));
    const faults = new Map<string, string>();
    for (const { index, error } of rtnetlink().executeAll(fresh.map((need) => this.#add(need)))) {
      const key = keyOf(fresh[index] as Need);
      faults.set(key, `${error.message}.`);
      Object.assign(this.#wanted.get(key) ?? {}, { isThere: false });
    }
    return (need) => faults.get(keyOf(need));
  }

  /** Puts back what is missing from the kernel and, with `sweeps`, removes what nobody needs. */
  reconcile({ sweeps }: { sweeps: boolean }): void {
    const { link } = this.datapath;
    const routesOf = (kind: keyof typeof ROUTES) =>
      listRoutes({ mark: ROUTES[kind].mark })
        .filter((route) => route.link === link && route.mark === ROUTES[kind].mark)
        .map((route): Need => ({ kind, prefix: route.destination }));
    const gateways = listAddresses({ link, family: 'ipv4' }).map(({ ip }): Need => ({
      kind: 'gateway',
      prefix: ip,
    }));
    const found = new Map(
      [...routesOf('segment'), ...routesOf('session'), ...gateways].map((need) => [
        keyOf(need),
        need,
      ]),
    );
    for (const [key, entry] of this.#wanted) {
      if (found.delete(key)) continue;
      entry.isThere = false;
      this.#touched.add(key);
    }
    if (sweeps) rtnetlink().executeAll(Array.from(found.values(), (need) => this.#remove(need)));
    this.flush();
  }

  #add(need: Need): NetlinkRequest {
    if (need.kind === 'gateway') {
      this.datapath.maps.addresses.set(addressKey(need.prefix), GATEWAY_SERVICE);
      return setAddress(this.#addressOf(need));
    }
    return setRoute({ ...this.#routeOf(need.kind, need.prefix), mtu: need.mtu });
  }

  #remove(need: Need): NetlinkRequest {
    if (need.kind !== 'gateway') return deleteRoute(this.#routeOf(need.kind, need.prefix));
    const { addresses } = this.datapath.maps;
    const key = addressKey(need.prefix);
    if (addresses.get(key)?.equals(GATEWAY_SERVICE)) addresses.delete(key);
    return deleteAddress(this.#addressOf(need));
  }

  #routeOf(kind: keyof typeof ROUTES, destination: string): Route {
    return { destination, link: this.datapath.link, ...ROUTES[kind] };
  }

  #addressOf({ prefix: ip }: Need) {
    return { link: this.datapath.link, ip, prefixLength: 32, mark: OWNER_MARK.bngSession };
  }
}
