// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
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
} from '../system/model.generated.js';

export type * from '../system/model.generated.js';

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
