import type { SubscriberConfig, UserPlaneConfig } from './model.js';
import { type Address, SegmentIndex } from './segments.js';

/** What decides where a subscriber can be served. */
export type Needs =
  | { readonly userPlane: string }
  | { readonly interface: string; readonly isPpp: boolean; readonly addresses: readonly Address[] };

export function needsOf(subscriber: SubscriberConfig): Needs {
  const { 'user-plane': userPlane, ipv4, ipv6 } = subscriber;
  if (userPlane !== undefined) return { userPlane };
  const addresses: Address[] = ipv4 ? [{ prefix: ipv4.address, vrf: ipv4.vrf }] : [];
  for (const prefix of [ipv6?.address, ipv6?.['delegated-prefix']]) {
    if (ipv6 && prefix !== undefined) addresses.push({ prefix, vrf: ipv6.vrf });
  }
  const isPpp = subscriber['access-type'] === 'pppoe';
  return { interface: subscriber.interface, isPpp, addresses };
}

/** User planes that serve a subscriber equally well, by name and in order. */
export interface Pool {
  readonly members: readonly string[];
  /** Why there are none. */
  readonly lack?: string;
}

const NO_SEGMENT: Pool = {
  members: [],
  lack: 'No user plane has address segments around all of its addresses.',
};
const NO_INTERFACE: Pool = {
  members: [],
  lack: 'No user plane with its segments has its interface, with BAS enabled for its access type.',
};

/** Finds the pool of a subscriber in one version of the user planes. Equal pools are one object. */
export class Candidates {
  readonly #names: readonly string[];
  readonly #segments = new SegmentIndex<string>();
  /** By user plane and interface: whether it takes only PPP. */
  readonly #basPorts = new Map<string, Map<string, boolean>>();
  readonly #pools = new Map<string, Pool>();

  constructor(userPlanes: readonly UserPlaneConfig[]) {
    this.#names = userPlanes.map(({ name }) => name);
    for (const { name, interface: ports = [], 'address-segment': segments = [] } of userPlanes) {
      for (const segment of segments) this.#segments.add(segment, name);
      const enabled = ports.filter((port) => port['bas-enable']);
      this.#basPorts.set(name, new Map(enabled.map((port) => [port.name, port['ppp-only']])));
    }
  }

  poolOf(needs: Needs): Pool {
    if ('userPlane' in needs) return this.#intern([needs.userPlane]);
    const [first = this.#names, ...others] = needs.addresses.map((at) =>
      this.#segments.ownersOf(at),
    );
    const covering = first.filter((name) => others.every((owners) => owners.includes(name)));
    if (covering.length === 0) return NO_SEGMENT;
    const members = covering.filter((name) => {
      const isPppOnly = this.#basPorts.get(name)?.get(needs.interface);
      return isPppOnly === false || (isPppOnly && needs.isPpp);
    });
    return members.length === 0 ? NO_INTERFACE : this.#intern(members);
  }

  #intern(members: readonly string[]): Pool {
    // XML has no NUL, so no name has one.
    const key = members.join('\0');
    let pool = this.#pools.get(key);
    if (!pool) this.#pools.set(key, (pool = { members }));
    return pool;
  }
}
