import type { Model } from './model.generated.js';

export type { Model };

export const INSTANCE = '/ietf-routing:routing/control-plane-protocols/control-plane-protocol';
export const STATIC = `${INSTANCE}/static-routes` as const;

export const IPV4_ROUTE = `${STATIC}/ietf-ipv4-unicast-routing:ipv4/route` as const;
export const IPV6_ROUTE = `${STATIC}/ietf-ipv6-unicast-routing:ipv6/route` as const;
export const STATIC_ROUTES = [IPV4_ROUTE, IPV6_ROUTE] as const;
export const RIB = '/ietf-routing:routing/ribs/rib';
export const RIB_ROUTE = '/ietf-routing:routing/ribs/rib/routes/route';
export const ACTIVE_ROUTE = '/ietf-routing:routing/ribs/rib/active-route';

export const MULTIHOMING = '/yangway-multihoming:multihoming';
export const PROVIDER = '/yangway-multihoming:multihoming/provider';
export const UPLINK = '/yangway-multihoming:multihoming/uplink';
export const SCOPED_ROUTE = '/yangway-multihoming:multihoming/route';
export const LAN = '/yangway-multihoming:multihoming/lan';
export const SUBNET = '/yangway-multihoming:multihoming/lan/subnet';
export const FORWARDING = '/yangway-multihoming:multihoming/forwarding';
export const UPLINK_CHANGED = '/yangway-multihoming:uplink-state-changed';

export const RIBS = [
  { name: 'ipv4-master', 'address-family': 'ietf-ipv4-unicast-routing:ipv4-unicast' },
  { name: 'ipv6-master', 'address-family': 'ietf-ipv6-unicast-routing:ipv6-unicast' },
] as const;

export type StaticRouteConfig = Model['config'][typeof IPV4_ROUTE | typeof IPV6_ROUTE];
export type UplinkState = NonNullable<Model['state'][typeof UPLINK]['state']>;
