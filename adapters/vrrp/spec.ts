// What is asked of the VRRP engine and what it reports. Times are in milliseconds, dates in
// milliseconds since the epoch, and BFD's intervals in microseconds.
import type { HeadTimers } from '../bfd/multipoint/head.js';
import type { State as BfdState } from '../bfd/packet.js';
import type { Path, SessionVariables, Timers } from '../bfd/spec.js';
import type { IpFamily } from '../system/linux/addresses.js';
import type { PrefixInformation } from '../system/nd/packet.js';

export interface GroupId {
  readonly interface: string;
  readonly family: IpFamily;
  readonly vrid: number;
}

export const groupKey = (id: GroupId): string => `${id.family} ${id.vrid} ${id.interface}`;

/** The two readings of RFC 5798 5.2.8 for IPv4. */
export type ChecksumForm = 'pseudo-header' | 'rfc9568';

export interface GroupSpec extends GroupId {
  /** False while the address family is switched off on the interface. */
  readonly enabled: boolean;
  readonly version: 2 | 3;
  /** Before tracking. */
  readonly priority: number;
  readonly interval: number;
  readonly preempt: boolean;
  readonly holdTime: number;
  readonly acceptMode: boolean;
  /** In canonical form, link-local first. */
  readonly addresses: readonly string[];
  readonly useVirtualMac: boolean;
  readonly checksum: ChecksumForm;
  readonly logStateChange: boolean;
  readonly pointToPoint?: PointToPointSpec;
  readonly multipoint?: MultipointSpec;
  readonly routerAdvertisements?: RouterAdvertisementSpec;
  readonly unicast?: UnicastSpec;
  readonly tracked?: readonly Tracked[];
  readonly syncGroup?: string;
  readonly startupDelay?: number;
}

export interface UnicastSpec {
  readonly peers: readonly string[];
  readonly source?: string;
  readonly minTtl: number;
}

/** The name of a network is its prefix. */
export type Tracked = { readonly decrement: number; readonly isRequired?: boolean } & (
  | { readonly kind: 'interface' | 'network'; readonly name: string }
  | { readonly kind: 'session'; readonly path: Path }
);

export type TrackedStatus = Tracked & { readonly isUp?: boolean };

export interface RouterAdvertisementSpec {
  /** In seconds, as are the lifetimes of the prefixes. */
  readonly maxInterval: number;
  readonly managed: boolean;
  readonly otherConfig: boolean;
  readonly mtu?: number;
  readonly prefixes: readonly PrefixInformation[];
  readonly dnsServers: readonly string[];
}

export interface PointToPointSpec {
  readonly timers: Timers;
  readonly backupInterval: number;
}

export interface MultipointSpec {
  readonly timers: HeadTimers;
  readonly plainAdvertisements: boolean;
}

export type State = 'initialize' | 'backup' | 'master';

/** The identities of yangway-vrrp. */
const OWN_EVENTS = ['startup-delay', 'sync-group', 'required-session-down', 'fault'] as const;

export const isOwnEvent = (event: RouterEvent): event is (typeof OWN_EVENTS)[number] =>
  OWN_EVENTS.some((each) => each === event);

/** Those and the identities of RFC 8347, less their common prefix. */
export type RouterEvent =
  | (typeof OWN_EVENTS)[number]
  | 'none'
  | 'startup'
  | 'shutdown'
  | 'higher-priority-backup'
  | 'master-timeout'
  | 'interface-up'
  | 'interface-down'
  | 'no-primary-ip-address'
  | 'primary-ip-address'
  | 'no-virtual-ip-addresses'
  | 'virtual-ip-addresses'
  | 'preempt-hold-timeout'
  | 'lower-priority-master'
  | 'owner-preempt';

export type NewMasterReason = 'not-master' | 'priority' | 'preempted' | 'no-response';

const PROTOCOL_ERRORS = ['checksum-error', 'ip-ttl-error', 'version-error', 'vrid-error'] as const;
const ROUTER_ERRORS = ['address-list-error', 'interval-error', 'packet-length-error'] as const;

/** Charged to no one group. */
export type ProtocolError = (typeof PROTOCOL_ERRORS)[number];
export type RouterError = (typeof ROUTER_ERRORS)[number];
/** RFC 8347 has a notification for none of the last three. */
export type PacketError =
  ProtocolError | RouterError | 'invalid-type' | 'authentication-error' | 'unexpected-sender';

export const isRouterError = (error: PacketError): error is RouterError =>
  ROUTER_ERRORS.some((each) => each === error);

export const isProtocolError = (error: PacketError): error is ProtocolError =>
  PROTOCOL_ERRORS.some((each) => each === error);

export type ErrorCounts = Partial<Record<PacketError, number>>;

export interface Peer {
  readonly address: string;
  readonly priority: number;
  readonly state: 'backup' | 'master';
  readonly interval: number;
}

export interface PointToPointStatus {
  readonly peers: readonly Peer[];
  readonly criticalBackup?: string;
  readonly session?: SessionVariables & { readonly peer: string };
}

export interface MultipointStatus {
  readonly role: 'head' | 'tail';
  readonly head: string;
  readonly discriminator: number;
  readonly state: BfdState;
  /** 0 until the head is heard. */
  readonly detectionTime: number;
}

export interface Traffic {
  advertisements: number;
  backupAdvertisements: number;
  priorityZero: number;
}

export interface SpeakerStatus {
  readonly state: State;
  readonly priority: number;
  readonly master?: string;
  readonly lastSource?: string;
  readonly upSince?: number;
  readonly masterDownInterval: number;
  readonly skewTime: number;
  readonly lastEvent: RouterEvent;
  readonly newMasterReason: NewMasterReason;
  readonly masterTransitions: number;
  readonly countingSince: number;
  readonly received: Traffic;
  readonly sent: Traffic;
  readonly errors: ErrorCounts;
  readonly checksumMismatch?: { readonly peer: string; readonly form: ChecksumForm };
  readonly pointToPoint?: PointToPointStatus;
  readonly multipoint?: MultipointStatus;
}

export interface UnicastPeer {
  readonly address: string;
  readonly received: number;
  readonly sent: number;
  readonly lastHeard?: number;
}

export interface GroupStatus extends SpeakerStatus {
  readonly vrid: number;
  readonly mac?: string;
  readonly fault?: string;
  /** What it is waiting for, which is no reason to refuse it. */
  readonly hindrance?: string;
  /** Why traffic would not pass, though it runs. */
  readonly warning?: string;
  readonly tracked: readonly TrackedStatus[];
  readonly unicast?: { readonly source?: string; readonly peers: readonly UnicastPeer[] };
}

export type VrrpEvent =
  | { readonly kind: 'changed'; readonly family: IpFamily }
  | { readonly kind: 'new-master'; readonly address: string; readonly reason: NewMasterReason }
  | { readonly kind: 'error'; readonly id: GroupId; readonly error: PacketError };
