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
    '/yangway-bng-control-plane:control-plane': ReceivedControlPlane;
    '/yangway-bng-control-plane:control-plane/settings': ReceivedSettings;
    '/yangway-bng-control-plane:control-plane/qos-profile': ReceivedQosProfile;
    '/yangway-bng-control-plane:control-plane/qos-profile/upstream': ReceivedQosProfileUpstream;
    '/yangway-bng-control-plane:control-plane/qos-profile/downstream': ReceivedQosProfileDownstream;
    '/yangway-bng-control-plane:control-plane/qos-profile/class': ReceivedClass;
    '/yangway-bng-control-plane:control-plane/user-plane': ReceivedUserPlane;
    '/yangway-bng-control-plane:control-plane/user-plane/connection': ReceivedConnection;
    '/yangway-bng-control-plane:control-plane/user-plane/interface': ReceivedInterface;
    '/yangway-bng-control-plane:control-plane/user-plane/address-segment': ReceivedAddressSegment;
    '/yangway-bng-control-plane:control-plane/subscriber': ReceivedControlPlaneSubscriber;
    '/yangway-bng-control-plane:control-plane/subscriber/ipv4': ReceivedIpv4;
    '/yangway-bng-control-plane:control-plane/subscriber/ipv6': ReceivedIpv6;
    '/yangway-bng-control-plane:control-plane/subscriber/qos': ReceivedQos;
    '/yangway-bng-control-plane:control-plane/subscriber/qos/upstream': ReceivedQosUpstream;
    '/yangway-bng-control-plane:control-plane/subscriber/qos/downstream': ReceivedQosDownstream;
  };
  state: {
    '/yangway-bng-control-plane:control-plane': ReportedControlPlane;
    '/yangway-bng-control-plane:control-plane/settings': ReportedSettings;
    '/yangway-bng-control-plane:control-plane/qos-profile': ReportedQosProfile;
    '/yangway-bng-control-plane:control-plane/qos-profile/upstream': ReportedQosProfileUpstream;
    '/yangway-bng-control-plane:control-plane/qos-profile/downstream': ReportedQosProfileDownstream;
    '/yangway-bng-control-plane:control-plane/qos-profile/class': ReportedClass;
    '/yangway-bng-control-plane:control-plane/user-plane': ReportedUserPlane;
    '/yangway-bng-control-plane:control-plane/user-plane/connection': ReportedConnection;
    '/yangway-bng-control-plane:control-plane/user-plane/interface': ReportedInterface;
    '/yangway-bng-control-plane:control-plane/user-plane/address-segment': ReportedAddressSegment;
    '/yangway-bng-control-plane:control-plane/user-plane/state': ReportedState;
    '/yangway-bng-control-plane:control-plane/user-plane/port': ReportedPort;
    '/yangway-bng-control-plane:control-plane/removed-user-plane': ReportedRemovedUserPlane;
    '/yangway-bng-control-plane:control-plane/subscriber': ReportedControlPlaneSubscriber;
    '/yangway-bng-control-plane:control-plane/subscriber/ipv4': ReportedIpv4;
    '/yangway-bng-control-plane:control-plane/subscriber/ipv6': ReportedIpv6;
    '/yangway-bng-control-plane:control-plane/subscriber/qos': ReportedQos;
    '/yangway-bng-control-plane:control-plane/subscriber/qos/upstream': ReportedQosUpstream;
    '/yangway-bng-control-plane:control-plane/subscriber/qos/downstream': ReportedQosDownstream;
    '/yangway-bng-control-plane:control-plane/subscriber/placement': ReportedPlacement;
    '/yangway-bng-control-plane:control-plane/subscriber/forwarding': ReportedForwarding;
    '/yangway-bng-control-plane:control-plane/subscriber/forwarding/statistics': ReportedForwardingStatistics;
  };
  operations: {
    '/yangway-bng-control-plane:forget-user-plane': {
      input: ReceivedForgetUserPlaneInput;
      output: ForgetUserPlaneOutput;
    };
  };
  notifications: {
    '/yangway-bng-control-plane:change-delayed': ChangeDelayed;
    '/yangway-bng-control-plane:last-readings': LastReadings;
    '/yangway-bng-control-plane:user-plane-status': UserPlaneStatus;
    '/yangway-bng-control-plane:unknown-user': UnknownUser;
    '/yangway-bng-control-plane:port-changed': PortChanged;
  };
}

export interface ReceivedSettings {
  /** uint16, in milliseconds; default 2000 */
  readonly 'heartbeat-interval': number;
  /** A peer that is silent for this many intervals has failed. (uint8; default 5) */
  readonly 'heartbeat-multiplier': number;
  /** How long a peer that announced its stop may be away without having failed. (uint16, in seconds; default 120) */
  readonly 'restart-time': number;
}

/** NETCONF over SSH. Whoever may change it can have the password sent elsewhere. */
export interface ReceivedConnection {
  /** host */
  readonly address: string;
  /** port-number; default 8830 */
  readonly port: number;
  /** The user plane must prove one of them. List two while a key is replaced. */
  readonly 'host-key': readonly string[];
  readonly username: string;
  readonly password?: string;
  /** The text of an unencrypted key file. */
  readonly 'private-key'?: string;
}

export interface ReceivedInterface {
  /** interface-name */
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

/** The control plane owns its QoS profiles, interfaces, segments and users. */
export interface ReceivedUserPlane {
  /** name */
  readonly name: string;
  /** NETCONF over SSH. Whoever may change it can have the password sent elsewhere. */
  readonly connection: ReceivedConnection;
  /** No more are placed here. Lowering it moves nobody. Without it, there is no bound. (uint32, in subscribers) */
  readonly capacity?: number;
  readonly interface?: readonly ReceivedInterface[];
  readonly 'address-segment'?: readonly ReceivedAddressSegment[];
}

export interface ReceivedControlPlaneSubscriber {
  /** USER_ID. (name) */
  readonly id: string;
  /**
   * Without it, the subscriber goes to the user plane with the most free capacity among
   * those that have its interface, and the longest segment around each of its addresses. (leafref)
   */
  readonly 'user-plane'?: string;
  /** USER_INTERFACE. (interface-name) */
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

export interface ReceivedControlPlane {
  readonly settings: ReceivedSettings;
  /** QOS_PROFILE: a template that users share (4.1.1.4). */
  readonly 'qos-profile'?: readonly ReceivedQosProfile[];
  /** The control plane owns its QoS profiles, interfaces, segments and users. */
  readonly 'user-plane'?: readonly ReceivedUserPlane[];
  readonly subscriber?: readonly ReceivedControlPlaneSubscriber[];
}

export interface ReportedSettings {
  /** uint16, in milliseconds; default 2000 */
  'heartbeat-interval'?: number;
  /** A peer that is silent for this many intervals has failed. (uint8; default 5) */
  'heartbeat-multiplier'?: number;
  /** How long a peer that announced its stop may be away without having failed. (uint16, in seconds; default 120) */
  'restart-time'?: number;
}

/** NETCONF over SSH. Whoever may change it can have the password sent elsewhere. */
export interface ReportedConnection {
  /** host */
  address?: string;
  /** port-number; default 8830 */
  port?: number;
  /** The user plane must prove one of them. List two while a key is replaced. */
  'host-key'?: string[];
  username?: string;
  password?: string;
  /** The text of an unencrypted key file. */
  'private-key'?: string;
}

export interface ReportedInterface {
  /** interface-name */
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
}

export type ChannelStatus = 'connecting' | 'up' | 'restarting' | 'failed' | 'fenced';

export interface ReportedState {
  /** channel-status */
  status?: ChannelStatus;
  /** Of the status. (date-and-time) */
  'last-change'?: string;
  /** It is up, and has acknowledged exactly the tables that it should have. */
  'in-sync'?: boolean;
  /** What keeps it from being in sync. */
  reason?: string;
  /** Those placed here. (gauge32) */
  subscribers?: number;
  /** Not yet acknowledged. (gauge32) */
  'pending-entries'?: number;
  /** gauge32 */
  'refused-entries'?: number;
  /** As negotiated: 1.0 or 1.1. */
  'netconf-version'?: string;
  /** Of its yangway-bng-user-plane. */
  'model-revision'?: string;
  /** From its hello, without the modules. */
  capability?: string[];
  /** It runs no user plane adapter, so its tables forward nothing. */
  'store-only'?: boolean;
}

/** The control plane owns its QoS profiles, interfaces, segments and users. */
export interface ReportedUserPlane {
  /** name */
  name: string;
  /** NETCONF over SSH. Whoever may change it can have the password sent elsewhere. */
  connection?: ReportedConnection;
  /** No more are placed here. Lowering it moves nobody. Without it, there is no bound. (uint32, in subscribers) */
  capacity?: number;
  interface?: ReportedInterface[];
  'address-segment'?: ReportedAddressSegment[];
  state?: ReportedState;
  /** The links of a user plane (4.2.1). */
  port?: ReportedPort[];
}

/** No longer in the list, and called until it has given up its subscribers. */
export interface ReportedRemovedUserPlane {
  /** host */
  address: string;
  /** port-number */
  port: number;
  /** name */
  name?: string;
  /** Why it is not yet empty. */
  reason?: string;
}

export interface ReportedPlacement {
  /** name */
  'user-plane'?: string;
  sync?: 'in-sync' | 'unconfirmed' | 'pending' | 'refused' | 'unplaced';
  /** Why it is refused or unplaced. */
  reason?: string;
  /** It serves the subscriber as before, until the new one has it. (name) */
  'former-user-plane'?: string;
}

/** The IP packets that passed (4.2.2). Ingress is from the user. */
export interface ReportedForwardingStatistics {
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

/** Asked of the user plane when it is read. Without an answer, it has only a reason. */
export interface ReportedForwarding {
  status?: 'forwarding' | 'degraded' | 'not-forwarding';
  /** Why it is not simply forwarding. */
  reason?: string;
  /** The IP packets that passed (4.2.2). Ingress is from the user. */
  statistics?: ReportedForwardingStatistics[];
}

export interface ReportedControlPlaneSubscriber {
  /** USER_ID. (name) */
  id: string;
  /**
   * Without it, the subscriber goes to the user plane with the most free capacity among
   * those that have its interface, and the longest segment around each of its addresses. (leafref)
   */
  'user-plane'?: string;
  /** USER_INTERFACE. (interface-name) */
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
  placement?: ReportedPlacement;
  /** Asked of the user plane when it is read. Without an answer, it has only a reason. */
  forwarding?: ReportedForwarding;
}

export interface ReportedControlPlane {
  settings?: ReportedSettings;
  /** QOS_PROFILE: a template that users share (4.1.1.4). */
  'qos-profile'?: ReportedQosProfile[];
  /** The control plane owns its QoS profiles, interfaces, segments and users. */
  'user-plane'?: ReportedUserPlane[];
  /** No longer in the list, and called until it has given up its subscribers. */
  'removed-user-plane'?: ReportedRemovedUserPlane[];
  subscriber?: ReportedControlPlaneSubscriber[];
}

export interface ReceivedForgetUserPlaneInput {
  /** name */
  readonly name: string;
}

export type ForgetUserPlaneOutput = Record<string, never>;

/** A change to a subscriber cannot take effect yet. It is served as before. */
export interface ChangeDelayed {
  /** name */
  subscriber: string;
  reason: string;
}

/** The IP packets that passed (4.2.2). Ingress is from the user. */
export interface SubscriberStatistics {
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

export interface LastReadingsSubscriber {
  /** name */
  id: string;
  /** The IP packets that passed (4.2.2). Ingress is from the user. */
  statistics?: SubscriberStatistics[];
}

/** The counters of deleted subscribers, with those from earlier user planes. */
export interface LastReadings {
  subscriber?: LastReadingsSubscriber[];
}

/**
 * A user plane has failed or is fenced, or is up again after that. A restart that was
 * announced and ends in time is not reported.
 */
export interface UserPlaneStatus {
  /** name */
  'user-plane': string;
  /** channel-status */
  status: ChannelStatus;
  reason?: string;
}

/** Passed on from a user plane. */
export interface UnknownUser {
  /** name */
  'user-plane': string;
  interface: string;
  /** mac-address */
  'mac-address': string;
  trigger: 'ipv4' | 'ipv6' | 'nd';
  /** The packet's source, unless it had none yet. (ip-address-no-zone) */
  address?: string;
}

/** Passed on from a user plane. */
export interface PortChanged {
  /** name */
  'user-plane': string;
  name: string;
  /** phy-state */
  'phy-state': PhyState;
}
