// Generated from YANG by `yangway types`. Edit the modules and not this file.

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-bng-user-plane:user-plane': ReceivedUserPlane;
    '/yangway-bng-user-plane:user-plane/settings': ReceivedSettings;
    '/yangway-bng-user-plane:user-plane/control-plane': ReceivedControlPlane;
    '/yangway-bng-user-plane:user-plane/qos-profile': ReceivedQosProfile;
    '/yangway-bng-user-plane:user-plane/qos-profile/class': ReceivedClass;
    '/yangway-bng-user-plane:user-plane/interface': ReceivedInterface;
    '/yangway-bng-user-plane:user-plane/address-segment': ReceivedAddressSegment;
    '/yangway-bng-user-plane:user-plane/user': ReceivedUser;
    '/yangway-bng-user-plane:user-plane/user/ipv4': ReceivedIpv4;
    '/yangway-bng-user-plane:user-plane/user/ipv6': ReceivedIpv6;
    '/yangway-bng-user-plane:user-plane/user/qos': ReceivedQos;
  };
  state: {
    '/yangway-bng-user-plane:user-plane': ReportedUserPlane;
    '/yangway-bng-user-plane:user-plane/settings': ReportedSettings;
    '/yangway-bng-user-plane:user-plane/control-plane': ReportedControlPlane;
    '/yangway-bng-user-plane:user-plane/qos-profile': ReportedQosProfile;
    '/yangway-bng-user-plane:user-plane/qos-profile/class': ReportedClass;
    '/yangway-bng-user-plane:user-plane/interface': ReportedInterface;
    '/yangway-bng-user-plane:user-plane/address-segment': ReportedAddressSegment;
    '/yangway-bng-user-plane:user-plane/user': ReportedUser;
    '/yangway-bng-user-plane:user-plane/user/ipv4': ReportedIpv4;
    '/yangway-bng-user-plane:user-plane/user/ipv6': ReportedIpv6;
    '/yangway-bng-user-plane:user-plane/user/qos': ReportedQos;
    '/yangway-bng-user-plane:user-plane/user/statistics': ReportedStatistics;
    '/yangway-bng-user-plane:user-plane/port': ReportedPort;
  };
  operations: {
    '/yangway-bng-user-plane:heartbeat': { input: ReceivedHeartbeatInput; output: HeartbeatOutput };
  };
  notifications: {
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
}

export interface ReceivedControlPlane {
  /**
   * The fence against a deposed leader. A control plane merges its term into every
   * edit, and takes over by removing a lower one. So the edit of an earlier leader
   * would make two, and is refused whole. (uint64)
   */
  readonly term?: readonly string[];
}

/** A class of service. */
export interface ReceivedClass {
  /** name */
  readonly name: string;
  /** Selects its packets. (dscp) */
  readonly dscp: number;
  /** Above this share of the PIR it is dropped. (percent, in percent) */
  readonly 'rate-limit'?: number;
  /** Within this share of the CIR it is never marked down. (percent, in percent) */
  readonly bandwidth?: number;
  /** delay-bound, in milliseconds */
  readonly latency?: number | 'lowest';
  /** delay-bound, in microseconds */
  readonly jitter?: number | 'lowest';
}

/** QOS_PROFILE: a template that users share (4.1.1.4). */
export interface ReceivedQosProfile {
  /** name */
  readonly name: string;
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
  /** A class of service. */
  readonly class?: readonly ReceivedClass[];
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

export interface ReceivedAddressSegment {
  /** name */
  readonly name: string;
  /** ADDRESS_SEGMENT, with ADDRESS_SEGMENT_MASK and MASK_LENGTH. (ip-prefix) */
  readonly prefix: string;
  /** ADDRESS_SEGMENT_VRF. (vrf-name; default default) */
  readonly vrf: string;
  /** NEXT_HOP. (ip-address-no-zone) */
  readonly 'next-hop'?: string;
  /** IF_INDEX, by name. (interface-name) */
  readonly interface?: string;
}

export interface ReceivedIpv4 {
  /** USER_IPV4. (ipv4-address-no-zone) */
  readonly address: string;
  /** MASK_LENGTH. Unless it is 32, the gateway lies in this subnet. (uint8; default 32) */
  readonly 'mask-length': number;
  /** GATEWAY. The user plane takes this address on the user's interface. (ipv4-address-no-zone) */
  readonly gateway: string;
  /** VRF. (vrf-name; default default) */
  readonly vrf: string;
}

export interface ReceivedIpv6 {
  /** USER_IPV6. (ipv6-address-no-zone) */
  readonly address?: string;
  /** PREFIX_LEN. Unless it is 128, a global gateway lies in this subnet. (uint8; default 128) */
  readonly 'prefix-length': number;
  /** PD_ADDRESS and PD_PREFIX_LEN. (ipv6-prefix) */
  readonly 'delegated-prefix'?: string;
  /** The user plane takes this address on the user's interface. (ipv6-address-no-zone; default fe80::1) */
  readonly gateway: string;
  /** VRF. (vrf-name; default default) */
  readonly vrf: string;
}

/** With a PIR of its own, a user takes only the classes from its profile. */
export interface ReceivedQos {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
  /** QOS_PROFILE. (leafref) */
  readonly profile?: string;
}

export interface ReceivedUser {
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
  readonly ipv4?: ReceivedIpv4;
  readonly ipv6?: ReceivedIpv6;
  /** With a PIR of its own, a user takes only the classes from its profile. */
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
  readonly user?: readonly ReceivedUser[];
}

/** The user plane's own; a control plane sends the lists. */
export interface ReportedSettings {
  /** Given to packets above the CIR. 8 is CS1. (dscp; default 8) */
  'marked-down-dscp'?: number;
  /** The most unknown users that are reported for one interface. (uint16, in notifications per second; default 100) */
  'trigger-rate'?: number;
  /** How long it is before the same unknown user is reported again. (uint16, in seconds; default 10) */
  'trigger-hold-time'?: number;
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

/** A class of service. */
export interface ReportedClass {
  /** name */
  name: string;
  /** Selects its packets. (dscp) */
  dscp?: number;
  /** Above this share of the PIR it is dropped. (percent, in percent) */
  'rate-limit'?: number;
  /** Within this share of the CIR it is never marked down. (percent, in percent) */
  bandwidth?: number;
  /** delay-bound, in milliseconds */
  latency?: number | 'lowest';
  /** delay-bound, in microseconds */
  jitter?: number | 'lowest';
}

/** QOS_PROFILE: a template that users share (4.1.1.4). */
export interface ReportedQosProfile {
  /** name */
  name: string;
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
  /** A class of service. */
  class?: ReportedClass[];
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

export interface ReportedIpv4 {
  /** USER_IPV4. (ipv4-address-no-zone) */
  address?: string;
  /** MASK_LENGTH. Unless it is 32, the gateway lies in this subnet. (uint8; default 32) */
  'mask-length'?: number;
  /** GATEWAY. The user plane takes this address on the user's interface. (ipv4-address-no-zone) */
  gateway?: string;
  /** VRF. (vrf-name; default default) */
  vrf?: string;
}

export interface ReportedIpv6 {
  /** USER_IPV6. (ipv6-address-no-zone) */
  address?: string;
  /** PREFIX_LEN. Unless it is 128, a global gateway lies in this subnet. (uint8; default 128) */
  'prefix-length'?: number;
  /** PD_ADDRESS and PD_PREFIX_LEN. (ipv6-prefix) */
  'delegated-prefix'?: string;
  /** The user plane takes this address on the user's interface. (ipv6-address-no-zone; default fe80::1) */
  gateway?: string;
  /** VRF. (vrf-name; default default) */
  vrf?: string;
}

/** With a PIR of its own, a user takes only the classes from its profile. */
export interface ReportedQos {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
  /** QOS_PROFILE. (leafref) */
  profile?: string;
}

/** The IP packets that passed (4.2.2). Ingress is from the user. */
export interface ReportedStatistics {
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

export interface ReportedUser {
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
  ipv4?: ReportedIpv4;
  ipv6?: ReportedIpv6;
  /** With a PIR of its own, a user takes only the classes from its profile. */
  qos?: ReportedQos;
  status?: 'forwarding' | 'degraded' | 'not-forwarding';
  /** Why it is not simply forwarding. */
  reason?: string;
  /** The IP packets that passed (4.2.2). Ingress is from the user. */
  statistics?: ReportedStatistics[];
}

export type PhyState = 'up' | 'down' | 'testing' | 'unknown' | 'dormant' | 'not-present';

/** The links of a user plane (4.2.1). */
export interface ReportedPort {
  /** IF_NAME. */
  name: string;
  /** IF_INDEX. (uint32) */
  'if-index'?: number;
  /** IF_TYPE, by its IANA name, such as ethernetCsmacd. */
  type?: string;
  /** LINK_TYPE. */
  'link-type'?: 'broadcast' | 'point-to-point';
  /** MAC_ADDRESS. (phys-address) */
  'mac-address'?: string;
  /** IF_PHY_STATE. (phy-state) */
  'phy-state'?: PhyState;
  /** MTU. (uint32, in bytes) */
  mtu?: number;
}

export interface ReportedUserPlane {
  /** The user plane's own; a control plane sends the lists. */
  settings?: ReportedSettings;
  'control-plane'?: ReportedControlPlane;
  /** QOS_PROFILE: a template that users share (4.1.1.4). */
  'qos-profile'?: ReportedQosProfile[];
  interface?: ReportedInterface[];
  'address-segment'?: ReportedAddressSegment[];
  user?: ReportedUser[];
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
