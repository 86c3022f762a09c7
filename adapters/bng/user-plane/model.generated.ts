// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
  PhyState,
  ReceivedAddressSegment,
  ReceivedClass,
  ReceivedIpv4,
  ReceivedIpv6,
  ReceivedQos,
  ReceivedQosDownstream,
  ReceivedQosProfile,
  ReceivedQosProfileDownstream,
  ReceivedQosProfileUpstream,
  ReceivedQosUpstream,
  ReportedClass,
  ReportedIpv4,
  ReportedIpv6,
  ReportedPort,
  ReportedQos,
  ReportedQosDownstream,
  ReportedQosProfile,
  ReportedQosProfileDownstream,
  ReportedQosProfileUpstream,
  ReportedQosUpstream,
} from '../../system/model.generated.js';

export type * from '../../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-bng-user-plane:user-plane': ReceivedUserPlane;
    '/yangway-bng-user-plane:user-plane/settings': ReceivedSettings;
    '/yangway-bng-user-plane:user-plane/control-plane': ReceivedControlPlane;
    '/yangway-bng-user-plane:user-plane/qos-profile': ReceivedQosProfile;
    '/yangway-bng-user-plane:user-plane/qos-profile/upstream': ReceivedQosProfileUpstream;
    '/yangway-bng-user-plane:user-plane/qos-profile/downstream': ReceivedQosProfileDownstream;
    '/yangway-bng-user-plane:user-plane/qos-profile/class': ReceivedClass;
    '/yangway-bng-user-plane:user-plane/interface': ReceivedInterface;
    '/yangway-bng-user-plane:user-plane/address-segment': ReceivedAddressSegment;
    '/yangway-bng-user-plane:user-plane/user': ReceivedUserPlaneUser;
    '/yangway-bng-user-plane:user-plane/user/ipv4': ReceivedIpv4;
    '/yangway-bng-user-plane:user-plane/user/ipv6': ReceivedIpv6;
    '/yangway-bng-user-plane:user-plane/user/qos': ReceivedQos;
    '/yangway-bng-user-plane:user-plane/user/qos/upstream': ReceivedQosUpstream;
    '/yangway-bng-user-plane:user-plane/user/qos/downstream': ReceivedQosDownstream;
  };
  state: {
    '/yangway-bng-user-plane:user-plane': ReportedUserPlane;
    '/yangway-bng-user-plane:user-plane/settings': ReportedSettings;
    '/yangway-bng-user-plane:user-plane/control-plane': ReportedControlPlane;
    '/yangway-bng-user-plane:user-plane/qos-profile': ReportedQosProfile;
    '/yangway-bng-user-plane:user-plane/qos-profile/upstream': ReportedQosProfileUpstream;
    '/yangway-bng-user-plane:user-plane/qos-profile/downstream': ReportedQosProfileDownstream;
    '/yangway-bng-user-plane:user-plane/qos-profile/class': ReportedClass;
    '/yangway-bng-user-plane:user-plane/interface': ReportedInterface;
    '/yangway-bng-user-plane:user-plane/address-segment': ReportedAddressSegment;
    '/yangway-bng-user-plane:user-plane/user': ReportedUserPlaneUser;
    '/yangway-bng-user-plane:user-plane/user/ipv4': ReportedIpv4;
    '/yangway-bng-user-plane:user-plane/user/ipv6': ReportedIpv6;
    '/yangway-bng-user-plane:user-plane/user/qos': ReportedQos;
    '/yangway-bng-user-plane:user-plane/user/qos/upstream': ReportedQosUpstream;
    '/yangway-bng-user-plane:user-plane/user/qos/downstream': ReportedQosDownstream;
    '/yangway-bng-user-plane:user-plane/user/statistics': ReportedUserPlaneUserStatistics;
    '/yangway-bng-user-plane:user-plane/service-interface': ReportedServiceInterface;
    '/yangway-bng-user-plane:user-plane/port': ReportedPort;
  };
  operations: {
    '/yangway-bng-user-plane:heartbeat': { input: ReceivedHeartbeatInput; output: HeartbeatOutput };
    '/yangway-bng-user-plane:open-service-interface': {
      input: ReceivedOpenServiceInterfaceInput;
      output: OpenServiceInterfaceOutput;
    };
    '/yangway-bng-user-plane:close-service-interface': {
      input: ReceivedCloseServiceInterfaceInput;
      output: CloseServiceInterfaceOutput;
    };
  };
  notifications: {
    '/yangway-bng-user-plane:last-readings': LastReadings;
    '/yangway-bng-user-plane:control-plane-lost': ControlPlaneLost;
    '/yangway-bng-user-plane:unknown-user': UnknownUser;
    '/yangway-bng-user-plane:port-changed': PortChanged;
  };
}

/** The user plane's own; a control plane sends the lists. */
export interface ReceivedSettings {
  /** Given to packets above the CIR. 8 is CS1. (dscp; default 8) */
  readonly 'marked-down-dscp': number;
  /** The most unknown users that are reported for one interface. (uint16, in notifications per second; default 100) */
  readonly 'trigger-rate': number;
  /** How long it is before the same unknown user is reported again. (uint16, in seconds; default 10) */
  readonly 'trigger-hold-time': number;
  /** Subscribers can connect to no other port of the user plane itself. (port-number; default 53) */
  readonly 'open-tcp-port': readonly number[];
  /** The same for UDP. ICMP and DHCP are always open. (port-number; default 53) */
  readonly 'open-udp-port': readonly number[];
}

export interface ReceivedControlPlane {
  /**
   * The fence against a deposed leader. A control plane merges its term into every
   * edit, and takes over by removing a lower one. So the edit of an earlier leader
   * would make two, and is refused whole. (uint64)
   */
  readonly term?: readonly string[];
}

export interface ReceivedInterface {
  /** IFINDEX, by name. The link may come later. (interface-name) */
  readonly name: string;
  /** BAS_ENABLE. Only provisioned users pass. The other flags need it. (default false) */
  readonly 'bas-enable': boolean;
  /** PPP_Only. (default false) */
  readonly 'ppp-only': boolean;
  /** IPV4_TRIG. An IPv4 or ARP packet of an unknown user is reported. (default false) */
  readonly 'ipv4-trigger': boolean;
  /** IPV6_TRIG. So is an IPv6 packet, other than neighbour discovery. (default false) */
  readonly 'ipv6-trigger': boolean;
  /** ND_TRIG. So is a router or neighbour solicitation or a neighbour advertisement. (default false) */
  readonly 'nd-trigger': boolean;
  /** ARP_PROXY. Users' requests are answered for each address that has a route. (default false) */
  readonly 'arp-proxy': boolean;
}

export interface ReceivedUserPlaneUser {
  /** USER_ID. (name) */
  readonly id: string;
  /** USER_INTERFACE. (leafref) */
  readonly interface: string;
  /** MAC_ADDRESS. (unicast-mac-address) */
  readonly 'mac-address': string;
  /** ACCESS_TYPE. (default ipoe) */
  readonly 'access-type': 'ipoe' | 'pppoe';
  /** SESSION_ID. (uint16) */
  readonly 'session-id'?: number;
  /** OUTER_VLAN_ID, or the only tag. (vlan-id) */
  readonly 'outer-vlan-id'?: number;
  /** INNER_VLAN_ID. (vlan-id) */
  readonly 'inner-vlan-id'?: number;
  /** Of the frames to the user. Either is taken from it. */
  readonly 'outer-tag-type'?: 'dot1q' | 'dot1ad';
  readonly ipv4?: ReceivedIpv4;
  readonly ipv6?: ReceivedIpv6;
  /**
   * For a direction in which it has a PIR of its own, a user takes only the classes from
   * its profile.
   */
  readonly qos: ReceivedQos;
}

export interface ReceivedUserPlane {
  /** The user plane's own; a control plane sends the lists. */
  readonly settings: ReceivedSettings;
  readonly 'control-plane': ReceivedControlPlane;
  /** QOS_PROFILE: a template that users share (4.1.1.4). */
  readonly 'qos-profile'?: readonly ReceivedQosProfile[];
  readonly interface?: readonly ReceivedInterface[];
  readonly 'address-segment'?: readonly ReceivedAddressSegment[];
  readonly user?: readonly ReceivedUserPlaneUser[];
}

/** The user plane's own; a control plane sends the lists. */
export interface ReportedSettings {
  /** Given to packets above the CIR. 8 is CS1. (dscp; default 8) */
  'marked-down-dscp'?: number;
  /** The most unknown users that are reported for one interface. (uint16, in notifications per second; default 100) */
  'trigger-rate'?: number;
  /** How long it is before the same unknown user is reported again. (uint16, in seconds; default 10) */
  'trigger-hold-time'?: number;
  /** Subscribers can connect to no other port of the user plane itself. (port-number; default 53) */
  'open-tcp-port'?: number[];
  /** The same for UDP. ICMP and DHCP are always open. (port-number; default 53) */
  'open-udp-port'?: number[];
}

export interface ReportedControlPlane {
  /**
   * The fence against a deposed leader. A control plane merges its term into every
   * edit, and takes over by removing a lower one. So the edit of an earlier leader
   * would make two, and is refused whole. (uint64)
   */
  term?: string[];
  /** Forwarding never depends on them. */
  heartbeats?: 'none' | 'arriving' | 'suspended' | 'lost';
}

export interface ReportedInterface {
  /** IFINDEX, by name. The link may come later. (interface-name) */
  name: string;
  /** BAS_ENABLE. Only provisioned users pass. The other flags need it. (default false) */
  'bas-enable'?: boolean;
  /** PPP_Only. (default false) */
  'ppp-only'?: boolean;
  /** IPV4_TRIG. An IPv4 or ARP packet of an unknown user is reported. (default false) */
  'ipv4-trigger'?: boolean;
  /** IPV6_TRIG. So is an IPv6 packet, other than neighbour discovery. (default false) */
  'ipv6-trigger'?: boolean;
  /** ND_TRIG. So is a router or neighbour solicitation or a neighbour advertisement. (default false) */
  'nd-trigger'?: boolean;
  /** ARP_PROXY. Users' requests are answered for each address that has a route. (default false) */
  'arp-proxy'?: boolean;
}

export interface ReportedAddressSegment {
  /** name */
  name: string;
  /** ADDRESS_SEGMENT, with ADDRESS_SEGMENT_MASK and MASK_LENGTH. (ip-prefix) */
  prefix?: string;
  /** ADDRESS_SEGMENT_VRF. (vrf-name; default default) */
  vrf?: string;
  /** NEXT_HOP. (ip-address-no-zone) */
  'next-hop'?: string;
  /** IF_INDEX, by name. (interface-name) */
  interface?: string;
  status?: 'forwarding' | 'degraded' | 'not-forwarding';
  /** Why it is not simply forwarding. */
  reason?: string;
}

/** The IP packets that passed (4.2.2). Ingress is from the user. */
export interface ReportedUserPlaneUserStatistics {
  /** STATISTICS_TYPE. */
  type: 'ipv4' | 'ipv6';
  /** zero-based-counter64; default 0 */
  'ingress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-bytes'?: string;
  /** zero-based-counter64; default 0 */
  'egress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'egress-bytes'?: string;
}

export interface ReportedUserPlaneUser {
  /** USER_ID. (name) */
  id: string;
  /** USER_INTERFACE. (leafref) */
  interface?: string;
  /** MAC_ADDRESS. (unicast-mac-address) */
  'mac-address'?: string;
  /** ACCESS_TYPE. (default ipoe) */
  'access-type'?: 'ipoe' | 'pppoe';
  /** SESSION_ID. (uint16) */
  'session-id'?: number;
  /** OUTER_VLAN_ID, or the only tag. (vlan-id) */
  'outer-vlan-id'?: number;
  /** INNER_VLAN_ID. (vlan-id) */
  'inner-vlan-id'?: number;
  /** Of the frames to the user. Either is taken from it. */
  'outer-tag-type'?: 'dot1q' | 'dot1ad';
  ipv4?: ReportedIpv4;
  ipv6?: ReportedIpv6;
  /**
   * For a direction in which it has a PIR of its own, a user takes only the classes from
   * its profile.
   */
  qos?: ReportedQos;
  status?: 'forwarding' | 'degraded' | 'not-forwarding';
  /** Why it is not simply forwarding. */
  reason?: string;
  /** The IP packets that passed (4.2.2). Ingress is from the user. */
  statistics?: ReportedUserPlaneUserStatistics[];
}

/** The subscribers that have signed on at a control plane. */
export interface ReportedServiceInterface {
  /** The far end of the session channel, while that is open. (ip-address-no-zone) */
  'control-plane'?: string;
  /** Those in the kernel, also as a standby. (uint32) */
  sessions?: number;
  /** It forwards for their sessions. */
  'active-interface'?: string[];
}

export interface ReportedUserPlane {
  /** The user plane's own; a control plane sends the lists. */
  settings?: ReportedSettings;
  'control-plane'?: ReportedControlPlane;
  /** QOS_PROFILE: a template that users share (4.1.1.4). */
  'qos-profile'?: ReportedQosProfile[];
  interface?: ReportedInterface[];
  'address-segment'?: ReportedAddressSegment[];
  user?: ReportedUserPlaneUser[];
  /** The subscribers that have signed on at a control plane. */
  'service-interface'?: ReportedServiceInterface;
  /** The links of a user plane (4.2.1). */
  port?: ReportedPort[];
}

export interface ReceivedHeartbeatInput {
  /** One below the fence is ignored. (uint64) */
  readonly term: string;
  /** Without another heartbeat in this time, the control plane has failed. (uint32, in milliseconds) */
  readonly 'hold-time': number;
  /** The control plane is stopping on purpose. (default false) */
  readonly leaving: boolean;
}

export type HeartbeatOutput = Record<string, never>;

export interface ReceivedOpenServiceInterfaceInput {
  /** One below the fence is refused. (uint64) */
  readonly term: string;
  /** ip-address-no-zone */
  readonly address: string;
  /** port-number */
  readonly port: number;
  readonly identity: string;
  /** For TLS with a pre-shared key. It is good for this one connection. */
  readonly key: string;
}

export type OpenServiceInterfaceOutput = Record<string, never>;

export interface ReceivedCloseServiceInterfaceInput {
  /** One below the fence is refused. (uint64) */
  readonly term: string;
}

export type CloseServiceInterfaceOutput = Record<string, never>;

/** The IP packets that passed (4.2.2). Ingress is from the user. */
export interface LastReadingsUserStatistics {
  /** STATISTICS_TYPE. */
  type: 'ipv4' | 'ipv6';
  /** zero-based-counter64; default 0 */
  'ingress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-bytes'?: string;
  /** zero-based-counter64; default 0 */
  'egress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'egress-bytes'?: string;
}

export interface LastReadingsUser {
  /** name */
  id: string;
  /** The IP packets that passed (4.2.2). Ingress is from the user. */
  statistics?: LastReadingsUserStatistics[];
}

/** These users are no longer served. No packet passed after they were counted. */
export interface LastReadings {
  user?: LastReadingsUser[];
}

/** The hold time of the last heartbeat has passed. */
export type ControlPlaneLost = Record<string, never>;

/** A packet that no user accounts for came to an interface with a trigger on. */
export interface UnknownUser {
  interface: string;
  /** mac-address */
  'mac-address': string;
  trigger: 'ipv4' | 'ipv6' | 'nd';
  /** The packet's source, unless it had none yet. (ip-address-no-zone) */
  address?: string;
}

/** A link has come or gone, or its state has changed. */
export interface PortChanged {
  name: string;
  /** phy-state */
  'phy-state': PhyState;
}
