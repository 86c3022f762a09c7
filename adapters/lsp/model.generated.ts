// Generated from YANG by `yangway types`. Edit the modules and not this file.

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

export interface ReceivedAcceptTolerance {
  /** Widens every accept lifetime at both ends. (uint32, in seconds; default 0) */
  readonly duration: number;
}

export type ReceivedSendAcceptLifetime =
  | {
      /** empty */
      readonly always: [null];
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    }
  | ({
      /** date-and-time */
      readonly 'start-date-time'?: string;
      always?: never;
    } & (
      | {
          /** empty */
          readonly 'no-end-time': [null];
          duration?: never;
          'end-date-time'?: never;
        }
      | {
          /** uint32, in seconds */
          readonly duration: number;
          'no-end-time'?: never;
          'end-date-time'?: never;
        }
      | {
          /** date-and-time */
          readonly 'end-date-time': string;
          'no-end-time'?: never;
          duration?: never;
        }
      | {
          'no-end-time'?: never;
          duration?: never;
          'end-date-time'?: never;
        }
    ))
  | {
      always?: never;
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    };

export type ReceivedSendLifetime =
  | {
      /** empty */
      readonly always: [null];
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    }
  | ({
      /** date-and-time */
      readonly 'start-date-time'?: string;
      always?: never;
    } & (
      | {
          /** empty */
          readonly 'no-end-time': [null];
          duration?: never;
          'end-date-time'?: never;
        }
      | {
          /** uint32, in seconds */
          readonly duration: number;
          'no-end-time'?: never;
          'end-date-time'?: never;
        }
      | {
          /** date-and-time */
          readonly 'end-date-time': string;
          'no-end-time'?: never;
          duration?: never;
        }
      | {
          'no-end-time'?: never;
          duration?: never;
          'end-date-time'?: never;
        }
    ))
  | {
      always?: never;
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    };

export type ReceivedAcceptLifetime =
  | {
      /** empty */
      readonly always: [null];
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    }
  | ({
      /** date-and-time */
      readonly 'start-date-time'?: string;
      always?: never;
    } & (
      | {
          /** empty */
          readonly 'no-end-time': [null];
          duration?: never;
          'end-date-time'?: never;
        }
      | {
          /** uint32, in seconds */
          readonly duration: number;
          'no-end-time'?: never;
          'end-date-time'?: never;
        }
      | {
          /** date-and-time */
          readonly 'end-date-time': string;
          'no-end-time'?: never;
          duration?: never;
        }
      | {
          'no-end-time'?: never;
          duration?: never;
          'end-date-time'?: never;
        }
    ))
  | {
      always?: never;
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    };

export type ReceivedLifetime =
  | {
      readonly 'send-accept-lifetime': ReceivedSendAcceptLifetime;
      'send-lifetime'?: never;
      'accept-lifetime'?: never;
    }
  | {
      readonly 'send-lifetime'?: ReceivedSendLifetime;
      readonly 'accept-lifetime'?: ReceivedAcceptLifetime;
      'send-accept-lifetime'?: never;
    }
  | {
      'send-accept-lifetime'?: never;
      'send-lifetime'?: never;
      'accept-lifetime'?: never;
    };

export type CryptoAlgorithmIdentity =
  | 'ietf-key-chain:md5'
  | 'ietf-key-chain:sha-1'
  | 'ietf-key-chain:hmac-sha-1'
  | 'ietf-key-chain:hmac-sha-256'
  | 'ietf-key-chain:hmac-sha-384'
  | 'ietf-key-chain:hmac-sha-512'
  | 'ietf-key-chain:cleartext';

/** The secret. Only an explicit rule lets a user read it. */
export type ReceivedKeyString =
  | {
      readonly keystring: string;
      'hexadecimal-string'?: never;
    }
  | {
      /** hex-string */
      readonly 'hexadecimal-string': string;
      keystring?: never;
    }
  | {
      keystring?: never;
      'hexadecimal-string'?: never;
    };

export interface ReceivedKey {
  /** uint64 */
  readonly 'key-id': string;
  readonly lifetime: ReceivedLifetime;
  /** identityref */
  readonly 'crypto-algorithm': CryptoAlgorithmIdentity;
  /** The secret. Only an explicit rule lets a user read it. */
  readonly 'key-string': ReceivedKeyString;
}

export interface ReceivedKeyChain {
  readonly name: string;
  readonly description?: string;
  readonly 'accept-tolerance': ReceivedAcceptTolerance;
  readonly key?: readonly ReceivedKey[];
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

export type PathTypeIdentity =
  | 'ietf-bfd-types:path-ip-sh'
  | 'ietf-bfd-types:path-ip-mh'
  | 'ietf-bfd-types:path-mpls-te'
  | 'ietf-bfd-types:path-mpls-lsp'
  | 'ietf-bfd-types:path-lag';

export type State = 'adminDown' | 'down' | 'init' | 'up';

export type Diagnostic =
  | 'none'
  | 'control-expiry'
  | 'echo-failed'
  | 'neighbor-down'
  | 'forwarding-reset'
  | 'path-down'
  | 'concatenated-path-down'
  | 'admin-down'
  | 'reverse-concatenated-path-down'
  | 'mis-connectivity-defect';

export type AuthType =
  | 'reserved'
  | 'simple-password'
  | 'keyed-md5'
  | 'meticulous-keyed-md5'
  | 'keyed-sha1'
  | 'meticulous-keyed-sha1';

export interface ReportedSessionSessionRunning {
  /** uint32 */
  'session-index'?: number;
  /** state */
  'local-state'?: State;
  /** state */
  'remote-state'?: State;
  /** diagnostic */
  'local-diagnostic'?: Diagnostic;
  /** diagnostic */
  'remote-diagnostic'?: Diagnostic;
  'remote-authenticated'?: boolean;
  /** auth-type */
  'remote-authentication-type'?: AuthType;
  'detection-mode'?:
    'async-with-echo' | 'async-without-echo' | 'demand-with-echo' | 'demand-without-echo';
  /** uint32, in microseconds */
  'negotiated-tx-interval'?: number;
  /** uint32, in microseconds */
  'negotiated-rx-interval'?: number;
  /** uint32, in microseconds */
  'detection-time'?: number;
  /** uint32, in microseconds */
  'echo-tx-interval-in-use'?: number;
}

export interface ReportedSessionSessionStatistics {
  /** date-and-time */
  'create-time'?: string;
  /** date-and-time */
  'last-down-time'?: string;
  /** date-and-time */
  'last-up-time'?: string;
  /** counter32 */
  'down-count'?: number;
  /** counter32 */
  'admin-down-count'?: number;
  /** Valid or not. (counter64) */
  'receive-packet-count'?: string;
  /** counter64 */
  'send-packet-count'?: string;
  /** counter64 */
  'receive-invalid-packet-count'?: string;
  /** counter64 */
  'send-failed-packet-count'?: string;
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

export interface ReportedSessionsSessionRunning {
  /** uint32 */
  'session-index'?: number;
  /** state */
  'local-state'?: State;
  /** state */
  'remote-state'?: State;
  /** diagnostic */
  'local-diagnostic'?: Diagnostic;
  /** diagnostic */
  'remote-diagnostic'?: Diagnostic;
  'remote-authenticated'?: boolean;
  /** auth-type */
  'remote-authentication-type'?: AuthType;
  'detection-mode'?:
    'async-with-echo' | 'async-without-echo' | 'demand-with-echo' | 'demand-without-echo';
  /** uint32, in microseconds */
  'negotiated-tx-interval'?: number;
  /** uint32, in microseconds */
  'negotiated-rx-interval'?: number;
  /** uint32, in microseconds */
  'detection-time'?: number;
  /** uint32, in microseconds */
  'echo-tx-interval-in-use'?: number;
}

export interface ReportedSessionsSessionStatistics {
  /** date-and-time */
  'create-time'?: string;
  /** date-and-time */
  'last-down-time'?: string;
  /** date-and-time */
  'last-up-time'?: string;
  /** counter32 */
  'down-count'?: number;
  /** counter32 */
  'admin-down-count'?: number;
  /** Valid or not. (counter64) */
  'receive-packet-count'?: string;
  /** counter64 */
  'send-packet-count'?: string;
  /** counter64 */
  'receive-invalid-packet-count'?: string;
  /** counter64 */
  'send-failed-packet-count'?: string;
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

export interface ReportedAcceptTolerance {
  /** Widens every accept lifetime at both ends. (uint32, in seconds; default 0) */
  duration?: number;
}

export interface ReportedSendAcceptLifetime {
  /** empty */
  always?: [null];
  /** date-and-time */
  'start-date-time'?: string;
  /** empty */
  'no-end-time'?: [null];
  /** uint32, in seconds */
  duration?: number;
  /** date-and-time */
  'end-date-time'?: string;
}

export interface ReportedSendLifetime {
  /** empty */
  always?: [null];
  /** date-and-time */
  'start-date-time'?: string;
  /** empty */
  'no-end-time'?: [null];
  /** uint32, in seconds */
  duration?: number;
  /** date-and-time */
  'end-date-time'?: string;
}

export interface ReportedAcceptLifetime {
  /** empty */
  always?: [null];
  /** date-and-time */
  'start-date-time'?: string;
  /** empty */
  'no-end-time'?: [null];
  /** uint32, in seconds */
  duration?: number;
  /** date-and-time */
  'end-date-time'?: string;
}

export interface ReportedLifetime {
  'send-accept-lifetime'?: ReportedSendAcceptLifetime;
  'send-lifetime'?: ReportedSendLifetime;
  'accept-lifetime'?: ReportedAcceptLifetime;
}

/** The secret. Only an explicit rule lets a user read it. */
export interface ReportedKeyString {
  keystring?: string;
  /** hex-string */
  'hexadecimal-string'?: string;
}

export interface ReportedKey {
  /** uint64 */
  'key-id': string;
  lifetime?: ReportedLifetime;
  /** identityref */
  'crypto-algorithm'?:
    | CryptoAlgorithmIdentity
    | 'md5'
    | 'sha-1'
    | 'hmac-sha-1'
    | 'hmac-sha-256'
    | 'hmac-sha-384'
    | 'hmac-sha-512'
    | 'cleartext';
  /** The secret. Only an explicit rule lets a user read it. */
  'key-string'?: ReportedKeyString;
  'send-lifetime-active'?: boolean;
  'accept-lifetime-active'?: boolean;
}

export interface ReportedKeyChain {
  name: string;
  description?: string;
  'accept-tolerance'?: ReportedAcceptTolerance;
  /** date-and-time */
  'last-modified-timestamp'?: string;
  key?: ReportedKey[];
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
