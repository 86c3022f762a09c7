// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
  Diagnostic,
  PathTypeIdentity,
  ReceivedAcceptLifetime,
  ReceivedAcceptTolerance,
  ReceivedFrr,
  ReceivedKey,
  ReceivedKeyChain,
  ReceivedKeyString,
  ReceivedLifetime,
  ReceivedSendAcceptLifetime,
  ReceivedSendLifetime,
  ReportedAcceptLifetime,
  ReportedAcceptTolerance,
  ReportedFrr,
  ReportedKey,
  ReportedKeyChain,
  ReportedKeyString,
  ReportedLifetime,
  ReportedSendAcceptLifetime,
  ReportedSendLifetime,
  ReportedSessionSessionRunning,
  ReportedSessionSessionStatistics,
  ReportedSessionsSessionRunning,
  ReportedSessionsSessionStatistics,
  State,
} from '../system/model.generated.js';

export type * from '../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd': ReceivedBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh': ReceivedIpMh;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups': ReceivedSessionGroups;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group': ReceivedSessionGroup;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/authentication': ReceivedSessionGroupAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/authentication/yangway-bfd-optimized-auth:optimized': ReceivedSessionGroupAuthenticationOptimized;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh': ReceivedIpSh;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions': ReceivedIpShSessions;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session': ReceivedSession;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/authentication': ReceivedSessionAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/authentication/yangway-bfd-optimized-auth:optimized': ReceivedSessionAuthenticationOptimized;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/yangway-bfd:echo': ReceivedEcho;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces': ReceivedInterfaces;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces/authentication': ReceivedInterfacesAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces/authentication/yangway-bfd-optimized-auth:optimized': ReceivedInterfacesAuthenticationOptimized;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces/ietf-bfd-unsolicited:unsolicited': ReceivedInterfacesUnsolicited;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/ietf-bfd-unsolicited:unsolicited': ReceivedIpShUnsolicited;
    '/ietf-key-chain:key-chains/key-chain': ReceivedKeyChain;
    '/ietf-key-chain:key-chains/key-chain/accept-tolerance': ReceivedAcceptTolerance;
    '/ietf-key-chain:key-chains/key-chain/key': ReceivedKey;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime': ReceivedLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-accept-lifetime': ReceivedSendAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-lifetime': ReceivedSendLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/accept-lifetime': ReceivedAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/key-string': ReceivedKeyString;
    '/yangway-frr:frr': ReceivedFrr;
  };
  state: {
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd': ReportedBfd;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/summary': ReportedBfdSummary;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh': ReportedIpMh;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/summary': ReportedIpMhSummary;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups': ReportedSessionGroups;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group': ReportedSessionGroup;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/authentication': ReportedSessionGroupAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/authentication/yangway-bfd-optimized-auth:optimized': ReportedSessionGroupAuthenticationOptimized;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/sessions': ReportedSessionGroupSessions;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/sessions/session-running': ReportedSessionsSessionRunning;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/sessions/session-statistics': ReportedSessionsSessionStatistics;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-mh:ip-mh/session-groups/session-group/sessions/yangway-bfd-optimized-auth:optimized-authentication': ReportedSessionsOptimizedAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh': ReportedIpSh;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/summary': ReportedIpShSummary;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions': ReportedIpShSessions;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session': ReportedSession;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/authentication': ReportedSessionAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/authentication/yangway-bfd-optimized-auth:optimized': ReportedSessionAuthenticationOptimized;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/session-running': ReportedSessionSessionRunning;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/session-statistics': ReportedSessionSessionStatistics;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/yangway-bfd:echo': ReportedEcho;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/sessions/session/yangway-bfd-optimized-auth:optimized-authentication': ReportedSessionOptimizedAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces': ReportedInterfaces;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces/authentication': ReportedInterfacesAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces/authentication/yangway-bfd-optimized-auth:optimized': ReportedInterfacesAuthenticationOptimized;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/interfaces/ietf-bfd-unsolicited:unsolicited': ReportedInterfacesUnsolicited;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-ip-sh:ip-sh/ietf-bfd-unsolicited:unsolicited': ReportedIpShUnsolicited;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/yangway-bfd:overload': ReportedOverload;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/yangway-bfd:dropped-packets': ReportedDroppedPackets;
    '/ietf-key-chain:key-chains/key-chain': ReportedKeyChain;
    '/ietf-key-chain:key-chains/key-chain/accept-tolerance': ReportedAcceptTolerance;
    '/ietf-key-chain:key-chains/key-chain/key': ReportedKey;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime': ReportedLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-accept-lifetime': ReportedSendAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-lifetime': ReportedSendLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/accept-lifetime': ReportedAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/key-string': ReportedKeyString;
    '/yangway-frr:frr': ReportedFrr;
  };
  operations: Record<never, never>;
  notifications: {
    '/ietf-bfd-ip-mh:multihop-notification': MultihopNotification;
    '/ietf-bfd-ip-sh:singlehop-notification': SinglehopNotification;
  };
}

export interface ReceivedSessionGroupAuthenticationOptimized {
  /**
   * How often authentication recurs while nothing changes. A peer that lets twice this pass
   * is no longer believed. (uint16, in seconds; default 60)
   */
  readonly interval: number;
}

export interface ReceivedSessionGroupAuthentication {
  /** key-chain-ref */
  readonly 'key-chain'?: string;
  /** Every packet has a new sequence number. */
  readonly meticulous?: boolean;
  readonly 'yangway-bfd-optimized-auth:optimized'?: ReceivedSessionGroupAuthenticationOptimized;
}

/** What runs between two addresses. */
export type ReceivedSessionGroup = {
  /** ip-address */
  readonly 'source-addr': string;
  /** ip-address */
  readonly 'dest-addr': string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  /** Once Up, the peer is asked to stop its periodic packets. (default false) */
  readonly 'demand-enabled': boolean;
  /** Holds it in AdminDown. (default false) */
  readonly 'admin-down': boolean;
  readonly authentication?: ReceivedSessionGroupAuthentication;
  /** hops; default 255 */
  readonly 'tx-ttl': number;
  /** A packet that arrives with less is dropped. (hops) */
  readonly 'rx-ttl': number;
  /**
   * With demand-enabled, how often a Poll Sequence verifies the path.
   * With 0, only when a parameter changes. (uint16, in seconds; default 10)
   */
  readonly 'yangway-bfd:demand-poll-interval': number;
  /** Sends nothing until it hears from the peer (RFC 5880 6.1). (default false) */
  readonly 'yangway-bfd:passive': boolean;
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

export interface ReceivedSessionGroups {
  /** What runs between two addresses. */
  readonly 'session-group'?: readonly ReceivedSessionGroup[];
}

export interface ReceivedIpMh {
  readonly 'session-groups': ReceivedSessionGroups;
}

export interface ReceivedSessionAuthenticationOptimized {
  /**
   * How often authentication recurs while nothing changes. A peer that lets twice this pass
   * is no longer believed. (uint16, in seconds; default 60)
   */
  readonly interval: number;
}

export interface ReceivedSessionAuthentication {
  /** key-chain-ref */
  readonly 'key-chain'?: string;
  /** Every packet has a new sequence number. */
  readonly meticulous?: boolean;
  readonly 'yangway-bfd-optimized-auth:optimized'?: ReceivedSessionAuthenticationOptimized;
}

/** The Echo function (RFC 5880 6.4). Each direction is set apart from the other. */
export interface ReceivedEcho {
  /** Sends Echo packets, if the peer allows them. None are sent if absent. (uint32, in microseconds) */
  readonly 'desired-min-tx-interval'?: number;
  /** Allows the peer's Echo packets, for as long as the interface forwards. (uint32, in microseconds) */
  readonly 'required-min-rx-interval'?: number;
  /**
   * The source of Echo packets. One outside the link's subnet keeps the peer from sending
   * redirects (RFC 5881 4). If absent, the address that they are sent to. (ip-address-no-zone)
   */
  readonly 'source-addr'?: string;
}

export type ReceivedSession = {
  /** interface-ref */
  readonly interface: string;
  /** The neighbour. (ip-address) */
  readonly 'dest-addr': string;
  /** Chosen by the system if absent. (ip-address) */
  readonly 'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  /** Once Up, the peer is asked to stop its periodic packets. (default false) */
  readonly 'demand-enabled': boolean;
  /** Holds it in AdminDown. (default false) */
  readonly 'admin-down': boolean;
  readonly authentication?: ReceivedSessionAuthentication;
  /**
   * With demand-enabled, how often a Poll Sequence verifies the path.
   * With 0, only when a parameter changes. (uint16, in seconds; default 10)
   */
  readonly 'yangway-bfd:demand-poll-interval': number;
  /** The Echo function (RFC 5880 6.4). Each direction is set apart from the other. */
  readonly 'yangway-bfd:echo': ReceivedEcho;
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

export interface ReceivedIpShSessions {
  readonly session?: readonly ReceivedSession[];
}

export interface ReceivedInterfacesAuthenticationOptimized {
  /**
   * How often authentication recurs while nothing changes. A peer that lets twice this pass
   * is no longer believed. (uint16, in seconds; default 60)
   */
  readonly interval: number;
}

export interface ReceivedInterfacesAuthentication {
  /** key-chain-ref */
  readonly 'key-chain'?: string;
  /** Every packet has a new sequence number. */
  readonly meticulous?: boolean;
  readonly 'yangway-bfd-optimized-auth:optimized'?: ReceivedInterfacesAuthenticationOptimized;
}

export type ReceivedInterfacesUnsolicited = {
  /** Neighbours may open sessions. (default false) */
  readonly enabled: boolean;
  /** multiplier */
  readonly 'local-multiplier'?: number;
  /** How many sessions the neighbours on this interface may open. (uint16; default 100) */
  readonly 'yangway-bfd:max-sessions': number;
  /** If there are any, only neighbours within one of them may. (ip-prefix) */
  readonly 'yangway-bfd:allowed-prefix'?: readonly string[];
} & (
  | {
      /** uint32, in microseconds */
      readonly 'desired-min-tx-interval'?: number;
      /** uint32, in microseconds */
      readonly 'required-min-rx-interval'?: number;
      'min-interval'?: never;
    }
  | {
      /** uint32, in microseconds */
      readonly 'min-interval': number;
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
    }
  | {
      'desired-min-tx-interval'?: never;
      'required-min-rx-interval'?: never;
      'min-interval'?: never;
    }
);

/** Authentication for those sessions of an interface that name none. */
export interface ReceivedInterfaces {
  /** interface-ref */
  readonly interface: string;
  readonly authentication?: ReceivedInterfacesAuthentication;
  readonly 'ietf-bfd-unsolicited:unsolicited': ReceivedInterfacesUnsolicited;
}

/** The timers, where an interface has none of its own. */
export type ReceivedIpShUnsolicited = {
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

export interface ReceivedIpSh {
  readonly sessions: ReceivedIpShSessions;
  /** Authentication for those sessions of an interface that name none. */
  readonly interfaces?: readonly ReceivedInterfaces[];
  /** The timers, where an interface has none of its own. */
  readonly 'ietf-bfd-unsolicited:unsolicited': ReceivedIpShUnsolicited;
}

export interface ReceivedBfd {
  readonly 'ietf-bfd-ip-mh:ip-mh': ReceivedIpMh;
  readonly 'ietf-bfd-ip-sh:ip-sh': ReceivedIpSh;
}

export interface ReportedBfdSummary {
  /** gauge32 */
  'number-of-sessions'?: number;
  /** gauge32 */
  'number-of-sessions-up'?: number;
  /** Down or Init. (gauge32) */
  'number-of-sessions-down'?: number;
  /** gauge32 */
  'number-of-sessions-admin-down'?: number;
}

export interface ReportedIpMhSummary {
  /** gauge32 */
  'number-of-sessions'?: number;
  /** gauge32 */
  'number-of-sessions-up'?: number;
  /** Down or Init. (gauge32) */
  'number-of-sessions-down'?: number;
  /** gauge32 */
  'number-of-sessions-admin-down'?: number;
}

export interface ReportedSessionGroupAuthenticationOptimized {
  /**
   * How often authentication recurs while nothing changes. A peer that lets twice this pass
   * is no longer believed. (uint16, in seconds; default 60)
   */
  interval?: number;
}

export interface ReportedSessionGroupAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Every packet has a new sequence number. */
  meticulous?: boolean;
  'yangway-bfd-optimized-auth:optimized'?: ReportedSessionGroupAuthenticationOptimized;
}

export interface ReportedSessionsOptimizedAuthentication {
  /** counter64 */
  'send-authenticated-count'?: string;
  /** counter64 */
  'send-null-count'?: string;
  /** counter64 */
  'receive-authenticated-count'?: string;
  /** counter64 */
  'receive-null-count'?: string;
  /** NULL packets that said something which had not been authenticated. (counter64) */
  'refused-change-count'?: string;
  /** Packets that were replayed, or too far ahead. (counter64) */
  'refused-sequence-count'?: string;
  /** NULL packets that came when the peer should long have authenticated again. (counter64) */
  'refused-overdue-count'?: string;
}

export interface ReportedSessionGroupSessions {
  /** identityref */
  'path-type'?: PathTypeIdentity;
  'ip-encapsulation'?: boolean;
  /** discriminator */
  'local-discriminator'?: number;
  /** discriminator */
  'remote-discriminator'?: number;
  /** multiplier */
  'remote-multiplier'?: number;
  'demand-capability'?: boolean;
  /** port-number */
  'source-port'?: number;
  /** port-number */
  'dest-port'?: number;
  'session-running'?: ReportedSessionsSessionRunning;
  'session-statistics'?: ReportedSessionsSessionStatistics;
  'yangway-bfd-optimized-auth:optimized-authentication'?: ReportedSessionsOptimizedAuthentication;
}

/** What runs between two addresses. */
export interface ReportedSessionGroup {
  /** ip-address */
  'source-addr': string;
  /** ip-address */
  'dest-addr': string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
  /** Once Up, the peer is asked to stop its periodic packets. (default false) */
  'demand-enabled'?: boolean;
  /** Holds it in AdminDown. (default false) */
  'admin-down'?: boolean;
  authentication?: ReportedSessionGroupAuthentication;
  /** hops; default 255 */
  'tx-ttl'?: number;
  /** A packet that arrives with less is dropped. (hops) */
  'rx-ttl'?: number;
  sessions?: ReportedSessionGroupSessions[];
  /**
   * With demand-enabled, how often a Poll Sequence verifies the path.
   * With 0, only when a parameter changes. (uint16, in seconds; default 10)
   */
  'yangway-bfd:demand-poll-interval'?: number;
  /** Sends nothing until it hears from the peer (RFC 5880 6.1). (default false) */
  'yangway-bfd:passive'?: boolean;
  /** Who shares the session (RFC 5882): 'configuration', or an adapter's name. */
  'yangway-bfd:client'?: string[];
  /**
   * Present while overload keeps a session that is Up from its configured intervals:
   * the shortest interval that it asks for. (uint32, in microseconds)
   */
  'yangway-bfd:slowed-to'?: number;
}

export interface ReportedSessionGroups {
  /** What runs between two addresses. */
  'session-group'?: ReportedSessionGroup[];
}

export interface ReportedIpMh {
  summary?: ReportedIpMhSummary;
  'session-groups'?: ReportedSessionGroups;
}

export interface ReportedIpShSummary {
  /** gauge32 */
  'number-of-sessions'?: number;
  /** gauge32 */
  'number-of-sessions-up'?: number;
  /** Down or Init. (gauge32) */
  'number-of-sessions-down'?: number;
  /** gauge32 */
  'number-of-sessions-admin-down'?: number;
}

export interface ReportedSessionAuthenticationOptimized {
  /**
   * How often authentication recurs while nothing changes. A peer that lets twice this pass
   * is no longer believed. (uint16, in seconds; default 60)
   */
  interval?: number;
}

export interface ReportedSessionAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Every packet has a new sequence number. */
  meticulous?: boolean;
  'yangway-bfd-optimized-auth:optimized'?: ReportedSessionAuthenticationOptimized;
}

export type RoleIdentity = 'ietf-bfd-unsolicited:active' | 'ietf-bfd-unsolicited:passive';

/** The Echo function (RFC 5880 6.4). Each direction is set apart from the other. */
export interface ReportedEcho {
  /** Sends Echo packets, if the peer allows them. None are sent if absent. (uint32, in microseconds) */
  'desired-min-tx-interval'?: number;
  /** Allows the peer's Echo packets, for as long as the interface forwards. (uint32, in microseconds) */
  'required-min-rx-interval'?: number;
  /**
   * The source of Echo packets. One outside the link's subnet keeps the peer from sending
   * redirects (RFC 5881 4). If absent, the address that they are sent to. (ip-address-no-zone)
   */
  'source-addr'?: string;
}

export interface ReportedSessionOptimizedAuthentication {
  /** counter64 */
  'send-authenticated-count'?: string;
  /** counter64 */
  'send-null-count'?: string;
  /** counter64 */
  'receive-authenticated-count'?: string;
  /** counter64 */
  'receive-null-count'?: string;
  /** NULL packets that said something which had not been authenticated. (counter64) */
  'refused-change-count'?: string;
  /** Packets that were replayed, or too far ahead. (counter64) */
  'refused-sequence-count'?: string;
  /** NULL packets that came when the peer should long have authenticated again. (counter64) */
  'refused-overdue-count'?: string;
}

export interface ReportedSession {
  /** interface-ref */
  interface: string;
  /** The neighbour. (ip-address) */
  'dest-addr': string;
  /** Chosen by the system if absent. (ip-address) */
  'source-addr'?: string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
  /** Once Up, the peer is asked to stop its periodic packets. (default false) */
  'demand-enabled'?: boolean;
  /** Holds it in AdminDown. (default false) */
  'admin-down'?: boolean;
  authentication?: ReportedSessionAuthentication;
  /** identityref */
  'path-type'?: PathTypeIdentity;
  'ip-encapsulation'?: boolean;
  /** discriminator */
  'local-discriminator'?: number;
  /** discriminator */
  'remote-discriminator'?: number;
  /** multiplier */
  'remote-multiplier'?: number;
  'demand-capability'?: boolean;
  /** port-number */
  'source-port'?: number;
  /** port-number */
  'dest-port'?: number;
  'session-running'?: ReportedSessionSessionRunning;
  'session-statistics'?: ReportedSessionSessionStatistics;
  /** identityref */
  'ietf-bfd-unsolicited:role'?: RoleIdentity | 'active' | 'passive';
  /**
   * With demand-enabled, how often a Poll Sequence verifies the path.
   * With 0, only when a parameter changes. (uint16, in seconds; default 10)
   */
  'yangway-bfd:demand-poll-interval'?: number;
  /** The Echo function (RFC 5880 6.4). Each direction is set apart from the other. */
  'yangway-bfd:echo'?: ReportedEcho;
  /** Who shares the session (RFC 5882): 'configuration', or an adapter's name. */
  'yangway-bfd:client'?: string[];
  /**
   * Present while overload keeps a session that is Up from its configured intervals:
   * the shortest interval that it asks for. (uint32, in microseconds)
   */
  'yangway-bfd:slowed-to'?: number;
  'yangway-bfd-optimized-auth:optimized-authentication'?: ReportedSessionOptimizedAuthentication;
}

export interface ReportedIpShSessions {
  session?: ReportedSession[];
}

export interface ReportedInterfacesAuthenticationOptimized {
  /**
   * How often authentication recurs while nothing changes. A peer that lets twice this pass
   * is no longer believed. (uint16, in seconds; default 60)
   */
  interval?: number;
}

export interface ReportedInterfacesAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Every packet has a new sequence number. */
  meticulous?: boolean;
  'yangway-bfd-optimized-auth:optimized'?: ReportedInterfacesAuthenticationOptimized;
}

export interface ReportedInterfacesUnsolicited {
  /** Neighbours may open sessions. (default false) */
  enabled?: boolean;
  /** multiplier */
  'local-multiplier'?: number;
  /** uint32, in microseconds */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds */
  'min-interval'?: number;
  /** How many sessions the neighbours on this interface may open. (uint16; default 100) */
  'yangway-bfd:max-sessions'?: number;
  /** If there are any, only neighbours within one of them may. (ip-prefix) */
  'yangway-bfd:allowed-prefix'?: string[];
}

/** Authentication for those sessions of an interface that name none. */
export interface ReportedInterfaces {
  /** interface-ref */
  interface: string;
  authentication?: ReportedInterfacesAuthentication;
  'ietf-bfd-unsolicited:unsolicited'?: ReportedInterfacesUnsolicited;
}

/** The timers, where an interface has none of its own. */
export interface ReportedIpShUnsolicited {
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

export interface ReportedIpSh {
  summary?: ReportedIpShSummary;
  sessions?: ReportedIpShSessions;
  /** Authentication for those sessions of an interface that name none. */
  interfaces?: ReportedInterfaces[];
  /** The timers, where an interface has none of its own. */
  'ietf-bfd-unsolicited:unsolicited'?: ReportedIpShUnsolicited;
}

/** When the engine cannot keep up, it asks its peers for longer intervals. */
export interface ReportedOverload {
  /** The sessions that have slowed-to. (gauge32) */
  'slowed-sessions'?: number;
  /** The longest among them. Absent while there are none. (uint32, in microseconds) */
  'slowed-to'?: number;
  /** How often it has begun to slow sessions down since the engine started. (counter32) */
  episodes?: number;
}

/** Control packets that were discarded since the engine started, by the reason. */
export interface ReportedDroppedPackets {
  /** counter64 */
  'bad-version'?: string;
  /** counter64 */
  'bad-length'?: string;
  /** counter64 */
  'zero-multiplier'?: string;
  /** My Discriminator was zero. (counter64) */
  'zero-discriminator'?: string;
  /** The M bit, and no tail for it. (counter64) */
  multipoint?: string;
  /** Init or Up, and Your Discriminator zero. (counter64) */
  'bad-state'?: string;
  /** counter64 */
  'unknown-session'?: string;
  /** It came by another interface, port or address family than its session's. (counter64) */
  'wrong-path'?: string;
  /** counter64 */
  'bad-ttl'?: string;
  /** counter64 */
  'authentication-failed'?: string;
  /** It asked for a session from outside the link's subnets, or allowed-prefix. (counter64) */
  'unsolicited-not-allowed'?: string;
  /** It asked for a session beyond max-sessions, or among too many at once. (counter64) */
  'unsolicited-limit'?: string;
}

export interface ReportedBfd {
  summary?: ReportedBfdSummary;
  'ietf-bfd-ip-mh:ip-mh'?: ReportedIpMh;
  'ietf-bfd-ip-sh:ip-sh'?: ReportedIpSh;
  /** When the engine cannot keep up, it asks its peers for longer intervals. */
  'yangway-bfd:overload'?: ReportedOverload;
  /** Control packets that were discarded since the engine started, by the reason. */
  'yangway-bfd:dropped-packets'?: ReportedDroppedPackets;
}

/** A multihop session has a new state. */
export interface MultihopNotification {
  /** discriminator */
  'local-discr'?: number;
  /** discriminator */
  'remote-discr'?: number;
  /** state */
  'new-state'?: State;
  /** diagnostic */
  'state-change-reason'?: Diagnostic;
  /** date-and-time */
  'time-of-last-state-change'?: string;
  /** ip-address */
  'dest-addr'?: string;
  /** ip-address */
  'source-addr'?: string;
  /** uint32 */
  'session-index'?: number;
  /** identityref */
  'path-type'?: PathTypeIdentity;
  /** With optimized authentication: the peer went on sending, but only NULL packets. */
  'yangway-bfd-optimized-auth:authentication-overdue'?: boolean;
}

/** A single-hop session has a new state. */
export interface SinglehopNotification {
  /** discriminator */
  'local-discr'?: number;
  /** discriminator */
  'remote-discr'?: number;
  /** state */
  'new-state'?: State;
  /** diagnostic */
  'state-change-reason'?: Diagnostic;
  /** date-and-time */
  'time-of-last-state-change'?: string;
  /** ip-address */
  'dest-addr'?: string;
  /** ip-address */
  'source-addr'?: string;
  /** uint32 */
  'session-index'?: number;
  /** identityref */
  'path-type'?: PathTypeIdentity;
  /** interface-ref */
  interface?: string;
  'echo-enabled'?: boolean;
  /** With optimized authentication: the peer went on sending, but only NULL packets. */
  'yangway-bfd-optimized-auth:authentication-overdue'?: boolean;
}
