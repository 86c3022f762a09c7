// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type { SwitchOverOutput } from '../../system/model.generated.js';

export type * from '../../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-bng-sign-on:sign-on': ReceivedSignOn;
    '/yangway-bng-sign-on:sign-on/settings': ReceivedSettings;
    '/yangway-bng-sign-on:sign-on/pool': ReceivedPool;
    '/yangway-bng-sign-on:sign-on/rate-plan': ReceivedRatePlan;
    '/yangway-bng-sign-on:sign-on/rate-plan/upstream': ReceivedUpstream;
    '/yangway-bng-sign-on:sign-on/rate-plan/downstream': ReceivedDownstream;
    '/yangway-bng-sign-on:sign-on/group': ReceivedGroup;
    '/yangway-bng-sign-on:sign-on/group/standby': ReceivedStandby;
    '/yangway-bng-sign-on:sign-on/group/probing': ReceivedProbing;
    '/yangway-bng-sign-on:sign-on/group/ipoe': ReceivedIpoe;
    '/yangway-bng-sign-on:sign-on/group/pppoe': ReceivedPppoe;
    '/yangway-bng-sign-on:sign-on/group/limits': ReceivedLimits;
    '/yangway-bng-sign-on:sign-on/user': ReceivedUser;
    '/yangway-bng-sign-on:sign-on/radius': ReceivedRadius;
    '/yangway-bng-sign-on:sign-on/radius/server': ReceivedServer;
    '/yangway-bng-sign-on:sign-on/radius/dynamic-authorization': ReceivedDynamicAuthorization;
    '/yangway-bng-sign-on:sign-on/radius/dynamic-authorization/client': ReceivedClient;
  };
  state: {
    '/yangway-bng-sign-on:sign-on': ReportedSignOn;
    '/yangway-bng-sign-on:sign-on/settings': ReportedSettings;
    '/yangway-bng-sign-on:sign-on/pool': ReportedPool;
    '/yangway-bng-sign-on:sign-on/pool/state': ReportedPoolState;
    '/yangway-bng-sign-on:sign-on/pool/state/segment': ReportedSegment;
    '/yangway-bng-sign-on:sign-on/rate-plan': ReportedRatePlan;
    '/yangway-bng-sign-on:sign-on/rate-plan/upstream': ReportedUpstream;
    '/yangway-bng-sign-on:sign-on/rate-plan/downstream': ReportedDownstream;
    '/yangway-bng-sign-on:sign-on/group': ReportedGroup;
    '/yangway-bng-sign-on:sign-on/group/standby': ReportedStandby;
    '/yangway-bng-sign-on:sign-on/group/probing': ReportedProbing;
    '/yangway-bng-sign-on:sign-on/group/ipoe': ReportedIpoe;
    '/yangway-bng-sign-on:sign-on/group/pppoe': ReportedPppoe;
    '/yangway-bng-sign-on:sign-on/group/limits': ReportedLimits;
    '/yangway-bng-sign-on:sign-on/group/state': ReportedGroupState;
    '/yangway-bng-sign-on:sign-on/user': ReportedUser;
    '/yangway-bng-sign-on:sign-on/radius': ReportedRadius;
    '/yangway-bng-sign-on:sign-on/radius/server': ReportedServer;
    '/yangway-bng-sign-on:sign-on/radius/server/state': ReportedServerState;
    '/yangway-bng-sign-on:sign-on/radius/dynamic-authorization': ReportedDynamicAuthorization;
    '/yangway-bng-sign-on:sign-on/radius/dynamic-authorization/client': ReportedClient;
    '/yangway-bng-sign-on:sign-on/state': ReportedSignOnState;
    '/yangway-bng-sign-on:sign-on/session': ReportedSignOnSession;
  };
  operations: {
    '/yangway-bng-sign-on:sign-on/group/switch-over': {
      input: ReceivedSwitchOverInput;
      output: SwitchOverOutput;
    };
    '/yangway-bng-sign-on:find-sessions': {
      input: ReceivedFindSessionsInput;
      output: FindSessionsOutput;
    };
    '/yangway-bng-sign-on:clear-sessions': {
      input: ReceivedClearSessionsInput;
      output: ClearSessionsOutput;
    };
  };
  notifications: {
    '/yangway-bng-sign-on:session-up': SessionUp;
    '/yangway-bng-sign-on:session-down': SessionDown;
    '/yangway-bng-sign-on:sign-on-failed': SignOnFailed;
    '/yangway-bng-sign-on:notifications-suppressed': NotificationsSuppressed;
    '/yangway-bng-sign-on:takeover': Takeover;
    '/yangway-bng-sign-on:radius-server-status': RadiusServerStatus;
  };
}

export interface ReceivedSettings {
  /** The BNG's name, to RADIUS servers and as PPPoE's AC-Name. (default yangway) */
  readonly 'nas-identifier': string;
  /** In UDP for VXLAN, and in TCP for the session channel. 0 takes any free port. (port-number; default 4789) */
  readonly 'service-port': number;
  /** A standby takes over from a user plane that is silent for this long. (uint16, in milliseconds; default 1000) */
  readonly 'takeover-time': number;
  /** Of those about sessions. The others are only counted. (uint16, in notifications per second; default 100) */
  readonly 'notification-rate': number;
}

export interface ReceivedPool {
  /** name */
  readonly name: string;
  /** ip-prefix */
  readonly prefix: string;
  /** default addresses */
  readonly use: 'addresses' | 'link-prefixes' | 'delegated-prefixes';
  /** delegated-length; default 56 */
  readonly 'delegated-length'?: number;
  /** By default the first address after the network's. (ipv4-address-no-zone) */
  readonly gateway?: string;
  /**
   * A group takes the pool in pieces of this prefix length, for which its user plane has
   * routes. By default a piece is for 256 sessions. (uint8)
   */
  readonly 'segment-length'?: number;
}

export interface ReceivedUpstream {
  /** Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** Traffic above it is marked down. (rate, in kbit/s) */
  readonly cir?: number;
  /** Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
  /** Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
}

export interface ReceivedDownstream {
  /** Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** Traffic above it is marked down. (rate, in kbit/s) */
  readonly cir?: number;
  /** Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
  /** Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
}

/** RADIUS names one by Filter-Id. An edit applies to running sessions too. */
export interface ReceivedRatePlan {
  /** name */
  readonly name: string;
  readonly upstream: ReceivedUpstream;
  readonly downstream: ReceivedDownstream;
}

export interface ReceivedStandby {
  /** leafref */
  readonly 'user-plane': string;
  /** interface-name */
  readonly interface: string;
}

export type AccessType = 'ipoe' | 'pppoe';

/** A session that has sent nothing for an interval is asked whether it is there. */
export interface ReceivedProbing {
  /** seconds, in seconds; default 60 */
  readonly interval: number;
  /** After this many without an answer, it ends. With 0, none is sent. (uint8; default 3) */
  readonly attempts: number;
}

export interface ReceivedIpoe {
  /** A line is GROUP, GROUP.VLAN or GROUP.OUTER.INNER. (default mac-address) */
  readonly username: 'mac-address' | 'circuit-id' | 'remote-id' | 'line';
  /** For RADIUS. By default the user name. (secret) */
  readonly password?: string;
  /** The routers that may relay DHCPv4, by their giaddr. (ipv4-address-no-zone) */
  readonly relay?: readonly string[];
}

export interface ReceivedPppoe {
  /** Those on offer. With none, any is accepted. */
  readonly 'service-name'?: readonly string[];
  /** default chap, pap */
  readonly 'authentication-protocol': readonly ('chap' | 'pap')[];
  /** uint16, in bytes; default 1492 */
  readonly mtu: number;
}

export interface ReceivedLimits {
  /** Of sign-on frames. (frame-rate, in frames per second; default 10000) */
  readonly 'port-rate': number;
  /** With the same VLAN tags. (frame-rate, in frames per second; default 200) */
  readonly 'line-rate': number;
  /** From one MAC address. (frame-rate, in frames per second; default 30) */
  readonly 'host-rate': number;
  /** uint32 */
  readonly sessions?: number;
  /** With the same VLAN tags and circuit id, if they have either. (uint32) */
  readonly 'sessions-per-line'?: number;
}

/** The subscribers of one access interface, with any VLAN tags or none. */
export interface ReceivedGroup {
  /** name */
  readonly name: string;
  /** Without it, the user plane that runs in this agent. (leafref) */
  readonly 'user-plane'?: string;
  /** interface-name */
  readonly interface: string;
  readonly standby?: ReceivedStandby;
  /** By default a local address that is made of the group's name. (unicast-mac-address) */
  readonly 'gateway-mac'?: string;
  /** On an interface that is ppp-only, it must be pppoe alone. (access-type; default ipoe, pppoe) */
  readonly 'access-type': readonly AccessType[];
  readonly authentication: 'radius' | 'local' | 'accept-all';
  /** Sessions are reported to the RADIUS servers, if there are any. (default true) */
  readonly accounting: boolean;
  /** The first of its kind that has room is used. (leafref) */
  readonly pool?: readonly string[];
  /** leafref */
  readonly 'rate-plan'?: string;
  /** ip-address-no-zone */
  readonly 'dns-server'?: readonly string[];
  /** seconds, in seconds; default 3600 */
  readonly 'lease-time': number;
  /** A session that has sent nothing for an interval is asked whether it is there. */
  readonly probing: ReceivedProbing;
  readonly ipoe: ReceivedIpoe;
  readonly pppoe: ReceivedPppoe;
  readonly limits: ReceivedLimits;
}

/** For groups that do not ask RADIUS. An edit applies from the next sign-on. */
export interface ReceivedUser {
  readonly name: string;
  /** A user with one signs on by PPPoE, and a user without by IPoE. (secret) */
  readonly password?: string;
  /** ipv4-address-no-zone */
  readonly 'ipv4-address'?: string;
  /** ipv6-address-no-zone */
  readonly 'ipv6-address'?: string;
  /** A /64, for autoconfiguration. (ipv6-prefix) */
  readonly 'link-prefix'?: string;
  /** ipv6-prefix */
  readonly 'delegated-prefix'?: string;
  /** leafref */
  readonly 'rate-plan'?: string;
}

export interface ReceivedServer {
  /** name */
  readonly name: string;
  /** ip-address-no-zone */
  readonly address: string;
  /** port-number; default 1812 */
  readonly 'authentication-port': number;
  /** port-number; default 1813 */
  readonly 'accounting-port': number;
  /** secret */
  readonly secret: string;
  /** In its answers to Access-Requests. One that is there is always checked. (default false) */
  readonly 'require-message-authenticator': boolean;
}

/** The port is open while there is one. */
export interface ReceivedClient {
  /** ip-address-no-zone */
  readonly address: string;
  /** secret */
  readonly secret: string;
}

/** Disconnect and Change-of-Authorization requests (RFC 3576). */
export interface ReceivedDynamicAuthorization {
  /** port-number; default 3799 */
  readonly port: number;
  /** The port is open while there is one. */
  readonly client?: readonly ReceivedClient[];
}

export interface ReceivedRadius {
  /** uint16, in milliseconds; default 2000 */
  readonly timeout: number;
  /** At each server. (uint8; default 3) */
  readonly attempts: number;
  /** For how long a server that did not answer comes last. (seconds, in seconds; default 60) */
  readonly 'dead-time': number;
  /** Between accounting updates. It overrides Acct-Interim-Interval (RFC 2869 2.1). (seconds, in seconds) */
  readonly 'interim-interval'?: number;
  /** ipv4-address-no-zone */
  readonly 'nas-ip-address'?: string;
  readonly server?: readonly ReceivedServer[];
  /** Disconnect and Change-of-Authorization requests (RFC 3576). */
  readonly 'dynamic-authorization': ReceivedDynamicAuthorization;
}

export interface ReceivedSignOn {
  readonly settings: ReceivedSettings;
  readonly pool?: readonly ReceivedPool[];
  /** RADIUS names one by Filter-Id. An edit applies to running sessions too. */
  readonly 'rate-plan'?: readonly ReceivedRatePlan[];
  /** The subscribers of one access interface, with any VLAN tags or none. */
  readonly group?: readonly ReceivedGroup[];
  /** For groups that do not ask RADIUS. An edit applies from the next sign-on. */
  readonly user?: readonly ReceivedUser[];
  readonly radius: ReceivedRadius;
}

export interface ReportedSettings {
  /** The BNG's name, to RADIUS servers and as PPPoE's AC-Name. (default yangway) */
  'nas-identifier'?: string;
  /** In UDP for VXLAN, and in TCP for the session channel. 0 takes any free port. (port-number; default 4789) */
  'service-port'?: number;
  /** A standby takes over from a user plane that is silent for this long. (uint16, in milliseconds; default 1000) */
  'takeover-time'?: number;
  /** Of those about sessions. The others are only counted. (uint16, in notifications per second; default 100) */
  'notification-rate'?: number;
}

export interface ReportedSegment {
  /** ip-prefix */
  prefix: string;
  /** name */
  group?: string;
  /** gauge32 */
  used?: number;
}

export interface ReportedPoolState {
  /** In addresses or prefixes, up to 2^53. (uint64) */
  size?: string;
  /** gauge32 */
  used?: number;
  segment?: ReportedSegment[];
}

export interface ReportedPool {
  /** name */
  name: string;
  /** ip-prefix */
  prefix?: string;
  /** default addresses */
  use?: 'addresses' | 'link-prefixes' | 'delegated-prefixes';
  /** delegated-length; default 56 */
  'delegated-length'?: number;
  /** By default the first address after the network's. (ipv4-address-no-zone) */
  gateway?: string;
  /**
   * A group takes the pool in pieces of this prefix length, for which its user plane has
   * routes. By default a piece is for 256 sessions. (uint8)
   */
  'segment-length'?: number;
  state?: ReportedPoolState;
}

export interface ReportedUpstream {
  /** Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** Traffic above it is marked down. (rate, in kbit/s) */
  cir?: number;
  /** Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
  /** Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
}

export interface ReportedDownstream {
  /** Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** Traffic above it is marked down. (rate, in kbit/s) */
  cir?: number;
  /** Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
  /** Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
}

/** RADIUS names one by Filter-Id. An edit applies to running sessions too. */
export interface ReportedRatePlan {
  /** name */
  name: string;
  upstream?: ReportedUpstream;
  downstream?: ReportedDownstream;
}

export interface ReportedStandby {
  /** leafref */
  'user-plane'?: string;
  /** interface-name */
  interface?: string;
}

/** A session that has sent nothing for an interval is asked whether it is there. */
export interface ReportedProbing {
  /** seconds, in seconds; default 60 */
  interval?: number;
  /** After this many without an answer, it ends. With 0, none is sent. (uint8; default 3) */
  attempts?: number;
}

export interface ReportedIpoe {
  /** A line is GROUP, GROUP.VLAN or GROUP.OUTER.INNER. (default mac-address) */
  username?: 'mac-address' | 'circuit-id' | 'remote-id' | 'line';
  /** For RADIUS. By default the user name. (secret) */
  password?: string;
  /** The routers that may relay DHCPv4, by their giaddr. (ipv4-address-no-zone) */
  relay?: string[];
}

export interface ReportedPppoe {
  /** Those on offer. With none, any is accepted. */
  'service-name'?: string[];
  /** default chap, pap */
  'authentication-protocol'?: ('chap' | 'pap')[];
  /** uint16, in bytes; default 1492 */
  mtu?: number;
}

export interface ReportedLimits {
  /** Of sign-on frames. (frame-rate, in frames per second; default 10000) */
  'port-rate'?: number;
  /** With the same VLAN tags. (frame-rate, in frames per second; default 200) */
  'line-rate'?: number;
  /** From one MAC address. (frame-rate, in frames per second; default 30) */
  'host-rate'?: number;
  /** uint32 */
  sessions?: number;
  /** With the same VLAN tags and circuit id, if they have either. (uint32) */
  'sessions-per-line'?: number;
}

export interface ReportedGroupState {
  /** The user plane that forwards, and can be reached. */
  serving?: 'primary' | 'standby' | 'none';
  /** What keeps either user plane from serving. */
  reason?: string;
  /** mac-address */
  'gateway-mac'?: string;
  /** Those that are up. (gauge32) */
  sessions?: number;
  /** zero-based-counter64; default 0 */
  takeovers?: string;
  /** Dropped by the user planes, for being over a limit. (zero-based-counter64; default 0) */
  'limited-frames'?: string;
  /** Why the latest sign-on to fail did so. */
  'last-failure'?: string;
}

/** The subscribers of one access interface, with any VLAN tags or none. */
export interface ReportedGroup {
  /** name */
  name: string;
  /** Without it, the user plane that runs in this agent. (leafref) */
  'user-plane'?: string;
  /** interface-name */
  interface?: string;
  standby?: ReportedStandby;
  /** By default a local address that is made of the group's name. (unicast-mac-address) */
  'gateway-mac'?: string;
  /** On an interface that is ppp-only, it must be pppoe alone. (access-type; default ipoe, pppoe) */
  'access-type'?: AccessType[];
  authentication?: 'radius' | 'local' | 'accept-all';
  /** Sessions are reported to the RADIUS servers, if there are any. (default true) */
  accounting?: boolean;
  /** The first of its kind that has room is used. (leafref) */
  pool?: string[];
  /** leafref */
  'rate-plan'?: string;
  /** ip-address-no-zone */
  'dns-server'?: string[];
  /** seconds, in seconds; default 3600 */
  'lease-time'?: number;
  /** A session that has sent nothing for an interval is asked whether it is there. */
  probing?: ReportedProbing;
  ipoe?: ReportedIpoe;
  pppoe?: ReportedPppoe;
  limits?: ReportedLimits;
  state?: ReportedGroupState;
}

/** For groups that do not ask RADIUS. An edit applies from the next sign-on. */
export interface ReportedUser {
  name: string;
  /** A user with one signs on by PPPoE, and a user without by IPoE. (secret) */
  password?: string;
  /** ipv4-address-no-zone */
  'ipv4-address'?: string;
  /** ipv6-address-no-zone */
  'ipv6-address'?: string;
  /** A /64, for autoconfiguration. (ipv6-prefix) */
  'link-prefix'?: string;
  /** ipv6-prefix */
  'delegated-prefix'?: string;
  /** leafref */
  'rate-plan'?: string;
}

export type ServerStatus = 'untried' | 'alive' | 'dead';

export interface ReportedServerState {
  /** server-status */
  authentication?: ServerStatus;
  /** server-status */
  accounting?: ServerStatus;
  /** With repetitions. (zero-based-counter64; default 0) */
  requests?: string;
  /** zero-based-counter64; default 0 */
  responses?: string;
  /** zero-based-counter64; default 0 */
  timeouts?: string;
  /** Malformed, or not signed with the secret. (zero-based-counter64; default 0) */
  'bad-responses'?: string;
}

export interface ReportedServer {
  /** name */
  name: string;
  /** ip-address-no-zone */
  address?: string;
  /** port-number; default 1812 */
  'authentication-port'?: number;
  /** port-number; default 1813 */
  'accounting-port'?: number;
  /** secret */
  secret?: string;
  /** In its answers to Access-Requests. One that is there is always checked. (default false) */
  'require-message-authenticator'?: boolean;
  state?: ReportedServerState;
}

/** The port is open while there is one. */
export interface ReportedClient {
  /** ip-address-no-zone */
  address: string;
  /** secret */
  secret?: string;
}

/** Disconnect and Change-of-Authorization requests (RFC 3576). */
export interface ReportedDynamicAuthorization {
  /** port-number; default 3799 */
  port?: number;
  /** The port is open while there is one. */
  client?: ReportedClient[];
}

export interface ReportedRadius {
  /** uint16, in milliseconds; default 2000 */
  timeout?: number;
  /** At each server. (uint8; default 3) */
  attempts?: number;
  /** For how long a server that did not answer comes last. (seconds, in seconds; default 60) */
  'dead-time'?: number;
  /** Between accounting updates. It overrides Acct-Interim-Interval (RFC 2869 2.1). (seconds, in seconds) */
  'interim-interval'?: number;
  /** ipv4-address-no-zone */
  'nas-ip-address'?: string;
  server?: ReportedServer[];
  /** Disconnect and Change-of-Authorization requests (RFC 3576). */
  'dynamic-authorization'?: ReportedDynamicAuthorization;
}

export interface ReportedSignOnState {
  /** What keeps everybody from signing on. */
  fault?: string;
  /** gauge32 */
  sessions?: number;
  /** gauge32 */
  'signing-on'?: number;
  /** Not yet acknowledged by a server. (gauge32) */
  'unsent-stops'?: number;
  /** zero-based-counter64; default 0 */
  'sign-ons'?: string;
  /** zero-based-counter64; default 0 */
  'failed-sign-ons'?: string;
  /** From the service interface. (zero-based-counter64; default 0) */
  frames?: string;
  /** zero-based-counter64; default 0 */
  'malformed-frames'?: string;
  /** Requests of new hosts that were dropped so that others could finish. (zero-based-counter64; default 0) */
  'overload-drops'?: string;
  /** Dropped for an unknown client, a wrong secret, or a stale time stamp. (zero-based-counter64; default 0) */
  'refused-dynamic-requests'?: string;
}

export interface ReportedSignOnSession {
  /** session-id */
  id: string;
  status?: 'up' | 'interrupted' | 'closing';
  /** name */
  group?: string;
  /** access-type */
  'access-type'?: AccessType;
  username?: string;
  /** mac-address */
  'mac-address'?: string;
  /** Or the only tag. (uint16) */
  'outer-vlan-id'?: number;
  /** uint16 */
  'inner-vlan-id'?: number;
  /** As text, or else 0x and hexadecimal. */
  'circuit-id'?: string;
  /** As text, or else 0x and hexadecimal. */
  'remote-id'?: string;
  /** Unless it is this agent's own. (name) */
  'user-plane'?: string;
  interface?: string;
  /** uint16 */
  'pppoe-session-id'?: number;
  /** Of a PPPoE session. (uint16, in bytes) */
  mtu?: number;
  /** ipv4-address-no-zone */
  'ipv4-address'?: string;
  /** ipv6-address-no-zone */
  'ipv6-address'?: string;
  /** A /64, for autoconfiguration. (ipv6-prefix) */
  'link-prefix'?: string;
  /** ipv6-prefix */
  'delegated-prefix'?: string;
  /** rate, in kbit/s */
  'upstream-pir'?: number;
  /** rate, in kbit/s */
  'downstream-pir'?: number;
  /** date-and-time */
  'start-time'?: string;
  /** Of the lease that ends first. (date-and-time) */
  'lease-expiry'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-bytes'?: string;
  /** zero-based-counter64; default 0 */
  'egress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'egress-bytes'?: string;
}

export interface ReportedSignOn {
  settings?: ReportedSettings;
  pool?: ReportedPool[];
  /** RADIUS names one by Filter-Id. An edit applies to running sessions too. */
  'rate-plan'?: ReportedRatePlan[];
  /** The subscribers of one access interface, with any VLAN tags or none. */
  group?: ReportedGroup[];
  /** For groups that do not ask RADIUS. An edit applies from the next sign-on. */
  user?: ReportedUser[];
  radius?: ReportedRadius;
  state?: ReportedSignOnState;
  session?: ReportedSignOnSession[];
}

export type ReceivedSwitchOverInput = Record<string, never>;

export interface ReceivedFindSessionsInput {
  /** session-id */
  readonly id?: string;
  /** name */
  readonly group?: string;
  /** access-type */
  readonly 'access-type'?: AccessType;
  readonly username?: string;
  /** mac-address */
  readonly 'mac-address'?: string;
  /** vlan-id */
  readonly 'outer-vlan-id'?: number;
  /** vlan-id */
  readonly 'inner-vlan-id'?: number;
  readonly 'circuit-id'?: string;
  readonly 'remote-id'?: string;
  /** One of its addresses, or one within its prefixes. (ip-address-no-zone) */
  readonly address?: string;
  /** uint32; default 0 */
  readonly offset: number;
  /** uint16; default 100 */
  readonly limit: number;
}

export interface FindSessionsOutputSession {
  /** session-id */
  id: string;
  status?: 'up' | 'interrupted' | 'closing';
  /** name */
  group?: string;
  /** access-type */
  'access-type'?: AccessType;
  username?: string;
  /** mac-address */
  'mac-address'?: string;
  /** Or the only tag. (uint16) */
  'outer-vlan-id'?: number;
  /** uint16 */
  'inner-vlan-id'?: number;
  /** As text, or else 0x and hexadecimal. */
  'circuit-id'?: string;
  /** As text, or else 0x and hexadecimal. */
  'remote-id'?: string;
  /** Unless it is this agent's own. (name) */
  'user-plane'?: string;
  interface?: string;
  /** uint16 */
  'pppoe-session-id'?: number;
  /** Of a PPPoE session. (uint16, in bytes) */
  mtu?: number;
  /** ipv4-address-no-zone */
  'ipv4-address'?: string;
  /** ipv6-address-no-zone */
  'ipv6-address'?: string;
  /** A /64, for autoconfiguration. (ipv6-prefix) */
  'link-prefix'?: string;
  /** ipv6-prefix */
  'delegated-prefix'?: string;
  /** rate, in kbit/s */
  'upstream-pir'?: number;
  /** rate, in kbit/s */
  'downstream-pir'?: number;
  /** date-and-time */
  'start-time'?: string;
  /** Of the lease that ends first. (date-and-time) */
  'lease-expiry'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-bytes'?: string;
  /** zero-based-counter64; default 0 */
  'egress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'egress-bytes'?: string;
}

export interface FindSessionsOutput {
  /** uint32 */
  matches?: number;
  session?: FindSessionsOutputSession[];
}

export interface ReceivedClearSessionsInput {
  /** session-id */
  readonly id?: string;
  /** name */
  readonly group?: string;
  /** access-type */
  readonly 'access-type'?: AccessType;
  readonly username?: string;
  /** mac-address */
  readonly 'mac-address'?: string;
  /** vlan-id */
  readonly 'outer-vlan-id'?: number;
  /** vlan-id */
  readonly 'inner-vlan-id'?: number;
  readonly 'circuit-id'?: string;
  readonly 'remote-id'?: string;
  /** One of its addresses, or one within its prefixes. (ip-address-no-zone) */
  readonly address?: string;
  /** Needed if there is no criterion. (default false) */
  readonly all: boolean;
}

export interface ClearSessionsOutput {
  /** uint32 */
  cleared?: number;
}

export interface SessionUp {
  /** session-id */
  id?: string;
  /** name */
  group?: string;
  /** access-type */
  'access-type'?: AccessType;
  username?: string;
  /** mac-address */
  'mac-address'?: string;
  /** Or the only tag. (uint16) */
  'outer-vlan-id'?: number;
  /** uint16 */
  'inner-vlan-id'?: number;
  /** As text, or else 0x and hexadecimal. */
  'circuit-id'?: string;
  /** As text, or else 0x and hexadecimal. */
  'remote-id'?: string;
  /** ipv4-address-no-zone */
  'ipv4-address'?: string;
  /** ipv6-address-no-zone */
  'ipv6-address'?: string;
  /** A /64, for autoconfiguration. (ipv6-prefix) */
  'link-prefix'?: string;
  /** ipv6-prefix */
  'delegated-prefix'?: string;
}

export type TerminateCause =
  | 'user-request'
  | 'lost-carrier'
  | 'lost-service'
  | 'idle-timeout'
  | 'session-timeout'
  | 'admin-reset'
  | 'nas-error'
  | 'user-error';

export interface SessionDown {
  /** session-id */
  id?: string;
  /** name */
  group?: string;
  /** access-type */
  'access-type'?: AccessType;
  username?: string;
  /** mac-address */
  'mac-address'?: string;
  /** Or the only tag. (uint16) */
  'outer-vlan-id'?: number;
  /** uint16 */
  'inner-vlan-id'?: number;
  /** As text, or else 0x and hexadecimal. */
  'circuit-id'?: string;
  /** As text, or else 0x and hexadecimal. */
  'remote-id'?: string;
  /** ipv4-address-no-zone */
  'ipv4-address'?: string;
  /** ipv6-address-no-zone */
  'ipv6-address'?: string;
  /** A /64, for autoconfiguration. (ipv6-prefix) */
  'link-prefix'?: string;
  /** ipv6-prefix */
  'delegated-prefix'?: string;
  /** terminate-cause */
  cause?: TerminateCause;
  /** zero-based-counter64; default 0 */
  'ingress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'ingress-bytes'?: string;
  /** zero-based-counter64; default 0 */
  'egress-packets'?: string;
  /** zero-based-counter64; default 0 */
  'egress-bytes'?: string;
}

export interface SignOnFailed {
  /** name */
  group?: string;
  /** access-type */
  'access-type'?: AccessType;
  username?: string;
  /** mac-address */
  'mac-address'?: string;
  /** Or the only tag. (uint16) */
  'outer-vlan-id'?: number;
  /** uint16 */
  'inner-vlan-id'?: number;
  /** As text, or else 0x and hexadecimal. */
  'circuit-id'?: string;
  /** As text, or else 0x and hexadecimal. */
  'remote-id'?: string;
  reason?: string;
}

/** More happened to sessions in the last second than the notification rate allows. */
export interface NotificationsSuppressed {
  /** uint32 */
  count?: number;
}

export interface Takeover {
  /** name */
  group?: string;
  serving?: 'primary' | 'standby';
  reason?: string;
}

/** A server has stopped answering, or answers again. */
export interface RadiusServerStatus {
  /** name */
  name?: string;
  service?: 'authentication' | 'accounting';
  /** server-status */
  status?: ServerStatus;
}
