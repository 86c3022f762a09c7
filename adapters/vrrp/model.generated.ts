// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
  IpAddressOrigin,
  NeighborOrigin,
  ReceivedAutoconf,
  ReportedAutoconf,
  State,
} from '../system/model.generated.js';

export type * from '../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4': ReceivedInterfaceIpv4;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/address': ReceivedIpv4Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/neighbor': ReceivedIpv4Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp': ReceivedIpv4Vrrp;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance': ReceivedIpv4VrrpVrrpInstance;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/preempt': ReceivedIpv4VrrpVrrpInstancePreempt;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track': ReceivedIpv4VrrpVrrpInstanceTrack;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/interfaces': ReceivedIpv4VrrpVrrpInstanceTrackInterfaces;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/interfaces/interface': ReceivedIpv4VrrpVrrpInstanceTrackInterfacesInterface;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/networks': ReceivedIpv4VrrpVrrpInstanceTrackNetworks;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/networks/network': ReceivedIpv4VrrpVrrpInstanceTrackNetworksNetwork;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions': ReceivedIpv4VrrpVrrpInstanceTrackBfdSessions;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/single-hop': ReceivedIpv4VrrpVrrpInstanceTrackBfdSessionsSingleHop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/multihop': ReceivedIpv4VrrpVrrpInstanceTrackBfdSessionsMultihop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv4-addresses': ReceivedVirtualIpv4Addresses;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv4-addresses/virtual-ipv4-address': ReceivedVirtualIpv4Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast': ReceivedIpv4VrrpVrrpInstanceUnicast;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast/peer': ReceivedIpv4VrrpVrrpInstanceUnicastPeer;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd': ReceivedIpv4VrrpVrrpInstanceBfd;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point': ReceivedIpv4VrrpVrrpInstanceBfdPointToPoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/multipoint': ReceivedIpv4VrrpVrrpInstanceBfdMultipoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:checksum': ReceivedChecksum;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6': ReceivedInterfaceIpv6;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/address': ReceivedIpv6Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/neighbor': ReceivedIpv6Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/autoconf': ReceivedAutoconf;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp': ReceivedIpv6Vrrp;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance': ReceivedIpv6VrrpVrrpInstance;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/preempt': ReceivedIpv6VrrpVrrpInstancePreempt;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track': ReceivedIpv6VrrpVrrpInstanceTrack;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/interfaces': ReceivedIpv6VrrpVrrpInstanceTrackInterfaces;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/interfaces/interface': ReceivedIpv6VrrpVrrpInstanceTrackInterfacesInterface;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/networks': ReceivedIpv6VrrpVrrpInstanceTrackNetworks;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/networks/network': ReceivedIpv6VrrpVrrpInstanceTrackNetworksNetwork;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions': ReceivedIpv6VrrpVrrpInstanceTrackBfdSessions;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/single-hop': ReceivedIpv6VrrpVrrpInstanceTrackBfdSessionsSingleHop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/multihop': ReceivedIpv6VrrpVrrpInstanceTrackBfdSessionsMultihop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv6-addresses': ReceivedVirtualIpv6Addresses;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv6-addresses/virtual-ipv6-address': ReceivedVirtualIpv6Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast': ReceivedIpv6VrrpVrrpInstanceUnicast;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast/peer': ReceivedIpv6VrrpVrrpInstanceUnicastPeer;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd': ReceivedIpv6VrrpVrrpInstanceBfd;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point': ReceivedIpv6VrrpVrrpInstanceBfdPointToPoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/multipoint': ReceivedIpv6VrrpVrrpInstanceBfdMultipoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:router-advertisements': ReceivedRouterAdvertisements;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:router-advertisements/prefix': ReceivedPrefix;
  };
  state: {
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4': ReportedInterfaceIpv4;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/address': ReportedIpv4Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/neighbor': ReportedIpv4Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp': ReportedIpv4Vrrp;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance': ReportedIpv4VrrpVrrpInstance;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/preempt': ReportedIpv4VrrpVrrpInstancePreempt;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track': ReportedIpv4VrrpVrrpInstanceTrack;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/interfaces': ReportedIpv4VrrpVrrpInstanceTrackInterfaces;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/interfaces/interface': ReportedIpv4VrrpVrrpInstanceTrackInterfacesInterface;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/networks': ReportedIpv4VrrpVrrpInstanceTrackNetworks;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/networks/network': ReportedIpv4VrrpVrrpInstanceTrackNetworksNetwork;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions': ReportedIpv4VrrpVrrpInstanceTrackBfdSessions;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/single-hop': ReportedIpv4VrrpVrrpInstanceTrackBfdSessionsSingleHop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/multihop': ReportedIpv4VrrpVrrpInstanceTrackBfdSessionsMultihop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv4-addresses': ReportedVirtualIpv4Addresses;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv4-addresses/virtual-ipv4-address': ReportedVirtualIpv4Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/statistics': ReportedIpv4VrrpVrrpInstanceStatistics;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast': ReportedIpv4VrrpVrrpInstanceUnicast;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast/peer': ReportedIpv4VrrpVrrpInstanceUnicastPeer;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd': ReportedIpv4VrrpVrrpInstanceBfd;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point': ReportedIpv4VrrpVrrpInstanceBfdPointToPoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point/peer': ReportedIpv4VrrpVrrpInstanceBfdPointToPointPeer;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point/critical-session': ReportedIpv4VrrpVrrpInstanceBfdPointToPointCriticalSession;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/multipoint': ReportedIpv4VrrpVrrpInstanceBfdMultipoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/multipoint/session': ReportedIpv4VrrpVrrpInstanceBfdMultipointSession;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:checksum': ReportedChecksum;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:checksum/mismatch': ReportedMismatch;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6': ReportedInterfaceIpv6;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/address': ReportedIpv6Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/neighbor': ReportedIpv6Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/autoconf': ReportedAutoconf;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp': ReportedIpv6Vrrp;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance': ReportedIpv6VrrpVrrpInstance;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/preempt': ReportedIpv6VrrpVrrpInstancePreempt;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track': ReportedIpv6VrrpVrrpInstanceTrack;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/interfaces': ReportedIpv6VrrpVrrpInstanceTrackInterfaces;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/interfaces/interface': ReportedIpv6VrrpVrrpInstanceTrackInterfacesInterface;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/networks': ReportedIpv6VrrpVrrpInstanceTrackNetworks;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/networks/network': ReportedIpv6VrrpVrrpInstanceTrackNetworksNetwork;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions': ReportedIpv6VrrpVrrpInstanceTrackBfdSessions;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/single-hop': ReportedIpv6VrrpVrrpInstanceTrackBfdSessionsSingleHop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/track/yangway-vrrp:bfd-sessions/multihop': ReportedIpv6VrrpVrrpInstanceTrackBfdSessionsMultihop;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv6-addresses': ReportedVirtualIpv6Addresses;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/virtual-ipv6-addresses/virtual-ipv6-address': ReportedVirtualIpv6Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/statistics': ReportedIpv6VrrpVrrpInstanceStatistics;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast': ReportedIpv6VrrpVrrpInstanceUnicast;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:unicast/peer': ReportedIpv6VrrpVrrpInstanceUnicastPeer;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd': ReportedIpv6VrrpVrrpInstanceBfd;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point': ReportedIpv6VrrpVrrpInstanceBfdPointToPoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point/peer': ReportedIpv6VrrpVrrpInstanceBfdPointToPointPeer;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/point-to-point/critical-session': ReportedIpv6VrrpVrrpInstanceBfdPointToPointCriticalSession;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/multipoint': ReportedIpv6VrrpVrrpInstanceBfdMultipoint;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:bfd/multipoint/session': ReportedIpv6VrrpVrrpInstanceBfdMultipointSession;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:router-advertisements': ReportedRouterAdvertisements;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/ietf-vrrp:vrrp/vrrp-instance/yangway-vrrp:router-advertisements/prefix': ReportedPrefix;
    '/ietf-vrrp:vrrp': ReportedIetfVrrpVrrp;
    '/ietf-vrrp:vrrp/statistics': ReportedVrrpStatistics;
  };
  operations: Record<never, never>;
  notifications: {
    '/ietf-vrrp:vrrp-new-master-event': VrrpNewMasterEvent;
    '/ietf-vrrp:vrrp-protocol-error-event': VrrpProtocolErrorEvent;
    '/ietf-vrrp:vrrp-virtual-router-error-event': VrrpVirtualRouterErrorEvent;
  };
}

/** The interface's own addresses. */
export type ReceivedIpv4Address = {
  /** ipv4-address-no-zone */
  readonly ip: string;
} & {
  /** uint8 */
  readonly 'prefix-length': number;
};

/** Static ARP entries; in state, the learned ones too. */
export interface ReceivedIpv4Neighbor {
  /** ipv4-address-no-zone */
  readonly ip: string;
  /** phys-address */
  readonly 'link-layer-address': string;
}

export type VrrpVersionIdentity = 'ietf-vrrp:vrrp-v2' | 'ietf-vrrp:vrrp-v3';

/** Whether, and how soon, it takes over from a master of lower priority. */
export interface ReceivedIpv4VrrpVrrpInstancePreempt {
  /** default true */
  readonly enabled: boolean;
  /** uint16, in seconds; default 0 */
  readonly 'hold-time': number;
}

export interface ReceivedIpv4VrrpVrrpInstanceTrackInterfacesInterface {
  /** interface-ref */
  readonly interface: string;
  /** uint8; default 10 */
  readonly 'priority-decrement': number;
}

export interface ReceivedIpv4VrrpVrrpInstanceTrackInterfaces {
  readonly interface?: readonly ReceivedIpv4VrrpVrrpInstanceTrackInterfacesInterface[];
}

export interface ReceivedIpv4VrrpVrrpInstanceTrackNetworksNetwork {
  /** ipv4-prefix */
  readonly prefix: string;
  /** uint8; default 10 */
  readonly 'priority-decrement': number;
}

export interface ReceivedIpv4VrrpVrrpInstanceTrackNetworks {
  readonly network?: readonly ReceivedIpv4VrrpVrrpInstanceTrackNetworksNetwork[];
}

export type ReceivedIpv4VrrpVrrpInstanceTrackBfdSessionsSingleHop = {
  /** interface-ref */
  readonly interface: string;
  /** leafref */
  readonly 'dest-addr': string;
} & (
  | {
      /** uint8; default 10 */
      readonly 'priority-decrement': number;
      required?: never;
    }
  | {
      /** Without it the group stays in initialize. (empty) */
      readonly required: [null];
      'priority-decrement'?: never;
    }
);

export type ReceivedIpv4VrrpVrrpInstanceTrackBfdSessionsMultihop = {
  /** ip-address */
  readonly 'source-addr': string;
  /** leafref */
  readonly 'dest-addr': string;
} & (
  | {
      /** uint8; default 10 */
      readonly 'priority-decrement': number;
      required?: never;
    }
  | {
      /** Without it the group stays in initialize. (empty) */
      readonly required: [null];
      'priority-decrement'?: never;
    }
);

/** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
export interface ReceivedIpv4VrrpVrrpInstanceTrackBfdSessions {
  readonly 'single-hop'?: readonly ReceivedIpv4VrrpVrrpInstanceTrackBfdSessionsSingleHop[];
  readonly multihop?: readonly ReceivedIpv4VrrpVrrpInstanceTrackBfdSessionsMultihop[];
}

/** What lowers the priority while it is down. */
export interface ReceivedIpv4VrrpVrrpInstanceTrack {
  readonly interfaces: ReceivedIpv4VrrpVrrpInstanceTrackInterfaces;
  readonly networks: ReceivedIpv4VrrpVrrpInstanceTrackNetworks;
  /** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
  readonly 'yangway-vrrp:bfd-sessions': ReceivedIpv4VrrpVrrpInstanceTrackBfdSessions;
}

export interface ReceivedVirtualIpv4Address {
  /** ipv4-address */
  readonly 'ipv4-address': string;
}

export interface ReceivedVirtualIpv4Addresses {
  readonly 'virtual-ipv4-address'?: readonly ReceivedVirtualIpv4Address[];
}

/** An address of the interface itself is passed over. */
export interface ReceivedIpv4VrrpVrrpInstanceUnicastPeer {
  /** What it sends from. (ip-address-no-zone) */
  readonly address: string;
}

/** Only those of the peers are accepted. */
export interface ReceivedIpv4VrrpVrrpInstanceUnicast {
  /** An address of the interface itself is passed over. */
  readonly peer: readonly ReceivedIpv4VrrpVrrpInstanceUnicastPeer[];
  /**
   * An address of the interface. If absent: the one that is listed as a peer, or else one
   * in the subnet of the first peer, or else any of that peer's scope. (ip-address-no-zone)
   */
  readonly 'source-address'?: string;
  /**
   * A packet that arrives with less is discarded, so 255 admits only neighbours. Over IPv6,
   * keepalived sends 64 unless it is told otherwise. (uint8; default 1)
   */
  readonly 'min-ttl': number;
}

/**
 * Backups advertise too, and the best of them keeps a BFD session with the master
 * (draft-nitish-vrrp-bfd-p2p-01).
 */
export type ReceivedIpv4VrrpVrrpInstanceBfdPointToPoint = {
  /** default false */
  readonly enabled: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  /** uint16, in centiseconds; default 100 */
  readonly 'backup-advertise-interval-centi-sec': number;
} & (
  | {
      /** uint32, in microseconds; default 50000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 50000 */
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

/**
 * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
 * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
 */
export interface ReceivedIpv4VrrpVrrpInstanceBfdMultipoint {
  /** default false */
  readonly enabled: boolean;
  /** multiplier; default 3 */
  readonly 'local-multiplier': number;
  /** uint32, in microseconds; default 50000 */
  readonly 'desired-min-tx-interval': number;
  /**
   * Sends each advertisement a second time, without the discriminator, for routers that
   * discard the longer packet, as keepalived does. (default true)
   */
  readonly 'plain-advertisements': boolean;
}

/** Finds a failed master sooner than the timers of VRRP, which still run. */
export interface ReceivedIpv4VrrpVrrpInstanceBfd {
  /**
   * Backups advertise too, and the best of them keeps a BFD session with the master
   * (draft-nitish-vrrp-bfd-p2p-01).
   */
  readonly 'point-to-point': ReceivedIpv4VrrpVrrpInstanceBfdPointToPoint;
  /**
   * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
   * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
   */
  readonly multipoint: ReceivedIpv4VrrpVrrpInstanceBfdMultipoint;
}

export type ChecksumForm = 'pseudo-header' | 'rfc9568';

/** The checksum exists in two forms. Both are accepted. */
export interface ReceivedChecksum {
  /** checksum-form; default pseudo-header */
  readonly send: ChecksumForm;
}

export type ReceivedIpv4VrrpVrrpInstance = {
  /** uint8 */
  readonly vrid: number;
  /** identityref */
  readonly version: VrrpVersionIdentity;
  /** default false */
  readonly 'log-state-change': boolean;
  /** Whether, and how soon, it takes over from a master of lower priority. */
  readonly preempt: ReceivedIpv4VrrpVrrpInstancePreempt;
  /** The highest wins. The owner of the addresses has 255, whatever is set here. (uint8; default 100) */
  readonly priority: number;
  /** A master that is not the owner takes packets for the addresses, such as pings. (default false) */
  readonly 'accept-mode'?: boolean;
  /** What lowers the priority while it is down. */
  readonly track: ReceivedIpv4VrrpVrrpInstanceTrack;
  readonly 'virtual-ipv4-addresses': ReceivedVirtualIpv4Addresses;
  /**
   * How long it stays in initialize once it could run, as after a start or when its link
   * comes up. The owner does not wait. (uint16, in seconds; default 0)
   */
  readonly 'yangway-vrrp:startup-delay': number;
  /**
   * The groups that have the same name here, on any interface and of either family, are
   * master together or not at all, and each is lowered by all that any of them tracks.
   */
  readonly 'yangway-vrrp:sync-group'?: string;
  /** Only those of the peers are accepted. */
  readonly 'yangway-vrrp:unicast'?: ReceivedIpv4VrrpVrrpInstanceUnicast;
  /** If false the master uses the interface's own MAC, as some hypervisors demand. (default true) */
  readonly 'yangway-vrrp:use-virtual-mac': boolean;
  /** Finds a failed master sooner than the timers of VRRP, which still run. */
  readonly 'yangway-vrrp:bfd'?: ReceivedIpv4VrrpVrrpInstanceBfd;
  /** The checksum exists in two forms. Both are accepted. */
  readonly 'yangway-vrrp:checksum'?: ReceivedChecksum;
} & (
  | {
      /** uint8, in seconds; default 1 */
      readonly 'advertise-interval-sec': number;
      'advertise-interval-centi-sec'?: never;
    }
  | {
      /** uint16, in centiseconds; default 100 */
      readonly 'advertise-interval-centi-sec': number;
      'advertise-interval-sec'?: never;
    }
  | {
      'advertise-interval-sec'?: never;
      'advertise-interval-centi-sec'?: never;
    }
);

export interface ReceivedIpv4Vrrp {
  readonly 'vrrp-instance'?: readonly ReceivedIpv4VrrpVrrpInstance[];
}

export interface ReceivedInterfaceIpv4 {
  /** Whether IPv4 packets pass at all. (default true) */
  readonly enabled: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  readonly forwarding: boolean;
  /** The longest IPv4 packet. (uint16, in octets) */
  readonly mtu?: number;
  /** The interface's own addresses. */
  readonly address?: readonly ReceivedIpv4Address[];
  /** Static ARP entries; in state, the learned ones too. */
  readonly neighbor?: readonly ReceivedIpv4Neighbor[];
  readonly 'ietf-vrrp:vrrp': ReceivedIpv4Vrrp;
}

/** The interface's own addresses. */
export interface ReceivedIpv6Address {
  /** ipv6-address-no-zone */
  readonly ip: string;
  /** uint8 */
  readonly 'prefix-length': number;
}

/** Static neighbours; in state, the discovered ones too. */
export interface ReceivedIpv6Neighbor {
  /** ipv6-address-no-zone */
  readonly ip: string;
  /** phys-address */
  readonly 'link-layer-address': string;
}

/** Whether, and how soon, it takes over from a master of lower priority. */
export interface ReceivedIpv6VrrpVrrpInstancePreempt {
  /** default true */
  readonly enabled: boolean;
  /** uint16, in seconds; default 0 */
  readonly 'hold-time': number;
}

export interface ReceivedIpv6VrrpVrrpInstanceTrackInterfacesInterface {
  /** interface-ref */
  readonly interface: string;
  /** uint8; default 10 */
  readonly 'priority-decrement': number;
}

export interface ReceivedIpv6VrrpVrrpInstanceTrackInterfaces {
  readonly interface?: readonly ReceivedIpv6VrrpVrrpInstanceTrackInterfacesInterface[];
}

export interface ReceivedIpv6VrrpVrrpInstanceTrackNetworksNetwork {
  /** ipv6-prefix */
  readonly prefix: string;
  /** uint8; default 10 */
  readonly 'priority-decrement': number;
}

export interface ReceivedIpv6VrrpVrrpInstanceTrackNetworks {
  readonly network?: readonly ReceivedIpv6VrrpVrrpInstanceTrackNetworksNetwork[];
}

export type ReceivedIpv6VrrpVrrpInstanceTrackBfdSessionsSingleHop = {
  /** interface-ref */
  readonly interface: string;
  /** leafref */
  readonly 'dest-addr': string;
} & (
  | {
      /** uint8; default 10 */
      readonly 'priority-decrement': number;
      required?: never;
    }
  | {
      /** Without it the group stays in initialize. (empty) */
      readonly required: [null];
      'priority-decrement'?: never;
    }
);

export type ReceivedIpv6VrrpVrrpInstanceTrackBfdSessionsMultihop = {
  /** ip-address */
  readonly 'source-addr': string;
  /** leafref */
  readonly 'dest-addr': string;
} & (
  | {
      /** uint8; default 10 */
      readonly 'priority-decrement': number;
      required?: never;
    }
  | {
      /** Without it the group stays in initialize. (empty) */
      readonly required: [null];
      'priority-decrement'?: never;
    }
);

/** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
export interface ReceivedIpv6VrrpVrrpInstanceTrackBfdSessions {
  readonly 'single-hop'?: readonly ReceivedIpv6VrrpVrrpInstanceTrackBfdSessionsSingleHop[];
  readonly multihop?: readonly ReceivedIpv6VrrpVrrpInstanceTrackBfdSessionsMultihop[];
}

/** What lowers the priority while it is down. */
export interface ReceivedIpv6VrrpVrrpInstanceTrack {
  readonly interfaces: ReceivedIpv6VrrpVrrpInstanceTrackInterfaces;
  readonly networks: ReceivedIpv6VrrpVrrpInstanceTrackNetworks;
  /** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
  readonly 'yangway-vrrp:bfd-sessions': ReceivedIpv6VrrpVrrpInstanceTrackBfdSessions;
}

/** One of them has to be link-local. */
export interface ReceivedVirtualIpv6Address {
  /** ipv6-address */
  readonly 'ipv6-address': string;
}

export interface ReceivedVirtualIpv6Addresses {
  /** One of them has to be link-local. */
  readonly 'virtual-ipv6-address'?: readonly ReceivedVirtualIpv6Address[];
}

/** An address of the interface itself is passed over. */
export interface ReceivedIpv6VrrpVrrpInstanceUnicastPeer {
  /** What it sends from. (ip-address-no-zone) */
  readonly address: string;
}

/** Only those of the peers are accepted. */
export interface ReceivedIpv6VrrpVrrpInstanceUnicast {
  /** An address of the interface itself is passed over. */
  readonly peer: readonly ReceivedIpv6VrrpVrrpInstanceUnicastPeer[];
  /**
   * An address of the interface. If absent: the one that is listed as a peer, or else one
   * in the subnet of the first peer, or else any of that peer's scope. (ip-address-no-zone)
   */
  readonly 'source-address'?: string;
  /**
   * A packet that arrives with less is discarded, so 255 admits only neighbours. Over IPv6,
   * keepalived sends 64 unless it is told otherwise. (uint8; default 1)
   */
  readonly 'min-ttl': number;
}

/**
 * Backups advertise too, and the best of them keeps a BFD session with the master
 * (draft-nitish-vrrp-bfd-p2p-01).
 */
export type ReceivedIpv6VrrpVrrpInstanceBfdPointToPoint = {
  /** default false */
  readonly enabled: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  /** uint16, in centiseconds; default 100 */
  readonly 'backup-advertise-interval-centi-sec': number;
} & (
  | {
      /** uint32, in microseconds; default 50000 */
      readonly 'desired-min-tx-interval': number;
      /** uint32, in microseconds; default 50000 */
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

/**
 * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
 * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
 */
export interface ReceivedIpv6VrrpVrrpInstanceBfdMultipoint {
  /** default false */
  readonly enabled: boolean;
  /** multiplier; default 3 */
  readonly 'local-multiplier': number;
  /** uint32, in microseconds; default 50000 */
  readonly 'desired-min-tx-interval': number;
  /**
   * Sends each advertisement a second time, without the discriminator, for routers that
   * discard the longer packet, as keepalived does. (default true)
   */
  readonly 'plain-advertisements': boolean;
}

/** Finds a failed master sooner than the timers of VRRP, which still run. */
export interface ReceivedIpv6VrrpVrrpInstanceBfd {
  /**
   * Backups advertise too, and the best of them keeps a BFD session with the master
   * (draft-nitish-vrrp-bfd-p2p-01).
   */
  readonly 'point-to-point': ReceivedIpv6VrrpVrrpInstanceBfdPointToPoint;
  /**
   * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
   * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
   */
  readonly multipoint: ReceivedIpv6VrrpVrrpInstanceBfdMultipoint;
}

export interface ReceivedPrefix {
  /** ipv6-prefix */
  readonly 'prefix-spec': string;
  /** uint32, in seconds; default 2592000 */
  readonly 'valid-lifetime': number;
  /** uint32, in seconds; default 604800 */
  readonly 'preferred-lifetime': number;
  /** default true */
  readonly 'on-link-flag': boolean;
  /** Hosts form addresses from it, if its length is 64. (default true) */
  readonly 'autonomous-flag': boolean;
}

/**
 * From its link-local address (RFC 5798 6.4.3). Every router of the group needs the same
 * settings (8.2.3). The names are those of RFC 8349, and the defaults of RFC 4861 6.2.1.
 */
export interface ReceivedRouterAdvertisements {
  /** Hosts keep the router, and the DNS servers, for three times as long. (uint16, in seconds; default 600) */
  readonly 'max-rtr-adv-interval': number;
  /** DHCPv6 gives addresses. (default false) */
  readonly 'managed-flag': boolean;
  /** DHCPv6 gives other settings. (default false) */
  readonly 'other-config-flag': boolean;
  /** uint32, in octets */
  readonly 'link-mtu'?: number;
  readonly prefix?: readonly ReceivedPrefix[];
  /** Recursive servers (RFC 8106), the preferred one first. (ipv6-address-no-zone) */
  readonly 'dns-server'?: readonly string[];
}

export interface ReceivedIpv6VrrpVrrpInstance {
  /** uint8 */
  readonly vrid: number;
  /** identityref */
  readonly version: VrrpVersionIdentity;
  /** default false */
  readonly 'log-state-change': boolean;
  /** Whether, and how soon, it takes over from a master of lower priority. */
  readonly preempt: ReceivedIpv6VrrpVrrpInstancePreempt;
  /** The highest wins. The owner of the addresses has 255, whatever is set here. (uint8; default 100) */
  readonly priority: number;
  /** A master that is not the owner takes packets for the addresses, such as pings. (default false) */
  readonly 'accept-mode'?: boolean;
  /** uint16, in centiseconds; default 100 */
  readonly 'advertise-interval-centi-sec': number;
  /** What lowers the priority while it is down. */
  readonly track: ReceivedIpv6VrrpVrrpInstanceTrack;
  readonly 'virtual-ipv6-addresses': ReceivedVirtualIpv6Addresses;
  /**
   * How long it stays in initialize once it could run, as after a start or when its link
   * comes up. The owner does not wait. (uint16, in seconds; default 0)
   */
  readonly 'yangway-vrrp:startup-delay': number;
  /**
   * The groups that have the same name here, on any interface and of either family, are
   * master together or not at all, and each is lowered by all that any of them tracks.
   */
  readonly 'yangway-vrrp:sync-group'?: string;
  /** Only those of the peers are accepted. */
  readonly 'yangway-vrrp:unicast'?: ReceivedIpv6VrrpVrrpInstanceUnicast;
  /** If false the master uses the interface's own MAC, as some hypervisors demand. (default true) */
  readonly 'yangway-vrrp:use-virtual-mac': boolean;
  /** Finds a failed master sooner than the timers of VRRP, which still run. */
  readonly 'yangway-vrrp:bfd'?: ReceivedIpv6VrrpVrrpInstanceBfd;
  /**
   * From its link-local address (RFC 5798 6.4.3). Every router of the group needs the same
   * settings (8.2.3). The names are those of RFC 8349, and the defaults of RFC 4861 6.2.1.
   */
  readonly 'yangway-vrrp:router-advertisements'?: ReceivedRouterAdvertisements;
}

export interface ReceivedIpv6Vrrp {
  readonly 'vrrp-instance'?: readonly ReceivedIpv6VrrpVrrpInstance[];
}

export interface ReceivedInterfaceIpv6 {
  /** Whether IPv6 packets pass at all. (default true) */
  readonly enabled: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  readonly forwarding: boolean;
  /** The longest IPv6 packet. (uint32, in octets) */
  readonly mtu?: number;
  /** The interface's own addresses. */
  readonly address?: readonly ReceivedIpv6Address[];
  /** Static neighbours; in state, the discovered ones too. */
  readonly neighbor?: readonly ReceivedIpv6Neighbor[];
  /** How many solicitations test a new address for duplicates; 0 skips the test. (uint32; default 1) */
  readonly 'dup-addr-detect-transmits': number;
  /** Addresses made from the prefixes that routers advertise. */
  readonly autoconf: ReceivedAutoconf;
  readonly 'ietf-vrrp:vrrp': ReceivedIpv6Vrrp;
}

/** The interface's own addresses. */
export interface ReportedIpv4Address {
  /** ipv4-address-no-zone */
  ip: string;
  /** uint8 */
  'prefix-length'?: number;
  /** ip-address-origin */
  origin?: IpAddressOrigin;
}

/** Static ARP entries; in state, the learned ones too. */
export interface ReportedIpv4Neighbor {
  /** ipv4-address-no-zone */
  ip: string;
  /** phys-address */
  'link-layer-address'?: string;
  /** neighbor-origin */
  origin?: NeighborOrigin;
}

/** Whether, and how soon, it takes over from a master of lower priority. */
export interface ReportedIpv4VrrpVrrpInstancePreempt {
  /** default true */
  enabled?: boolean;
  /** uint16, in seconds; default 0 */
  'hold-time'?: number;
}

export interface ReportedIpv4VrrpVrrpInstanceTrackInterfacesInterface {
  /** interface-ref */
  interface: string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  'yangway-vrrp:is-up'?: boolean;
}

export interface ReportedIpv4VrrpVrrpInstanceTrackInterfaces {
  interface?: ReportedIpv4VrrpVrrpInstanceTrackInterfacesInterface[];
}

export interface ReportedIpv4VrrpVrrpInstanceTrackNetworksNetwork {
  /** ipv4-prefix */
  prefix: string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  'yangway-vrrp:is-up'?: boolean;
}

export interface ReportedIpv4VrrpVrrpInstanceTrackNetworks {
  network?: ReportedIpv4VrrpVrrpInstanceTrackNetworksNetwork[];
}

export interface ReportedIpv4VrrpVrrpInstanceTrackBfdSessionsSingleHop {
  /** interface-ref */
  interface: string;
  /** leafref */
  'dest-addr': string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  /** Without it the group stays in initialize. (empty) */
  required?: [null];
  'is-up'?: boolean;
}

export interface ReportedIpv4VrrpVrrpInstanceTrackBfdSessionsMultihop {
  /** ip-address */
  'source-addr': string;
  /** leafref */
  'dest-addr': string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  /** Without it the group stays in initialize. (empty) */
  required?: [null];
  'is-up'?: boolean;
}

/** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
export interface ReportedIpv4VrrpVrrpInstanceTrackBfdSessions {
  'single-hop'?: ReportedIpv4VrrpVrrpInstanceTrackBfdSessionsSingleHop[];
  multihop?: ReportedIpv4VrrpVrrpInstanceTrackBfdSessionsMultihop[];
}

/** What lowers the priority while it is down. */
export interface ReportedIpv4VrrpVrrpInstanceTrack {
  interfaces?: ReportedIpv4VrrpVrrpInstanceTrackInterfaces;
  networks?: ReportedIpv4VrrpVrrpInstanceTrackNetworks;
  /** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
  'yangway-vrrp:bfd-sessions'?: ReportedIpv4VrrpVrrpInstanceTrackBfdSessions;
}

export interface ReportedVirtualIpv4Address {
  /** ipv4-address */
  'ipv4-address': string;
}

export interface ReportedVirtualIpv4Addresses {
  'virtual-ipv4-address'?: ReportedVirtualIpv4Address[];
}

export type VrrpStateTypeIdentity =
  'ietf-vrrp:initialize' | 'ietf-vrrp:backup' | 'ietf-vrrp:master';

export type VrrpEventTypeIdentity =
  | 'ietf-vrrp:vrrp-event-none'
  | 'ietf-vrrp:vrrp-event-startup'
  | 'ietf-vrrp:vrrp-event-shutdown'
  | 'ietf-vrrp:vrrp-event-higher-priority-backup'
  | 'ietf-vrrp:vrrp-event-master-timeout'
  | 'ietf-vrrp:vrrp-event-interface-up'
  | 'ietf-vrrp:vrrp-event-interface-down'
  | 'ietf-vrrp:vrrp-event-no-primary-ip-address'
  | 'ietf-vrrp:vrrp-event-primary-ip-address'
  | 'ietf-vrrp:vrrp-event-no-virtual-ip-addresses'
  | 'ietf-vrrp:vrrp-event-virtual-ip-addresses'
  | 'ietf-vrrp:vrrp-event-preempt-hold-timeout'
  | 'ietf-vrrp:vrrp-event-lower-priority-master'
  | 'ietf-vrrp:vrrp-event-owner-preempt'
  | 'yangway-vrrp:vrrp-event-startup-delay'
  | 'yangway-vrrp:vrrp-event-sync-group'
  | 'yangway-vrrp:vrrp-event-fault'
  | 'yangway-vrrp:vrrp-event-required-session-down';

export type NewMasterReasonType = 'not-master' | 'priority' | 'preempted' | 'no-response';

export interface ReportedIpv4VrrpVrrpInstanceStatistics {
  /** When counting began. (date-and-time) */
  'discontinuity-datetime'?: string;
  /** counter32 */
  'master-transitions'?: number;
  /** counter64 */
  'advertisement-rcvd'?: string;
  /** counter64 */
  'advertisement-sent'?: string;
  /** counter64 */
  'interval-errors'?: string;
  /** counter64 */
  'priority-zero-pkts-rcvd'?: string;
  /** counter64 */
  'priority-zero-pkts-sent'?: string;
  /** counter64 */
  'invalid-type-pkts-rcvd'?: string;
  /** counter64 */
  'address-list-errors'?: string;
  /** counter64 */
  'packet-length-errors'?: string;
  /** Version 2 packets that were discarded because they ask for authentication. (counter64) */
  'yangway-vrrp:authentication-errors'?: string;
  /**
   * Packets that were discarded because they came by unicast from a router that is not a
   * listed peer, or by multicast to a group that has such peers. (counter64)
   */
  'yangway-vrrp:unexpected-sender-errors'?: string;
}

/** An address of the interface itself is passed over. */
export interface ReportedIpv4VrrpVrrpInstanceUnicastPeer {
  /** What it sends from. (ip-address-no-zone) */
  address: string;
  /** counter64 */
  'advertisement-rcvd'?: string;
  /** counter64 */
  'advertisement-sent'?: string;
  /** date-and-time */
  'last-heard'?: string;
}

/** Only those of the peers are accepted. */
export interface ReportedIpv4VrrpVrrpInstanceUnicast {
  /** An address of the interface itself is passed over. */
  peer?: ReportedIpv4VrrpVrrpInstanceUnicastPeer[];
  /**
   * An address of the interface. If absent: the one that is listed as a peer, or else one
   * in the subnet of the first peer, or else any of that peer's scope. (ip-address-no-zone)
   */
  'source-address'?: string;
  /**
   * A packet that arrives with less is discarded, so 255 admits only neighbours. Over IPv6,
   * keepalived sends 64 unless it is told otherwise. (uint8; default 1)
   */
  'min-ttl'?: number;
  /** ip-address */
  'source-in-use'?: string;
}

/** The peer table. An entry lasts for three of the peer's intervals. */
export interface ReportedIpv4VrrpVrrpInstanceBfdPointToPointPeer {
  /** ip-address */
  address: string;
  /** uint8 */
  priority?: number;
  /** identityref */
  state?: VrrpStateTypeIdentity;
  /** uint16, in centiseconds */
  'advertise-interval-centi-sec'?: number;
}

/** Only the master and the critical backup have one. */
export interface ReportedIpv4VrrpVrrpInstanceBfdPointToPointCriticalSession {
  /** ip-address */
  peer?: string;
  /** state */
  state?: State;
  /** discriminator */
  'local-discriminator'?: number;
  /** discriminator */
  'remote-discriminator'?: number;
  /** uint32, in microseconds */
  'detection-time'?: number;
}

/**
 * Backups advertise too, and the best of them keeps a BFD session with the master
 * (draft-nitish-vrrp-bfd-p2p-01).
 */
export interface ReportedIpv4VrrpVrrpInstanceBfdPointToPoint {
  /** default false */
  enabled?: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 50000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 50000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
  /** uint16, in centiseconds; default 100 */
  'backup-advertise-interval-centi-sec'?: number;
  /** The peer table. An entry lasts for three of the peer's intervals. */
  peer?: ReportedIpv4VrrpVrrpInstanceBfdPointToPointPeer[];
  /** The backup that is next in line, which may be this router. (ip-address) */
  'critical-backup'?: string;
  /** Only the master and the critical backup have one. */
  'critical-session'?: ReportedIpv4VrrpVrrpInstanceBfdPointToPointCriticalSession;
  /** counter64 */
  'backup-advertisement-rcvd'?: string;
  /** counter64 */
  'backup-advertisement-sent'?: string;
}

export interface ReportedIpv4VrrpVrrpInstanceBfdMultipointSession {
  role?: 'head' | 'tail';
  /** ip-address */
  'head-address'?: string;
  /** That of the head. (discriminator) */
  discriminator?: number;
  /** state */
  state?: State;
  /** uint32, in microseconds */
  'detection-time'?: number;
}

/**
 * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
 * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
 */
export interface ReportedIpv4VrrpVrrpInstanceBfdMultipoint {
  /** default false */
  enabled?: boolean;
  /** multiplier; default 3 */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 50000 */
  'desired-min-tx-interval'?: number;
  /**
   * Sends each advertisement a second time, without the discriminator, for routers that
   * discard the longer packet, as keepalived does. (default true)
   */
  'plain-advertisements'?: boolean;
  session?: ReportedIpv4VrrpVrrpInstanceBfdMultipointSession;
}

/** Finds a failed master sooner than the timers of VRRP, which still run. */
export interface ReportedIpv4VrrpVrrpInstanceBfd {
  /**
   * Backups advertise too, and the best of them keeps a BFD session with the master
   * (draft-nitish-vrrp-bfd-p2p-01).
   */
  'point-to-point'?: ReportedIpv4VrrpVrrpInstanceBfdPointToPoint;
  /**
   * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
   * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
   */
  multipoint?: ReportedIpv4VrrpVrrpInstanceBfdMultipoint;
}

/** The last peer that sent the other form, until it or this router changes. */
export interface ReportedMismatch {
  /** ip-address */
  peer?: string;
  /** checksum-form */
  form?: ChecksumForm;
}

/** The checksum exists in two forms. Both are accepted. */
export interface ReportedChecksum {
  /** checksum-form; default pseudo-header */
  send?: ChecksumForm;
  /** The last peer that sent the other form, until it or this router changes. */
  mismatch?: ReportedMismatch;
}

export interface ReportedIpv4VrrpVrrpInstance {
  /** uint8 */
  vrid: number;
  /** identityref */
  version?: VrrpVersionIdentity | 'vrrp-v2' | 'vrrp-v3';
  /** default false */
  'log-state-change'?: boolean;
  /** Whether, and how soon, it takes over from a master of lower priority. */
  preempt?: ReportedIpv4VrrpVrrpInstancePreempt;
  /** The highest wins. The owner of the addresses has 255, whatever is set here. (uint8; default 100) */
  priority?: number;
  /** A master that is not the owner takes packets for the addresses, such as pings. (default false) */
  'accept-mode'?: boolean;
  /** uint8, in seconds; default 1 */
  'advertise-interval-sec'?: number;
  /** uint16, in centiseconds; default 100 */
  'advertise-interval-centi-sec'?: number;
  /** What lowers the priority while it is down. */
  track?: ReportedIpv4VrrpVrrpInstanceTrack;
  'virtual-ipv4-addresses'?: ReportedVirtualIpv4Addresses;
  /** identityref */
  state?: VrrpStateTypeIdentity | 'initialize' | 'backup' | 'master';
  'is-owner'?: boolean;
  /** ip-address */
  'last-adv-source'?: string;
  /** When it left initialize. (date-and-time) */
  'up-datetime'?: string;
  /** uint32, in centiseconds */
  'master-down-interval'?: number;
  /** uint32, in microseconds */
  'skew-time'?: number;
  /** identityref */
  'last-event'?:
    | VrrpEventTypeIdentity
    | 'vrrp-event-none'
    | 'vrrp-event-startup'
    | 'vrrp-event-shutdown'
    | 'vrrp-event-higher-priority-backup'
    | 'vrrp-event-master-timeout'
    | 'vrrp-event-interface-up'
    | 'vrrp-event-interface-down'
    | 'vrrp-event-no-primary-ip-address'
    | 'vrrp-event-primary-ip-address'
    | 'vrrp-event-no-virtual-ip-addresses'
    | 'vrrp-event-virtual-ip-addresses'
    | 'vrrp-event-preempt-hold-timeout'
    | 'vrrp-event-lower-priority-master'
    | 'vrrp-event-owner-preempt';
  /** new-master-reason-type */
  'new-master-reason'?: NewMasterReasonType;
  statistics?: ReportedIpv4VrrpVrrpInstanceStatistics;
  /**
   * How long it stays in initialize once it could run, as after a start or when its link
   * comes up. The owner does not wait. (uint16, in seconds; default 0)
   */
  'yangway-vrrp:startup-delay'?: number;
  /**
   * The groups that have the same name here, on any interface and of either family, are
   * master together or not at all, and each is lowered by all that any of them tracks.
   */
  'yangway-vrrp:sync-group'?: string;
  /** Only those of the peers are accepted. */
  'yangway-vrrp:unicast'?: ReportedIpv4VrrpVrrpInstanceUnicast;
  /** If false the master uses the interface's own MAC, as some hypervisors demand. (default true) */
  'yangway-vrrp:use-virtual-mac'?: boolean;
  /** Finds a failed master sooner than the timers of VRRP, which still run. */
  'yangway-vrrp:bfd'?: ReportedIpv4VrrpVrrpInstanceBfd;
  /** After tracking, or 255 for the owner. (uint8) */
  'yangway-vrrp:effective-priority'?: number;
  /** Absent if unknown. (ip-address) */
  'yangway-vrrp:master-address'?: string;
  /** What this router, as master, answers for the virtual addresses. (mac-address) */
  'yangway-vrrp:mac-address'?: string;
  /**
   * What stops it or its advertisements, if anything: the kernel, its unicast settings, or
   * another member of its sync-group.
   */
  'yangway-vrrp:fault'?: string;
  /**
   * Why the hosts' traffic gets no further than this router while it is master: the
   * interface does not forward. The group runs all the same, and its addresses answer.
   */
  'yangway-vrrp:warning'?: string;
  /** The checksum exists in two forms. Both are accepted. */
  'yangway-vrrp:checksum'?: ReportedChecksum;
}

export interface ReportedIpv4Vrrp {
  'vrrp-instance'?: ReportedIpv4VrrpVrrpInstance[];
}

export interface ReportedInterfaceIpv4 {
  /** Whether IPv4 packets pass at all. (default true) */
  enabled?: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  forwarding?: boolean;
  /** The longest IPv4 packet. (uint16, in octets) */
  mtu?: number;
  /** The interface's own addresses. */
  address?: ReportedIpv4Address[];
  /** Static ARP entries; in state, the learned ones too. */
  neighbor?: ReportedIpv4Neighbor[];
  'ietf-vrrp:vrrp'?: ReportedIpv4Vrrp;
}

/** The interface's own addresses. */
export interface ReportedIpv6Address {
  /** ipv6-address-no-zone */
  ip: string;
  /** uint8 */
  'prefix-length'?: number;
  /** ip-address-origin */
  origin?: IpAddressOrigin;
  /** How far it may be used, in the terms of RFC 4862. */
  status?:
    | 'preferred'
    | 'deprecated'
    | 'invalid'
    | 'inaccessible'
    | 'unknown'
    | 'tentative'
    | 'duplicate'
    | 'optimistic';
}

/** Static neighbours; in state, the discovered ones too. */
export interface ReportedIpv6Neighbor {
  /** ipv6-address-no-zone */
  ip: string;
  /** phys-address */
  'link-layer-address'?: string;
  /** neighbor-origin */
  origin?: NeighborOrigin;
  /** It says that it routes. (empty) */
  'is-router'?: [null];
  /** What is known of its reachability (RFC 4861, 7.3.2). */
  state?: 'incomplete' | 'reachable' | 'stale' | 'delay' | 'probe';
}

/** Whether, and how soon, it takes over from a master of lower priority. */
export interface ReportedIpv6VrrpVrrpInstancePreempt {
  /** default true */
  enabled?: boolean;
  /** uint16, in seconds; default 0 */
  'hold-time'?: number;
}

export interface ReportedIpv6VrrpVrrpInstanceTrackInterfacesInterface {
  /** interface-ref */
  interface: string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  'yangway-vrrp:is-up'?: boolean;
}

export interface ReportedIpv6VrrpVrrpInstanceTrackInterfaces {
  interface?: ReportedIpv6VrrpVrrpInstanceTrackInterfacesInterface[];
}

export interface ReportedIpv6VrrpVrrpInstanceTrackNetworksNetwork {
  /** ipv6-prefix */
  prefix: string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  'yangway-vrrp:is-up'?: boolean;
}

export interface ReportedIpv6VrrpVrrpInstanceTrackNetworks {
  network?: ReportedIpv6VrrpVrrpInstanceTrackNetworksNetwork[];
}

export interface ReportedIpv6VrrpVrrpInstanceTrackBfdSessionsSingleHop {
  /** interface-ref */
  interface: string;
  /** leafref */
  'dest-addr': string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  /** Without it the group stays in initialize. (empty) */
  required?: [null];
  'is-up'?: boolean;
}

export interface ReportedIpv6VrrpVrrpInstanceTrackBfdSessionsMultihop {
  /** ip-address */
  'source-addr': string;
  /** leafref */
  'dest-addr': string;
  /** uint8; default 10 */
  'priority-decrement'?: number;
  /** Without it the group stays in initialize. (empty) */
  required?: [null];
  'is-up'?: boolean;
}

/** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
export interface ReportedIpv6VrrpVrrpInstanceTrackBfdSessions {
  'single-hop'?: ReportedIpv6VrrpVrrpInstanceTrackBfdSessionsSingleHop[];
  multihop?: ReportedIpv6VrrpVrrpInstanceTrackBfdSessionsMultihop[];
}

/** What lowers the priority while it is down. */
export interface ReportedIpv6VrrpVrrpInstanceTrack {
  interfaces?: ReportedIpv6VrrpVrrpInstanceTrackInterfaces;
  networks?: ReportedIpv6VrrpVrrpInstanceTrackNetworks;
  /** Sessions of ietf-bfd. One is lost in every state but Up (RFC 5882 3.2). */
  'yangway-vrrp:bfd-sessions'?: ReportedIpv6VrrpVrrpInstanceTrackBfdSessions;
}

/** One of them has to be link-local. */
export interface ReportedVirtualIpv6Address {
  /** ipv6-address */
  'ipv6-address': string;
}

export interface ReportedVirtualIpv6Addresses {
  /** One of them has to be link-local. */
  'virtual-ipv6-address'?: ReportedVirtualIpv6Address[];
}

export interface ReportedIpv6VrrpVrrpInstanceStatistics {
  /** When counting began. (date-and-time) */
  'discontinuity-datetime'?: string;
  /** counter32 */
  'master-transitions'?: number;
  /** counter64 */
  'advertisement-rcvd'?: string;
  /** counter64 */
  'advertisement-sent'?: string;
  /** counter64 */
  'interval-errors'?: string;
  /** counter64 */
  'priority-zero-pkts-rcvd'?: string;
  /** counter64 */
  'priority-zero-pkts-sent'?: string;
  /** counter64 */
  'invalid-type-pkts-rcvd'?: string;
  /** counter64 */
  'address-list-errors'?: string;
  /** counter64 */
  'packet-length-errors'?: string;
  /**
   * Packets that were discarded because they came by unicast from a router that is not a
   * listed peer, or by multicast to a group that has such peers. (counter64)
   */
  'yangway-vrrp:unexpected-sender-errors'?: string;
}

/** An address of the interface itself is passed over. */
export interface ReportedIpv6VrrpVrrpInstanceUnicastPeer {
  /** What it sends from. (ip-address-no-zone) */
  address: string;
  /** counter64 */
  'advertisement-rcvd'?: string;
  /** counter64 */
  'advertisement-sent'?: string;
  /** date-and-time */
  'last-heard'?: string;
}

/** Only those of the peers are accepted. */
export interface ReportedIpv6VrrpVrrpInstanceUnicast {
  /** An address of the interface itself is passed over. */
  peer?: ReportedIpv6VrrpVrrpInstanceUnicastPeer[];
  /**
   * An address of the interface. If absent: the one that is listed as a peer, or else one
   * in the subnet of the first peer, or else any of that peer's scope. (ip-address-no-zone)
   */
  'source-address'?: string;
  /**
   * A packet that arrives with less is discarded, so 255 admits only neighbours. Over IPv6,
   * keepalived sends 64 unless it is told otherwise. (uint8; default 1)
   */
  'min-ttl'?: number;
  /** ip-address */
  'source-in-use'?: string;
}

/** The peer table. An entry lasts for three of the peer's intervals. */
export interface ReportedIpv6VrrpVrrpInstanceBfdPointToPointPeer {
  /** ip-address */
  address: string;
  /** uint8 */
  priority?: number;
  /** identityref */
  state?: VrrpStateTypeIdentity;
  /** uint16, in centiseconds */
  'advertise-interval-centi-sec'?: number;
}

/** Only the master and the critical backup have one. */
export interface ReportedIpv6VrrpVrrpInstanceBfdPointToPointCriticalSession {
  /** ip-address */
  peer?: string;
  /** state */
  state?: State;
  /** discriminator */
  'local-discriminator'?: number;
  /** discriminator */
  'remote-discriminator'?: number;
  /** uint32, in microseconds */
  'detection-time'?: number;
}

/**
 * Backups advertise too, and the best of them keeps a BFD session with the master
 * (draft-nitish-vrrp-bfd-p2p-01).
 */
export interface ReportedIpv6VrrpVrrpInstanceBfdPointToPoint {
  /** default false */
  enabled?: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 50000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 50000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
  /** uint16, in centiseconds; default 100 */
  'backup-advertise-interval-centi-sec'?: number;
  /** The peer table. An entry lasts for three of the peer's intervals. */
  peer?: ReportedIpv6VrrpVrrpInstanceBfdPointToPointPeer[];
  /** The backup that is next in line, which may be this router. (ip-address) */
  'critical-backup'?: string;
  /** Only the master and the critical backup have one. */
  'critical-session'?: ReportedIpv6VrrpVrrpInstanceBfdPointToPointCriticalSession;
  /** counter64 */
  'backup-advertisement-rcvd'?: string;
  /** counter64 */
  'backup-advertisement-sent'?: string;
}

export interface ReportedIpv6VrrpVrrpInstanceBfdMultipointSession {
  role?: 'head' | 'tail';
  /** ip-address */
  'head-address'?: string;
  /** That of the head. (discriminator) */
  discriminator?: number;
  /** state */
  state?: State;
  /** uint32, in microseconds */
  'detection-time'?: number;
}

/**
 * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
 * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
 */
export interface ReportedIpv6VrrpVrrpInstanceBfdMultipoint {
  /** default false */
  enabled?: boolean;
  /** multiplier; default 3 */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 50000 */
  'desired-min-tx-interval'?: number;
  /**
   * Sends each advertisement a second time, without the discriminator, for routers that
   * discard the longer packet, as keepalived does. (default true)
   */
  'plain-advertisements'?: boolean;
  session?: ReportedIpv6VrrpVrrpInstanceBfdMultipointSession;
}

/** Finds a failed master sooner than the timers of VRRP, which still run. */
export interface ReportedIpv6VrrpVrrpInstanceBfd {
  /**
   * Backups advertise too, and the best of them keeps a BFD session with the master
   * (draft-nitish-vrrp-bfd-p2p-01).
   */
  'point-to-point'?: ReportedIpv6VrrpVrrpInstanceBfdPointToPoint;
  /**
   * The master is the head of a multipoint BFD session (RFC 8562), and the backups are its
   * tails (draft-mirsky-bfd-p2mp-vrrp-use-case-01). A tail takes its timers from the head.
   */
  multipoint?: ReportedIpv6VrrpVrrpInstanceBfdMultipoint;
}

export interface ReportedPrefix {
  /** ipv6-prefix */
  'prefix-spec': string;
  /** uint32, in seconds; default 2592000 */
  'valid-lifetime'?: number;
  /** uint32, in seconds; default 604800 */
  'preferred-lifetime'?: number;
  /** default true */
  'on-link-flag'?: boolean;
  /** Hosts form addresses from it, if its length is 64. (default true) */
  'autonomous-flag'?: boolean;
}

/**
 * From its link-local address (RFC 5798 6.4.3). Every router of the group needs the same
 * settings (8.2.3). The names are those of RFC 8349, and the defaults of RFC 4861 6.2.1.
 */
export interface ReportedRouterAdvertisements {
  /** Hosts keep the router, and the DNS servers, for three times as long. (uint16, in seconds; default 600) */
  'max-rtr-adv-interval'?: number;
  /** DHCPv6 gives addresses. (default false) */
  'managed-flag'?: boolean;
  /** DHCPv6 gives other settings. (default false) */
  'other-config-flag'?: boolean;
  /** uint32, in octets */
  'link-mtu'?: number;
  prefix?: ReportedPrefix[];
  /** Recursive servers (RFC 8106), the preferred one first. (ipv6-address-no-zone) */
  'dns-server'?: string[];
}

export interface ReportedIpv6VrrpVrrpInstance {
  /** uint8 */
  vrid: number;
  /** identityref */
  version?: VrrpVersionIdentity | 'vrrp-v2' | 'vrrp-v3';
  /** default false */
  'log-state-change'?: boolean;
  /** Whether, and how soon, it takes over from a master of lower priority. */
  preempt?: ReportedIpv6VrrpVrrpInstancePreempt;
  /** The highest wins. The owner of the addresses has 255, whatever is set here. (uint8; default 100) */
  priority?: number;
  /** A master that is not the owner takes packets for the addresses, such as pings. (default false) */
  'accept-mode'?: boolean;
  /** uint16, in centiseconds; default 100 */
  'advertise-interval-centi-sec'?: number;
  /** What lowers the priority while it is down. */
  track?: ReportedIpv6VrrpVrrpInstanceTrack;
  'virtual-ipv6-addresses'?: ReportedVirtualIpv6Addresses;
  /** identityref */
  state?: VrrpStateTypeIdentity | 'initialize' | 'backup' | 'master';
  'is-owner'?: boolean;
  /** ip-address */
  'last-adv-source'?: string;
  /** When it left initialize. (date-and-time) */
  'up-datetime'?: string;
  /** uint32, in centiseconds */
  'master-down-interval'?: number;
  /** uint32, in microseconds */
  'skew-time'?: number;
  /** identityref */
  'last-event'?:
    | VrrpEventTypeIdentity
    | 'vrrp-event-none'
    | 'vrrp-event-startup'
    | 'vrrp-event-shutdown'
    | 'vrrp-event-higher-priority-backup'
    | 'vrrp-event-master-timeout'
    | 'vrrp-event-interface-up'
    | 'vrrp-event-interface-down'
    | 'vrrp-event-no-primary-ip-address'
    | 'vrrp-event-primary-ip-address'
    | 'vrrp-event-no-virtual-ip-addresses'
    | 'vrrp-event-virtual-ip-addresses'
    | 'vrrp-event-preempt-hold-timeout'
    | 'vrrp-event-lower-priority-master'
    | 'vrrp-event-owner-preempt';
  /** new-master-reason-type */
  'new-master-reason'?: NewMasterReasonType;
  statistics?: ReportedIpv6VrrpVrrpInstanceStatistics;
  /**
   * How long it stays in initialize once it could run, as after a start or when its link
   * comes up. The owner does not wait. (uint16, in seconds; default 0)
   */
  'yangway-vrrp:startup-delay'?: number;
  /**
   * The groups that have the same name here, on any interface and of either family, are
   * master together or not at all, and each is lowered by all that any of them tracks.
   */
  'yangway-vrrp:sync-group'?: string;
  /** Only those of the peers are accepted. */
  'yangway-vrrp:unicast'?: ReportedIpv6VrrpVrrpInstanceUnicast;
  /** If false the master uses the interface's own MAC, as some hypervisors demand. (default true) */
  'yangway-vrrp:use-virtual-mac'?: boolean;
  /** Finds a failed master sooner than the timers of VRRP, which still run. */
  'yangway-vrrp:bfd'?: ReportedIpv6VrrpVrrpInstanceBfd;
  /** After tracking, or 255 for the owner. (uint8) */
  'yangway-vrrp:effective-priority'?: number;
  /** Absent if unknown. (ip-address) */
  'yangway-vrrp:master-address'?: string;
  /** What this router, as master, answers for the virtual addresses. (mac-address) */
  'yangway-vrrp:mac-address'?: string;
  /**
   * What stops it or its advertisements, if anything: the kernel, its unicast settings, or
   * another member of its sync-group.
   */
  'yangway-vrrp:fault'?: string;
  /**
   * Why the hosts' traffic gets no further than this router while it is master: the
   * interface does not forward. The group runs all the same, and its addresses answer.
   */
  'yangway-vrrp:warning'?: string;
  /**
   * From its link-local address (RFC 5798 6.4.3). Every router of the group needs the same
   * settings (8.2.3). The names are those of RFC 8349, and the defaults of RFC 4861 6.2.1.
   */
  'yangway-vrrp:router-advertisements'?: ReportedRouterAdvertisements;
}

export interface ReportedIpv6Vrrp {
  'vrrp-instance'?: ReportedIpv6VrrpVrrpInstance[];
}

export interface ReportedInterfaceIpv6 {
  /** Whether IPv6 packets pass at all. (default true) */
  enabled?: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  forwarding?: boolean;
  /** The longest IPv6 packet. (uint32, in octets) */
  mtu?: number;
  /** The interface's own addresses. */
  address?: ReportedIpv6Address[];
  /** Static neighbours; in state, the discovered ones too. */
  neighbor?: ReportedIpv6Neighbor[];
  /** How many solicitations test a new address for duplicates; 0 skips the test. (uint32; default 1) */
  'dup-addr-detect-transmits'?: number;
  /** Addresses made from the prefixes that routers advertise. */
  autoconf?: ReportedAutoconf;
  'ietf-vrrp:vrrp'?: ReportedIpv6Vrrp;
}

export interface ReportedVrrpStatistics {
  /** When counting began. (date-and-time) */
  'discontinuity-datetime'?: string;
  /** counter64 */
  'checksum-errors'?: string;
  /** counter64 */
  'version-errors'?: string;
  /** counter64 */
  'vrid-errors'?: string;
  /** counter64 */
  'ip-ttl-errors'?: string;
}

export interface ReportedIetfVrrpVrrp {
  /** How many are configured. (uint32) */
  'virtual-routers'?: number;
  /** How many have one. (uint32) */
  interfaces?: number;
  statistics?: ReportedVrrpStatistics;
}

/** This router has become a master. */
export interface VrrpNewMasterEvent {
  /** ip-address */
  'master-ip-address': string;
  /** new-master-reason-type */
  'new-master-reason': NewMasterReasonType;
}

export type VrrpErrorGlobalIdentity =
  | 'ietf-vrrp:checksum-error'
  | 'ietf-vrrp:ip-ttl-error'
  | 'ietf-vrrp:version-error'
  | 'ietf-vrrp:vrid-error';

export interface VrrpProtocolErrorEvent {
  /** identityref */
  'protocol-error-reason':
    VrrpErrorGlobalIdentity | 'checksum-error' | 'ip-ttl-error' | 'version-error' | 'vrid-error';
}

export interface VrrpVirtualRouterErrorEventIpv4 {
  /** leafref */
  vrid: number;
}

export interface VrrpVirtualRouterErrorEventIpv6 {
  /** leafref */
  vrid: number;
}

export type VrrpErrorVirtualRouterIdentity =
  'ietf-vrrp:address-list-error' | 'ietf-vrrp:interval-error' | 'ietf-vrrp:packet-length-error';

export type VrrpVirtualRouterErrorEvent = {
  /** interface-ref */
  interface: string;
  /** identityref */
  'virtual-router-error-reason':
    | VrrpErrorVirtualRouterIdentity
    | 'address-list-error'
    | 'interval-error'
    | 'packet-length-error';
} & (
  | {
      ipv4: VrrpVirtualRouterErrorEventIpv4;
      ipv6?: never;
    }
  | {
      ipv6: VrrpVirtualRouterErrorEventIpv6;
      ipv4?: never;
    }
);
