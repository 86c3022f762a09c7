// Generated from YANG by `yangway types`. Edit the modules and not this file.

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/ietf-key-chain:key-chains/key-chain': ReceivedKeyChain;
    '/ietf-key-chain:key-chains/key-chain/accept-tolerance': ReceivedAcceptTolerance;
    '/ietf-key-chain:key-chains/key-chain/key': ReceivedKey;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime': ReceivedLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-accept-lifetime': ReceivedSendAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-lifetime': ReceivedSendLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/accept-lifetime': ReceivedAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/key-string': ReceivedKeyString;
    '/yangway-path-trace:path-trace': ReceivedPathTrace;
    '/yangway-path-trace:path-trace/authentication': ReceivedAuthentication;
    '/yangway-path-trace:path-trace/on-failure': ReceivedOnFailure;
  };
  state: {
    '/ietf-key-chain:key-chains/key-chain': ReportedKeyChain;
    '/ietf-key-chain:key-chains/key-chain/accept-tolerance': ReportedAcceptTolerance;
    '/ietf-key-chain:key-chains/key-chain/key': ReportedKey;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime': ReportedLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-accept-lifetime': ReportedSendAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/send-lifetime': ReportedSendLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/lifetime/accept-lifetime': ReportedAcceptLifetime;
    '/ietf-key-chain:key-chains/key-chain/key/key-string': ReportedKeyString;
    '/yangway-path-trace:path-trace': ReportedPathTrace;
    '/yangway-path-trace:path-trace/authentication': ReportedAuthentication;
    '/yangway-path-trace:path-trace/on-failure': ReportedOnFailure;
    '/yangway-path-trace:path-trace/statistics': ReportedStatistics;
  };
  operations: {
    '/yangway-path-trace:trace-path': { input: ReceivedTracePathInput; output: TracePathOutput };
  };
  notifications: {
    '/yangway-path-trace:failed-path-traced': FailedPathTraced;
  };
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

export interface ReceivedAuthentication {
  /** key-chain-ref */
  readonly 'key-chain': string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  readonly meticulous: boolean;
}

export type SessionType = 'sbfd' | 'single-hop' | 'multihop';

/** Traces the path of a session that goes Down, unless it was taken down. */
export interface ReceivedOnFailure {
  /** session-type */
  readonly 'session-type'?: readonly SessionType[];
  /** uint8; default 30 */
  readonly 'max-ttl': number;
  /** For each TTL. (uint8; default 2) */
  readonly attempts: number;
  /** How long each attempt waits. (uint16, in milliseconds; default 500) */
  readonly timeout: number;
  /** The trace ends when this many hops in a row have not answered. (uint8; default 2) */
  readonly 'max-silent-hops': number;
}

export interface ReceivedPathTrace {
  /** The same on every node of the network. The default is 0x7F7F7F7F. (discriminator; default 2139062143) */
  readonly 'alert-discriminator': number;
  readonly authentication?: ReceivedAuthentication;
  /** Traces the path of a session that goes Down, unless it was taken down. */
  readonly 'on-failure': ReceivedOnFailure;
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

export interface ReportedAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  meticulous?: boolean;
}

/** Traces the path of a session that goes Down, unless it was taken down. */
export interface ReportedOnFailure {
  /** session-type */
  'session-type'?: SessionType[];
  /** uint8; default 30 */
  'max-ttl'?: number;
  /** For each TTL. (uint8; default 2) */
  attempts?: number;
  /** How long each attempt waits. (uint16, in milliseconds; default 500) */
  timeout?: number;
  /** The trace ends when this many hops in a row have not answered. (uint8; default 2) */
  'max-silent-hops'?: number;
}

export interface ReportedStatistics {
  /** Probes of others that were answered. (counter64) */
  'reply-count'?: string;
  /** counter64 */
  'requested-trace-count'?: string;
  /** counter64 */
  'automatic-trace-count'?: string;
  /** Failures that were not traced: too many were waiting, or there was no socket. (counter64) */
  'skipped-trace-count'?: string;
}

export interface ReportedPathTrace {
  /** The same on every node of the network. The default is 0x7F7F7F7F. (discriminator; default 2139062143) */
  'alert-discriminator'?: number;
  authentication?: ReportedAuthentication;
  /** Traces the path of a session that goes Down, unless it was taken down. */
  'on-failure'?: ReportedOnFailure;
  statistics?: ReportedStatistics;
}

export interface ReceivedTracePathInput {
  /** ip-address-no-zone */
  readonly 'dest-addr': string;
  /** A local address that the target can route to. If absent, the kernel chooses. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** The interface to send by. A link-local address needs it. (interface-ref) */
  readonly interface?: string;
  /** If absent, that of /path-trace, or else its default. (discriminator) */
  readonly 'alert-discriminator'?: number;
  /** uint8; default 30 */
  readonly 'max-ttl': number;
  /** For each TTL. (uint8; default 2) */
  readonly attempts: number;
  /** How long each attempt waits. (uint16, in milliseconds; default 500) */
  readonly timeout: number;
  /** The trace ends when this many hops in a row have not answered. (uint8; default 2) */
  readonly 'max-silent-hops': number;
}

export interface TracePathOutputHop {
  /** uint8 */
  ttl: number;
  /** Absent if nothing answered. (ip-address-no-zone) */
  address?: string;
  /** uint32, in microseconds */
  'round-trip-time'?: number;
}

export interface TracePathOutput {
  result:
    'target-reached' | 'same-responder' | 'no-response' | 'max-ttl' | 'time-limit' | 'not-sent';
  /** The farthest node that answered. A break lies beyond it. (ip-address-no-zone) */
  'last-responder'?: string;
  hop?: TracePathOutputHop[];
}

export interface FailedPathTracedHop {
  /** uint8 */
  ttl: number;
  /** Absent if nothing answered. (ip-address-no-zone) */
  address?: string;
  /** uint32, in microseconds */
  'round-trip-time'?: number;
}

/** Follows the notification that a session has gone Down. */
export interface FailedPathTraced {
  /** session-type */
  'session-type': SessionType;
  /** The name of an S-BFD session. */
  initiator?: string;
  /** ip-address-no-zone */
  'dest-addr': string;
  /** ip-address-no-zone */
  'source-addr'?: string;
  interface?: string;
  /** date-and-time */
  'time-of-failure'?: string;
  result:
    'target-reached' | 'same-responder' | 'no-response' | 'max-ttl' | 'time-limit' | 'not-sent';
  /** The farthest node that answered. A break lies beyond it. (ip-address-no-zone) */
  'last-responder'?: string;
  hop?: FailedPathTracedHop[];
}
