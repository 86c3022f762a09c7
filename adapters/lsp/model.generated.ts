// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
  Diagnostic,
  PathTypeIdentity,
  ReceivedAcceptLifetime,
  ReceivedAcceptTolerance,
  ReceivedKey,
  ReceivedKeyChain,
  ReceivedKeyString,
  ReceivedLifetime,
  ReceivedSendAcceptLifetime,
  ReceivedSendLifetime,
  ReportedAcceptLifetime,
  ReportedAcceptTolerance,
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
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls': ReceivedMpls;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress': ReceivedMplsEgress;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress/authentication': ReceivedEgressAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups': ReceivedSessionGroups;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group': ReceivedSessionGroup;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/authentication': ReceivedSessionGroupAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/yangway-lsp:instance': ReceivedInstance;
    '/ietf-key-chain:key-chains/key-chain': ReceivedKeyChain;
    '/ietf-key-chain:key-chains/key-chain/accept-tolerance': ReceivedAcceptTolerance;
    '/ietf-key-chain:key-chains/key-chain/key': ReceivedKey;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime': ReceivedLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-accept-lifetime': ReceivedSendAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-lifetime': ReceivedSendLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/accept-lifetime': ReceivedAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/key-string': ReceivedKeyString;
    '/yangway-lsp:lsps': ReceivedLsps;
    '/yangway-lsp:lsps/ingress': ReceivedIngress;
    '/yangway-lsp:lsps/egress': ReceivedLspsEgress;
    '/yangway-lsp:lsps/ping': ReceivedPing;
  };
  state: {
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls': ReportedMpls;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/summary': ReportedSummary;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress': ReportedMplsEgress;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress/authentication': ReportedEgressAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress/yangway-lsp:session': ReportedSession;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress/yangway-lsp:session/session-running': ReportedSessionSessionRunning;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/egress/yangway-lsp:session/session-statistics': ReportedSessionSessionStatistics;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups': ReportedSessionGroups;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group': ReportedSessionGroup;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/authentication': ReportedSessionGroupAuthentication;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/sessions': ReportedSessions;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/sessions/session-running': ReportedSessionsSessionRunning;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/sessions/session-statistics': ReportedSessionsSessionStatistics;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/sessions/yangway-lsp:lsp-ping': ReportedLspPing;
    '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd/ietf-bfd-mpls:mpls/session-groups/session-group/yangway-lsp:instance': ReportedInstance;
    '/ietf-key-chain:key-chains/key-chain': ReportedKeyChain;
    '/ietf-key-chain:key-chains/key-chain/accept-tolerance': ReportedAcceptTolerance;
    '/ietf-key-chain:key-chains/key-chain/key': ReportedKey;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime': ReportedLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-accept-lifetime': ReportedSendAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-lifetime': ReportedSendLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/accept-lifetime': ReportedAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/key-string': ReportedKeyString;
    '/yangway-lsp:lsps': ReportedLsps;
    '/yangway-lsp:lsps/ingress': ReportedIngress;
    '/yangway-lsp:lsps/egress': ReportedLspsEgress;
    '/yangway-lsp:lsps/ping': ReportedPing;
    '/yangway-lsp:lsps/ping/statistics': ReportedStatistics;
  };
  operations: Record<never, never>;
  notifications: {
    '/ietf-bfd-mpls:mpls-notification': MplsNotification;
    '/yangway-lsp:ping-result-changed': PingResultChanged;
    '/yangway-lsp:egress-session-removed': EgressSessionRemoved;
  };
}

export interface ReceivedEgressAuthentication {
  /** key-chain-ref */
  readonly 'key-chain'?: string;
  /** Every packet has a new sequence number. */
  readonly meticulous?: boolean;
}

/** For the sessions that others start towards this node. */
export type ReceivedMplsEgress = {
  /** default false */
  readonly enabled: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  readonly authentication?: ReceivedEgressAuthentication;
  /** uint16; default 1024 */
  readonly 'yangway-lsp:max-sessions': number;
  /** uint16; default 64 */
  readonly 'yangway-lsp:max-sessions-per-fec': number;
  /** A session that has not been Up for this long is removed (RFC 7726 2.3). (uint16, in seconds; default 60) */
  readonly 'yangway-lsp:removal-delay': number;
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

export interface ReceivedSessionGroupAuthentication {
  /** key-chain-ref */
  readonly 'key-chain'?: string;
  /** Every packet has a new sequence number. */
  readonly meticulous?: boolean;
}

/** A session each. With none there is one session, as if with the id 1. */
export interface ReceivedInstance {
  /** instance-id */
  readonly id: number;
  /** In 127/8 or ::ffff:127.0.0.0/104, to take a certain path. Random if absent. (ip-address-no-zone) */
  readonly 'dest-addr'?: string;
  /** Goes at the bottom of the stack, below its indicator. (uint32) */
  readonly 'entropy-label'?: number;
}

/** The sessions that this node starts for one FEC. */
export type ReceivedSessionGroup = {
  /** ip-prefix */
  readonly 'mpls-fec': string;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  /** Once Up, the peer is asked to stop its periodic packets. (default false) */
  readonly 'demand-enabled': boolean;
  /** Holds it in AdminDown. (default false) */
  readonly 'admin-down': boolean;
  readonly authentication?: ReceivedSessionGroupAuthentication;
  /** Changing it leaves the sessions Up. (default discriminator-tlv) */
  readonly 'yangway-lsp:bootstrap': 'discriminator-tlv' | 'extended-tlv';
  /** How often the FEC is verified while Up. In Demand mode, also the path. (uint16, in seconds; default 60) */
  readonly 'yangway-lsp:ping-interval': number;
  /** A session each. With none there is one session, as if with the id 1. */
  readonly 'yangway-lsp:instance'?: readonly ReceivedInstance[];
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
  /** The sessions that this node starts for one FEC. */
  readonly 'session-group'?: readonly ReceivedSessionGroup[];
}

export interface ReceivedMpls {
  /** For the sessions that others start towards this node. */
  readonly egress: ReceivedMplsEgress;
  readonly 'session-groups': ReceivedSessionGroups;
}

export interface ReceivedIngress {
  /** ip-prefix */
  readonly fec: string;
  /** Chooses the sub-TLV that names the FEC in echo requests. (default ldp) */
  readonly 'fec-type': 'ldp' | 'bgp' | 'generic';
  /** The stack, top first. None if the next hop asked for Implicit NULL. (uint32) */
  readonly label?: readonly number[];
  /** ip-address-no-zone */
  readonly 'next-hop': string;
  /** A link-local next hop needs it. Otherwise the routing table gives it. (interface-ref) */
  readonly interface?: string;
  /** A local address that the egress can route to. It decides the IP version. (ip-address-no-zone) */
  readonly 'source-addr': string;
}

export interface ReceivedLspsEgress {
  /** ip-prefix */
  readonly fec: string;
  /** What its packets arrive with. 3 is Implicit NULL: they arrive with none. (uint32) */
  readonly label: number;
}

export interface ReceivedPing {
  /**
   * Experimental. The Extended BFD Discriminator TLV was never assigned a type, so both ends
   * must agree on one. (uint16; default 31740)
   */
  readonly 'extended-tlv-type': number;
  /** Only requests from these prefixes are heeded. With none, those from anywhere. (ip-prefix) */
  readonly 'allowed-source'?: readonly string[];
  /** Requests beyond it are dropped. (uint32, in packets per second; default 1000) */
  readonly 'max-request-rate': number;
}

/** What a label distribution protocol would know. It makes no forwarding state. */
export interface ReceivedLsps {
  readonly ingress?: readonly ReceivedIngress[];
  readonly egress?: readonly ReceivedLspsEgress[];
  readonly ping: ReceivedPing;
}

export interface ReportedSummary {
  /** gauge32 */
  'number-of-sessions'?: number;
  /** gauge32 */
  'number-of-sessions-up'?: number;
  /** Down or Init. (gauge32) */
  'number-of-sessions-down'?: number;
  /** gauge32 */
  'number-of-sessions-admin-down'?: number;
}

export interface ReportedEgressAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Every packet has a new sequence number. */
  meticulous?: boolean;
}

export interface ReportedSession {
  /** uint32 */
  index: number;
  /** ip-prefix */
  fec?: string;
  /** An egress knows it only from the Extended BFD Discriminator TLV. (instance-id) */
  'instance-id'?: number;
  /** ip-address-no-zone */
  'ingress-addr'?: string;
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
}

/** For the sessions that others start towards this node. */
export interface ReportedMplsEgress {
  /** default false */
  enabled?: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
  authentication?: ReportedEgressAuthentication;
  /** uint16; default 1024 */
  'yangway-lsp:max-sessions'?: number;
  /** uint16; default 64 */
  'yangway-lsp:max-sessions-per-fec'?: number;
  /** A session that has not been Up for this long is removed (RFC 7726 2.3). (uint16, in seconds; default 60) */
  'yangway-lsp:removal-delay'?: number;
  'yangway-lsp:session'?: ReportedSession[];
}

export interface ReportedSessionGroupAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Every packet has a new sequence number. */
  meticulous?: boolean;
}

export interface ReportedLspPing {
  /** instance-id */
  'instance-id'?: number;
  /** counter64 */
  'request-count'?: string;
  /** counter64 */
  'reply-count'?: string;
  /** Of RFC 8029 3.1, where 3 is success. Absent if no reply came. (uint8) */
  'return-code'?: number;
  /** uint8 */
  'return-subcode'?: number;
  /** ip-address-no-zone */
  responder?: string;
  /** The last answer to Create, with the Extended BFD Discriminator TLV. */
  acknowledgement?: 'success' | 'no-resources' | 'conflict' | 'not-found';
}

export interface ReportedSessions {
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
  /** The loopback address that the packets carry under their labels. (ip-address) */
  'mpls-dest-address'?: string;
  'yangway-lsp:lsp-ping'?: ReportedLspPing;
}

/** A session each. With none there is one session, as if with the id 1. */
export interface ReportedInstance {
  /** instance-id */
  id: number;
  /** In 127/8 or ::ffff:127.0.0.0/104, to take a certain path. Random if absent. (ip-address-no-zone) */
  'dest-addr'?: string;
  /** Goes at the bottom of the stack, below its indicator. (uint32) */
  'entropy-label'?: number;
}

/** The sessions that this node starts for one FEC. */
export interface ReportedSessionGroup {
  /** ip-prefix */
  'mpls-fec': string;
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
  sessions?: ReportedSessions[];
  /** Changing it leaves the sessions Up. (default discriminator-tlv) */
  'yangway-lsp:bootstrap'?: 'discriminator-tlv' | 'extended-tlv';
  /** How often the FEC is verified while Up. In Demand mode, also the path. (uint16, in seconds; default 60) */
  'yangway-lsp:ping-interval'?: number;
  /** A session each. With none there is one session, as if with the id 1. */
  'yangway-lsp:instance'?: ReportedInstance[];
}

export interface ReportedSessionGroups {
  /** The sessions that this node starts for one FEC. */
  'session-group'?: ReportedSessionGroup[];
}

export interface ReportedMpls {
  summary?: ReportedSummary;
  /** For the sessions that others start towards this node. */
  egress?: ReportedMplsEgress;
  'session-groups'?: ReportedSessionGroups;
}

export interface ReportedIngress {
  /** ip-prefix */
  fec: string;
  /** Chooses the sub-TLV that names the FEC in echo requests. (default ldp) */
  'fec-type'?: 'ldp' | 'bgp' | 'generic';
  /** The stack, top first. None if the next hop asked for Implicit NULL. (uint32) */
  label?: number[];
  /** ip-address-no-zone */
  'next-hop'?: string;
  /** A link-local next hop needs it. Otherwise the routing table gives it. (interface-ref) */
  interface?: string;
  /** A local address that the egress can route to. It decides the IP version. (ip-address-no-zone) */
  'source-addr'?: string;
}

export interface ReportedLspsEgress {
  /** ip-prefix */
  fec: string;
  /** What its packets arrive with. 3 is Implicit NULL: they arrive with none. (uint32) */
  label?: number;
}

/** Of the echo requests that came to this node as an egress. */
export interface ReportedStatistics {
  /** counter64 */
  received?: string;
  /** counter64 */
  replied?: string;
  /** counter64 */
  malformed?: string;
  /** counter64 */
  'not-understood'?: string;
  /** counter64 */
  'validation-failed'?: string;
  /** Not allowed, or a martian. (counter64) */
  'source-refused'?: string;
  /** counter64 */
  'rate-limited'?: string;
  /** counter64 */
  'sessions-refused'?: string;
}

export interface ReportedPing {
  /**
   * Experimental. The Extended BFD Discriminator TLV was never assigned a type, so both ends
   * must agree on one. (uint16; default 31740)
   */
  'extended-tlv-type'?: number;
  /** Only requests from these prefixes are heeded. With none, those from anywhere. (ip-prefix) */
  'allowed-source'?: string[];
  /** Requests beyond it are dropped. (uint32, in packets per second; default 1000) */
  'max-request-rate'?: number;
  /** Of the echo requests that came to this node as an egress. */
  statistics?: ReportedStatistics;
}

/** What a label distribution protocol would know. It makes no forwarding state. */
export interface ReportedLsps {
  ingress?: ReportedIngress[];
  egress?: ReportedLspsEgress[];
  ping?: ReportedPing;
}

/** A session along an LSP has a new state. */
export interface MplsNotification {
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
  /** ip-address */
  'mpls-dest-address'?: string;
  'yangway-lsp:role'?: 'ingress' | 'egress';
  /** ip-prefix */
  'yangway-lsp:fec'?: string;
  /** An egress knows it only from the Extended BFD Discriminator TLV. (instance-id) */
  'yangway-lsp:instance-id'?: number;
}

/** An ingress's echo request was answered otherwise than the one before. */
export interface PingResultChanged {
  /** ip-prefix */
  fec?: string;
  /** An egress knows it only from the Extended BFD Discriminator TLV. (instance-id) */
  'instance-id'?: number;
  /** Of RFC 8029 3.1, where 3 is success. Absent if no reply came. (uint8) */
  'return-code'?: number;
  /** uint8 */
  'return-subcode'?: number;
  /** ip-address-no-zone */
  responder?: string;
}

export interface EgressSessionRemoved {
  /** uint32 */
  index?: number;
  /** ip-prefix */
  fec?: string;
  /** An egress knows it only from the Extended BFD Discriminator TLV. (instance-id) */
  'instance-id'?: number;
  /** ip-address-no-zone */
  'ingress-addr'?: string;
  reason?: 'admin-down' | 'deleted' | 'replaced' | 'timer' | 'fec-removed' | 'disabled';
}
