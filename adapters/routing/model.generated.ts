// Generated from YANG by `yangway types`. Edit the modules and not this file.

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol': ReceivedControlPlaneProtocol;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes': ReceivedStaticRoutes;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4': ReceivedIpv4;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route': ReceivedIpv4Route;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop': ReceivedIpv4RouteNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/yangway-rib:bfd': ReceivedIpv4RouteNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/next-hop-list': ReceivedIpv4RouteNextHopNextHopList;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/next-hop-list/next-hop': ReceivedIpv4RouteNextHopNextHopListNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/next-hop-list/next-hop/yangway-rib:bfd': ReceivedIpv4RouteNextHopNextHopListNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6': ReceivedIpv6;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route': ReceivedIpv6Route;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop': ReceivedIpv6RouteNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/yangway-rib:bfd': ReceivedIpv6RouteNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/next-hop-list': ReceivedIpv6RouteNextHopNextHopList;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/next-hop-list/next-hop': ReceivedIpv6RouteNextHopNextHopListNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/next-hop-list/next-hop/yangway-rib:bfd': ReceivedIpv6RouteNextHopNextHopListNextHopBfd;
    '/ietf-routing:routing/ribs/rib': ReceivedRib;
    '/yangway-multihoming:multihoming': ReceivedMultihoming;
    '/yangway-multihoming:multihoming/provider': ReceivedProvider;
    '/yangway-multihoming:multihoming/uplink': ReceivedUplink;
    '/yangway-multihoming:multihoming/uplink/bfd': ReceivedUplinkBfd;
    '/yangway-multihoming:multihoming/route': ReceivedMultihomingRoute;
    '/yangway-multihoming:multihoming/lan': ReceivedLan;
    '/yangway-multihoming:multihoming/lan/subnet': ReceivedSubnet;
  };
  state: {
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol': ReportedControlPlaneProtocol;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes': ReportedStaticRoutes;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4': ReportedIpv4;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route': ReportedIpv4Route;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop': ReportedIpv4RouteNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/yangway-rib:bfd': ReportedIpv4RouteNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/next-hop-list': ReportedIpv4RouteNextHopNextHopList;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/next-hop-list/next-hop': ReportedIpv4RouteNextHopNextHopListNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/next-hop/next-hop-list/next-hop/yangway-rib:bfd': ReportedIpv4RouteNextHopNextHopListNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv4-unicast-routing:ipv4/route/yangway-rib:overridden-by': ReportedIpv4RouteOverriddenBy;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6': ReportedIpv6;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route': ReportedIpv6Route;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop': ReportedIpv6RouteNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/yangway-rib:bfd': ReportedIpv6RouteNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/next-hop-list': ReportedIpv6RouteNextHopNextHopList;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/next-hop-list/next-hop': ReportedIpv6RouteNextHopNextHopListNextHop;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/next-hop/next-hop-list/next-hop/yangway-rib:bfd': ReportedIpv6RouteNextHopNextHopListNextHopBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/static-routes/ietf-ipv6-unicast-routing:ipv6/route/yangway-rib:overridden-by': ReportedIpv6RouteOverriddenBy;
    '/ietf-routing:routing/ribs/rib': ReportedRib;
    '/ietf-routing:routing/ribs/rib/routes': ReportedRoutes;
    '/ietf-routing:routing/ribs/rib/routes/route': ReportedRoutesRoute;
    '/ietf-routing:routing/ribs/rib/routes/route/next-hop': ReportedRoutesRouteNextHop;
    '/ietf-routing:routing/ribs/rib/routes/route/next-hop/next-hop-list': ReportedRoutesRouteNextHopNextHopList;
    '/ietf-routing:routing/ribs/rib/routes/route/next-hop/next-hop-list/next-hop': ReportedRoutesRouteNextHopNextHopListNextHop;
    '/yangway-multihoming:multihoming': ReportedMultihoming;
    '/yangway-multihoming:multihoming/provider': ReportedProvider;
    '/yangway-multihoming:multihoming/uplink': ReportedUplink;
    '/yangway-multihoming:multihoming/uplink/bfd': ReportedUplinkBfd;
    '/yangway-multihoming:multihoming/route': ReportedMultihomingRoute;
    '/yangway-multihoming:multihoming/lan': ReportedLan;
    '/yangway-multihoming:multihoming/lan/subnet': ReportedSubnet;
    '/yangway-multihoming:multihoming/lan/subnet/advertised': ReportedAdvertised;
    '/yangway-multihoming:multihoming/forwarding': ReportedForwarding;
    '/yangway-multihoming:multihoming/forwarding/table': ReportedTable;
    '/yangway-multihoming:multihoming/forwarding/table/route': ReportedTableRoute;
    '/yangway-multihoming:multihoming/forwarding/table/route/next-hop': ReportedTableRouteNextHop;
  };
  operations: {
    '/ietf-routing:routing/ribs/rib/active-route': {
      input: ReceivedActiveRouteInput;
      output: ActiveRouteOutput;
    };
  };
  notifications: {
    '/yangway-multihoming:uplink-state-changed': UplinkStateChanged;
  };
}

export type ControlPlaneProtocolIdentity =
  | 'ietf-routing:routing-protocol'
  | 'ietf-bfd-types:bfdv1'
  | 'ietf-routing:direct'
  | 'ietf-routing:static'
  | 'yangway-rib:external';

export type ReceivedIpv4RouteNextHopBfd = {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
} & (
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 1000000 */
      readonly 'required-min-rx-interval': number;
      'min-interval'?: never;
    }
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'min-interval': number;
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
    }
);

export type ReceivedIpv4RouteNextHopNextHopListNextHopBfd = {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
} & (
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 1000000 */
      readonly 'required-min-rx-interval': number;
      'min-interval'?: never;
    }
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'min-interval': number;
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
    }
);

export interface ReceivedIpv4RouteNextHopNextHopListNextHop {
  /** Only a name; it gives no order. */
  readonly index: string;
  /** interface-ref */
  readonly 'outgoing-interface'?: string;
  /** ipv4-address */
  readonly 'next-hop-address'?: string;
  /** The usable next hops with the lowest value share the load. The others stand by. (uint32; default 1) */
  readonly 'yangway-rib:preference': number;
  /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
  readonly 'yangway-rib:on-link': boolean;
  readonly 'yangway-rib:bfd'?: ReceivedIpv4RouteNextHopNextHopListNextHopBfd;
}

export interface ReceivedIpv4RouteNextHopNextHopList {
  readonly 'next-hop'?: readonly ReceivedIpv4RouteNextHopNextHopListNextHop[];
}

export type ReceivedIpv4RouteNextHop =
  | {
      /** interface-ref */
      readonly 'outgoing-interface'?: string;
      /** ipv4-address */
      readonly 'next-hop-address'?: string;
      /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
      readonly 'yangway-rib:on-link': boolean;
      readonly 'yangway-rib:bfd'?: ReceivedIpv4RouteNextHopBfd;
      'special-next-hop'?: never;
      'next-hop-list'?: never;
    }
  | {
      readonly 'special-next-hop': 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
      'outgoing-interface'?: never;
      'next-hop-address'?: never;
      'yangway-rib:on-link'?: never;
      'yangway-rib:bfd'?: never;
      'next-hop-list'?: never;
    }
  | {
      readonly 'next-hop-list': ReceivedIpv4RouteNextHopNextHopList;
      'outgoing-interface'?: never;
      'next-hop-address'?: never;
      'yangway-rib:on-link'?: never;
      'yangway-rib:bfd'?: never;
      'special-next-hop'?: never;
    };

export interface ReceivedIpv4Route {
  /** ipv4-prefix */
  readonly 'destination-prefix': string;
  readonly description?: string;
  readonly 'next-hop': ReceivedIpv4RouteNextHop;
  /** Its metric in the kernel. Of all routes to a destination, whoever made them, the lowest wins. (uint32; default 512) */
  readonly 'yangway-rib:metric': number;
}

export interface ReceivedIpv4 {
  readonly route?: readonly ReceivedIpv4Route[];
}

export type ReceivedIpv6RouteNextHopBfd = {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
} & (
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 1000000 */
      readonly 'required-min-rx-interval': number;
      'min-interval'?: never;
    }
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'min-interval': number;
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
    }
);

export type ReceivedIpv6RouteNextHopNextHopListNextHopBfd = {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
} & (
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 1000000 */
      readonly 'required-min-rx-interval': number;
      'min-interval'?: never;
    }
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'min-interval': number;
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
    }
);

export interface ReceivedIpv6RouteNextHopNextHopListNextHop {
  /** Only a name; it gives no order. */
  readonly index: string;
  /** interface-ref */
  readonly 'outgoing-interface'?: string;
  /** ipv6-address */
  readonly 'next-hop-address'?: string;
  /** The usable next hops with the lowest value share the load. The others stand by. (uint32; default 1) */
  readonly 'yangway-rib:preference': number;
  /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
  readonly 'yangway-rib:on-link': boolean;
  readonly 'yangway-rib:bfd'?: ReceivedIpv6RouteNextHopNextHopListNextHopBfd;
}

export interface ReceivedIpv6RouteNextHopNextHopList {
  readonly 'next-hop'?: readonly ReceivedIpv6RouteNextHopNextHopListNextHop[];
}

export type ReceivedIpv6RouteNextHop =
  | {
      /** interface-ref */
      readonly 'outgoing-interface'?: string;
      /** ipv6-address */
      readonly 'next-hop-address'?: string;
      /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
      readonly 'yangway-rib:on-link': boolean;
      readonly 'yangway-rib:bfd'?: ReceivedIpv6RouteNextHopBfd;
      'special-next-hop'?: never;
      'next-hop-list'?: never;
    }
  | {
      readonly 'special-next-hop': 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
      'outgoing-interface'?: never;
      'next-hop-address'?: never;
      'yangway-rib:on-link'?: never;
      'yangway-rib:bfd'?: never;
      'next-hop-list'?: never;
    }
  | {
      readonly 'next-hop-list': ReceivedIpv6RouteNextHopNextHopList;
      'outgoing-interface'?: never;
      'next-hop-address'?: never;
      'yangway-rib:on-link'?: never;
      'yangway-rib:bfd'?: never;
      'special-next-hop'?: never;
    };

export interface ReceivedIpv6Route {
  /** ipv6-prefix */
  readonly 'destination-prefix': string;
  readonly description?: string;
  readonly 'next-hop': ReceivedIpv6RouteNextHop;
  /** Its metric in the kernel. Of all routes to a destination, whoever made them, the lowest wins. (uint32; default 512) */
  readonly 'yangway-rib:metric': number;
}

export interface ReceivedIpv6 {
  readonly route?: readonly ReceivedIpv6Route[];
}

export interface ReceivedStaticRoutes {
  readonly 'ietf-ipv4-unicast-routing:ipv4': ReceivedIpv4;
  readonly 'ietf-ipv6-unicast-routing:ipv6': ReceivedIpv6;
}

export interface ReceivedControlPlaneProtocol {
  /** identityref */
  readonly type: ControlPlaneProtocolIdentity;
  readonly name: string;
  readonly description?: string;
  readonly 'static-routes'?: ReceivedStaticRoutes;
}

export type AddressFamilyIdentity =
  | 'ietf-routing:ipv4'
  | 'ietf-routing:ipv6'
  | 'ietf-ipv4-unicast-routing:ipv4-unicast'
  | 'ietf-ipv6-unicast-routing:ipv6-unicast';

export interface ReceivedRib {
  readonly name: string;
  /** identityref */
  readonly 'address-family': AddressFamilyIdentity;
  readonly description?: string;
}

/** A source of addresses. With a prefix in fc00::/7, it is the site's own ULAs. */
export interface ReceivedProvider {
  readonly name: string;
  /** All that the site has of it. (ipv6-prefix) */
  readonly prefix: string;
  /** Of its router and routes, for hosts (RFC 4191); and for unscoped routes. (default medium) */
  readonly preference: 'high' | 'medium' | 'low';
  /** If false, hosts are offered only its more specific destinations. (default true) */
  readonly 'default-router': boolean;
  /** ipv6-address-no-zone */
  readonly 'dns-server'?: readonly string[];
  /** domain-name */
  readonly 'dns-search'?: readonly string[];
}

export type ReceivedUplinkBfd = {
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
} & (
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 1000000 */
      readonly 'required-min-rx-interval': number;
      'min-interval'?: never;
    }
  | {
      /** uint32, in microseconds; default 1000000 */
      readonly 'min-interval': number;
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
    }
);

/** While it is up, it gives each destination a scoped and an unscoped route. */
export interface ReceivedUplink {
  readonly name: string;
  /** provider-ref */
  readonly provider: string;
  /** interface-ref */
  readonly interface: string;
  /** ipv6-address-no-zone */
  readonly 'next-hop-address': string;
  /** ipv6-prefix; default ::/0 */
  readonly destination: readonly string[];
  readonly bfd?: ReceivedUplinkBfd;
}

/** A source-scoped route, such as one towards another router's uplink. */
export interface ReceivedMultihomingRoute {
  /** ipv6-prefix */
  readonly 'source-prefix': string;
  /** ipv6-prefix */
  readonly 'destination-prefix': string;
  /** interface-ref */
  readonly 'outgoing-interface'?: string;
  /** ipv6-address-no-zone */
  readonly 'next-hop-address'?: string;
}

export interface ReceivedSubnet {
  /** provider-ref */
  readonly provider: string;
  /** A /64 of the provider's. (ipv6-prefix) */
  readonly prefix: string;
}

/** A link with hosts, which hear one router for each subnet. */
export interface ReceivedLan {
  /** interface-ref */
  readonly interface: string;
  /** Between advertisements. Routers, routes and DNS options last three times this. (uint16, in seconds; default 600) */
  readonly 'max-interval': number;
  /** uint32, in seconds; default 2592000 */
  readonly 'valid-lifetime': number;
  /** uint32, in seconds; default 604800 */
  readonly 'preferred-lifetime': number;
  readonly subnet?: readonly ReceivedSubnet[];
}

export interface ReceivedMultihoming {
  /** A source of addresses. With a prefix in fc00::/7, it is the site's own ULAs. */
  readonly provider?: readonly ReceivedProvider[];
  /** While it is up, it gives each destination a scoped and an unscoped route. */
  readonly uplink?: readonly ReceivedUplink[];
  /** A source-scoped route, such as one towards another router's uplink. */
  readonly route?: readonly ReceivedMultihomingRoute[];
  /** A link with hosts, which hear one router for each subnet. */
  readonly lan?: readonly ReceivedLan[];
}

export interface ReportedIpv4RouteNextHopBfd {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

export interface ReportedIpv4RouteNextHopNextHopListNextHopBfd {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

export interface ReportedIpv4RouteNextHopNextHopListNextHop {
  /** Only a name; it gives no order. */
  index: string;
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv4-address */
  'next-hop-address'?: string;
  /** The usable next hops with the lowest value share the load. The others stand by. (uint32; default 1) */
  'yangway-rib:preference'?: number;
  /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
  'yangway-rib:on-link'?: boolean;
  'yangway-rib:bfd'?: ReportedIpv4RouteNextHopNextHopListNextHopBfd;
  'yangway-rib:state'?: 'active' | 'standby' | 'unreachable' | 'bfd-down';
}

export interface ReportedIpv4RouteNextHopNextHopList {
  'next-hop'?: ReportedIpv4RouteNextHopNextHopListNextHop[];
}

export interface ReportedIpv4RouteNextHop {
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv4-address */
  'next-hop-address'?: string;
  /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
  'yangway-rib:on-link'?: boolean;
  'yangway-rib:bfd'?: ReportedIpv4RouteNextHopBfd;
  'yangway-rib:state'?: 'active' | 'standby' | 'unreachable' | 'bfd-down';
  'special-next-hop'?: 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
  'next-hop-list'?: ReportedIpv4RouteNextHopNextHopList;
}

export type RoutingProtocolIdentity =
  'ietf-routing:direct' | 'ietf-routing:static' | 'yangway-rib:external';

/** The route that wins. Of several next hops, the first is shown. */
export interface ReportedIpv4RouteOverriddenBy {
  /** identityref */
  'source-protocol'?: RoutingProtocolIdentity | 'external';
  /** uint32 */
  metric?: number;
  'outgoing-interface'?: string;
  /** ip-address-no-zone */
  'next-hop-address'?: string;
}

export interface ReportedIpv4Route {
  /** ipv4-prefix */
  'destination-prefix': string;
  description?: string;
  'next-hop'?: ReportedIpv4RouteNextHop;
  /** Its metric in the kernel. Of all routes to a destination, whoever made them, the lowest wins. (uint32; default 512) */
  'yangway-rib:metric'?: number;
  /** False while the host has a route of its own that wins. */
  'yangway-rib:active'?: boolean;
  /** The route that wins. Of several next hops, the first is shown. */
  'yangway-rib:overridden-by'?: ReportedIpv4RouteOverriddenBy;
}

export interface ReportedIpv4 {
  route?: ReportedIpv4Route[];
}

export interface ReportedIpv6RouteNextHopBfd {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

export interface ReportedIpv6RouteNextHopNextHopListNextHopBfd {
  /** Chosen by the system if absent. (ip-address-no-zone) */
  'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

export interface ReportedIpv6RouteNextHopNextHopListNextHop {
  /** Only a name; it gives no order. */
  index: string;
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv6-address */
  'next-hop-address'?: string;
  /** The usable next hops with the lowest value share the load. The others stand by. (uint32; default 1) */
  'yangway-rib:preference'?: number;
  /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
  'yangway-rib:on-link'?: boolean;
  'yangway-rib:bfd'?: ReportedIpv6RouteNextHopNextHopListNextHopBfd;
  'yangway-rib:state'?: 'active' | 'standby' | 'unreachable' | 'bfd-down';
}

export interface ReportedIpv6RouteNextHopNextHopList {
  'next-hop'?: ReportedIpv6RouteNextHopNextHopListNextHop[];
}

export interface ReportedIpv6RouteNextHop {
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv6-address */
  'next-hop-address'?: string;
  /** The address is on the outgoing-interface, though it is in none of its subnets. (default false) */
  'yangway-rib:on-link'?: boolean;
  'yangway-rib:bfd'?: ReportedIpv6RouteNextHopBfd;
  'yangway-rib:state'?: 'active' | 'standby' | 'unreachable' | 'bfd-down';
  'special-next-hop'?: 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
  'next-hop-list'?: ReportedIpv6RouteNextHopNextHopList;
}

/** The route that wins. Of several next hops, the first is shown. */
export interface ReportedIpv6RouteOverriddenBy {
  /** identityref */
  'source-protocol'?: RoutingProtocolIdentity | 'external';
  /** uint32 */
  metric?: number;
  'outgoing-interface'?: string;
  /** ip-address-no-zone */
  'next-hop-address'?: string;
}

export interface ReportedIpv6Route {
  /** ipv6-prefix */
  'destination-prefix': string;
  description?: string;
  'next-hop'?: ReportedIpv6RouteNextHop;
  /** Its metric in the kernel. Of all routes to a destination, whoever made them, the lowest wins. (uint32; default 512) */
  'yangway-rib:metric'?: number;
  /** False while the host has a route of its own that wins. */
  'yangway-rib:active'?: boolean;
  /** The route that wins. Of several next hops, the first is shown. */
  'yangway-rib:overridden-by'?: ReportedIpv6RouteOverriddenBy;
}

export interface ReportedIpv6 {
  route?: ReportedIpv6Route[];
}

export interface ReportedStaticRoutes {
  'ietf-ipv4-unicast-routing:ipv4'?: ReportedIpv4;
  'ietf-ipv6-unicast-routing:ipv6'?: ReportedIpv6;
}

export interface ReportedControlPlaneProtocol {
  /** identityref */
  type: ControlPlaneProtocolIdentity | 'routing-protocol' | 'direct' | 'static';
  name: string;
  description?: string;
  'static-routes'?: ReportedStaticRoutes;
}

export interface ReportedRoutesRouteNextHopNextHopListNextHop {
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv4-address */
  'ietf-ipv4-unicast-routing:address'?: string;
  /** ipv6-address */
  'ietf-ipv6-unicast-routing:address'?: string;
}

export interface ReportedRoutesRouteNextHopNextHopList {
  'next-hop'?: ReportedRoutesRouteNextHopNextHopListNextHop[];
}

export interface ReportedRoutesRouteNextHop {
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv4-address */
  'ietf-ipv4-unicast-routing:next-hop-address'?: string;
  /** ipv6-address */
  'ietf-ipv6-unicast-routing:next-hop-address'?: string;
  'special-next-hop'?: 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
  'next-hop-list'?: ReportedRoutesRouteNextHopNextHopList;
}

export interface ReportedRoutesRoute {
  /** route-preference */
  'route-preference'?: number;
  'next-hop'?: ReportedRoutesRouteNextHop;
  /** identityref */
  'source-protocol'?: RoutingProtocolIdentity | 'direct' | 'static';
  /** It is the best route to its destination. (empty) */
  active?: [null];
  /** ipv4-prefix */
  'ietf-ipv4-unicast-routing:destination-prefix'?: string;
  /** ipv6-prefix */
  'ietf-ipv6-unicast-routing:destination-prefix'?: string;
  /** It serves only packets from here. (ipv6-prefix) */
  'yangway-rib:source-prefix'?: string;
}

export interface ReportedRoutes {
  route?: ReportedRoutesRoute[];
}

export interface ReportedRib {
  name: string;
  /** identityref */
  'address-family'?: AddressFamilyIdentity | 'ipv4' | 'ipv6';
  routes?: ReportedRoutes;
  description?: string;
}

/** A source of addresses. With a prefix in fc00::/7, it is the site's own ULAs. */
export interface ReportedProvider {
  name: string;
  /** All that the site has of it. (ipv6-prefix) */
  prefix?: string;
  /** Of its router and routes, for hosts (RFC 4191); and for unscoped routes. (default medium) */
  preference?: 'high' | 'medium' | 'low';
  /** If false, hosts are offered only its more specific destinations. (default true) */
  'default-router'?: boolean;
  /** ipv6-address-no-zone */
  'dns-server'?: string[];
  /** domain-name */
  'dns-search'?: string[];
}

export interface ReportedUplinkBfd {
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

export type UplinkState = 'up' | 'link-down' | 'next-hop-unreachable' | 'bfd-down';

/** While it is up, it gives each destination a scoped and an unscoped route. */
export interface ReportedUplink {
  name: string;
  /** provider-ref */
  provider?: string;
  /** interface-ref */
  interface?: string;
  /** ipv6-address-no-zone */
  'next-hop-address'?: string;
  /** ipv6-prefix; default ::/0 */
  destination?: string[];
  bfd?: ReportedUplinkBfd;
  /** uplink-state */
  state?: UplinkState;
}

/** A source-scoped route, such as one towards another router's uplink. */
export interface ReportedMultihomingRoute {
  /** ipv6-prefix */
  'source-prefix': string;
  /** ipv6-prefix */
  'destination-prefix': string;
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv6-address-no-zone */
  'next-hop-address'?: string;
}

export interface ReportedAdvertised {
  /** Link-local. (ipv6-address-no-zone) */
  'router-address'?: string;
  'default-router'?: boolean;
  deprecated?: boolean;
  /** ipv6-prefix */
  route?: string[];
}

export interface ReportedSubnet {
  /** provider-ref */
  provider: string;
  /** A /64 of the provider's. (ipv6-prefix) */
  prefix?: string;
  advertised?: ReportedAdvertised;
}

/** A link with hosts, which hear one router for each subnet. */
export interface ReportedLan {
  /** interface-ref */
  interface: string;
  /** Between advertisements. Routers, routes and DNS options last three times this. (uint16, in seconds; default 600) */
  'max-interval'?: number;
  /** uint32, in seconds; default 2592000 */
  'valid-lifetime'?: number;
  /** uint32, in seconds; default 604800 */
  'preferred-lifetime'?: number;
  subnet?: ReportedSubnet[];
}

export interface ReportedTableRouteNextHop {
  'outgoing-interface'?: string;
  /** ipv6-address-no-zone */
  'next-hop-address'?: string;
}

export interface ReportedTableRoute {
  /** ipv6-prefix */
  'destination-prefix': string;
  /** A less specific table. (ipv6-prefix) */
  'inherited-from'?: string;
  'special-next-hop'?: 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
  'next-hop'?: ReportedTableRouteNextHop[];
}

/** A packet takes the table with the longest match for its source (section 3). */
export interface ReportedTable {
  /** ::/0 for the unscoped table. (ipv6-prefix) */
  'source-prefix': string;
  route?: ReportedTableRoute[];
}

export interface ReportedForwarding {
  /** Refused at an uplink, with ICMPv6 code 5. (zero-based-counter64; default 0) */
  'wrong-source-packets'?: string;
  /** A packet takes the table with the longest match for its source (section 3). */
  table?: ReportedTable[];
}

export interface ReportedMultihoming {
  /** A source of addresses. With a prefix in fc00::/7, it is the site's own ULAs. */
  provider?: ReportedProvider[];
  /** While it is up, it gives each destination a scoped and an unscoped route. */
  uplink?: ReportedUplink[];
  /** A source-scoped route, such as one towards another router's uplink. */
  route?: ReportedMultihomingRoute[];
  /** A link with hosts, which hear one router for each subnet. */
  lan?: ReportedLan[];
  forwarding?: ReportedForwarding;
}

export interface ReceivedActiveRouteInput {
  /** ipv4-address */
  readonly 'ietf-ipv4-unicast-routing:destination-address'?: string;
  /** ipv6-address */
  readonly 'ietf-ipv6-unicast-routing:destination-address'?: string;
  /** Without it, source-scoped routes are passed over. (ipv6-address-no-zone) */
  readonly 'yangway-rib:source-address'?: string;
}

export interface ActiveRouteOutputRouteNextHopNextHopListNextHop {
  /** interface-ref */
  'outgoing-interface'?: string;
  /** ipv4-address */
  'ietf-ipv4-unicast-routing:next-hop-address'?: string;
  /** ipv6-address */
  'ietf-ipv6-unicast-routing:next-hop-address'?: string;
}

export interface ActiveRouteOutputRouteNextHopNextHopList {
  'next-hop'?: ActiveRouteOutputRouteNextHopNextHopListNextHop[];
}

export type ActiveRouteOutputRouteNextHop =
  | {
      /** interface-ref */
      'outgoing-interface'?: string;
      /** ipv4-address */
      'ietf-ipv4-unicast-routing:next-hop-address'?: string;
      /** ipv6-address */
      'ietf-ipv6-unicast-routing:next-hop-address'?: string;
      'special-next-hop'?: never;
      'next-hop-list'?: never;
    }
  | {
      'special-next-hop': 'blackhole' | 'unreachable' | 'prohibit' | 'receive';
      'outgoing-interface'?: never;
      'ietf-ipv4-unicast-routing:next-hop-address'?: never;
      'ietf-ipv6-unicast-routing:next-hop-address'?: never;
      'next-hop-list'?: never;
    }
  | {
      'next-hop-list': ActiveRouteOutputRouteNextHopNextHopList;
      'outgoing-interface'?: never;
      'ietf-ipv4-unicast-routing:next-hop-address'?: never;
      'ietf-ipv6-unicast-routing:next-hop-address'?: never;
      'special-next-hop'?: never;
    };

export interface ActiveRouteOutputRoute {
  'next-hop': ActiveRouteOutputRouteNextHop;
  /** identityref */
  'source-protocol': RoutingProtocolIdentity | 'direct' | 'static';
  /** It is the best route to its destination. (empty) */
  active?: [null];
  /** ipv4-prefix */
  'ietf-ipv4-unicast-routing:destination-prefix'?: string;
  /** ipv6-prefix */
  'ietf-ipv6-unicast-routing:destination-prefix'?: string;
  /** It serves only packets from here. (ipv6-prefix) */
  'yangway-rib:source-prefix'?: string;
}

export interface ActiveRouteOutput {
  route: ActiveRouteOutputRoute;
}

export interface UplinkStateChanged {
  name?: string;
  /** uplink-state */
  state?: UplinkState;
}
