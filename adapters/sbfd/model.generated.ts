// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
  Diagnostic,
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
  State,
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
    '/yangway-sbfd:sbfd': ReceivedSbfd;
    '/yangway-sbfd:sbfd/reflector': ReceivedReflector;
    '/yangway-sbfd:sbfd/reflector/discriminator': ReceivedDiscriminator;
    '/yangway-sbfd:sbfd/reflector/discriminator/authentication': ReceivedDiscriminatorAuthentication;
    '/yangway-sbfd:sbfd/initiator': ReceivedInitiator;
    '/yangway-sbfd:sbfd/initiator/authentication': ReceivedInitiatorAuthentication;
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
    '/yangway-sbfd:sbfd': ReportedSbfd;
    '/yangway-sbfd:sbfd/reflector': ReportedReflector;
    '/yangway-sbfd:sbfd/reflector/discriminator': ReportedDiscriminator;
    '/yangway-sbfd:sbfd/reflector/discriminator/authentication': ReportedDiscriminatorAuthentication;
    '/yangway-sbfd:sbfd/reflector/statistics': ReportedStatistics;
    '/yangway-sbfd:sbfd/reflector/statistics/dropped-packets': ReportedDroppedPackets;
    '/yangway-sbfd:sbfd/initiator': ReportedInitiator;
    '/yangway-sbfd:sbfd/initiator/authentication': ReportedInitiatorAuthentication;
    '/yangway-sbfd:sbfd/initiator/session-running': ReportedSessionRunning;
    '/yangway-sbfd:sbfd/initiator/session-statistics': ReportedSessionStatistics;
  };
  operations: {
    '/yangway-sbfd:continuity-check': {
      input: ReceivedContinuityCheckInput;
      output: ContinuityCheckOutput;
    };
  };
  notifications: {
    '/yangway-sbfd:initiator-state-changed': InitiatorStateChanged;
  };
}

export interface ReceivedDiscriminatorAuthentication {
  /** key-chain-ref */
  readonly 'key-chain': string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  readonly meticulous: boolean;
}

/** The local entities. */
export interface ReceivedDiscriminator {
  /** discriminator */
  readonly value: number;
  /** Answers that the entity is out of service for now. (default false) */
  readonly 'admin-down': boolean;
  readonly authentication?: ReceivedDiscriminatorAuthentication;
}

export interface ReceivedReflector {
  /** The local entities. */
  readonly discriminator?: readonly ReceivedDiscriminator[];
  /** Initiators are asked to send no faster than this. (interval, in microseconds; default 10000) */
  readonly 'required-min-rx-interval': number;
  /** Only probes from these prefixes are answered. With none, those from anywhere. (ip-prefix) */
  readonly 'allowed-source'?: readonly string[];
  /** For all initiators together. A tenth of a second's worth may come at once. (uint32, in packets per second; default 10000) */
  readonly 'max-reply-rate': number;
}

export interface ReceivedInitiatorAuthentication {
  /** key-chain-ref */
  readonly 'key-chain': string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  readonly meticulous: boolean;
}

/** A session that tests a remote entity all the time. */
export interface ReceivedInitiator {
  readonly name: string;
  /** ip-address-no-zone */
  readonly 'dest-addr': string;
  /** A local address that the target can route to. If absent, the kernel chooses. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** The interface to send by. A link-local address needs it. (interface-ref) */
  readonly interface?: string;
  /** discriminator */
  readonly 'remote-discriminator': number;
  /** A stack to send with, top first, to the next hop towards dest-addr. (uint32) */
  readonly label?: readonly number[];
  /** A lower one tests the path as far as a transit node (RFC 7881 5.1.1). (uint8; default 255) */
  readonly ttl: number;
  readonly authentication?: ReceivedInitiatorAuthentication;
  /** interval, in microseconds; default 1000000 */
  readonly 'desired-min-tx-interval': number;
  /** For how many intervals a probe may go unanswered. (multiplier; default 3) */
  readonly 'local-multiplier': number;
  /** Sends nothing. (default false) */
  readonly 'admin-down': boolean;
}

export interface ReceivedSbfd {
  readonly reflector?: ReceivedReflector;
  /** A session that tests a remote entity all the time. */
  readonly initiator?: readonly ReceivedInitiator[];
}

export interface ReportedDiscriminatorAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  meticulous?: boolean;
}

/** The local entities. */
export interface ReportedDiscriminator {
  /** discriminator */
  value: number;
  /** Answers that the entity is out of service for now. (default false) */
  'admin-down'?: boolean;
  authentication?: ReportedDiscriminatorAuthentication;
  /** counter64 */
  'reply-count'?: string;
}

/** Probes that were not answered, by the reason. */
export interface ReportedDroppedPackets {
  /** It was 7784, or zero. (counter64) */
  'bad-source-port'?: string;
  /** It failed a check of RFC 5880 6.8.6. (counter64) */
  malformed?: string;
  /** It was a reply, not a probe. (counter64) */
  'demand-clear'?: string;
  /** counter64 */
  'unknown-discriminator'?: string;
  /** counter64 */
  'source-filtered'?: string;
  /** No route leads back to it. (counter64) */
  'martian-source'?: string;
  /** Broadcast or multicast. (counter64) */
  'bad-destination'?: string;
  /** counter64 */
  'authentication-failed'?: string;
  /** It asked an alert discriminator for something unknown. (counter64) */
  declined?: string;
  /** counter64 */
  'rate-limited'?: string;
}

export interface ReportedStatistics {
  /** counter64 */
  'receive-packet-count'?: string;
  /** counter64 */
  'send-packet-count'?: string;
  /** counter64 */
  'send-failed-packet-count'?: string;
  /** Probes that were not answered, by the reason. */
  'dropped-packets'?: ReportedDroppedPackets;
}

export interface ReportedReflector {
  /** The local entities. */
  discriminator?: ReportedDiscriminator[];
  /** Initiators are asked to send no faster than this. (interval, in microseconds; default 10000) */
  'required-min-rx-interval'?: number;
  /** Only probes from these prefixes are answered. With none, those from anywhere. (ip-prefix) */
  'allowed-source'?: string[];
  /** For all initiators together. A tenth of a second's worth may come at once. (uint32, in packets per second; default 10000) */
  'max-reply-rate'?: number;
  /** Whether it sees probes whose TTL runs out here. That needs CAP_NET_RAW. */
  'answers-in-transit'?: boolean;
  statistics?: ReportedStatistics;
}

export interface ReportedInitiatorAuthentication {
  /** key-chain-ref */
  'key-chain'?: string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  meticulous?: boolean;
}

export interface ReportedSessionRunning {
  /** state */
  'local-state'?: State;
  /** diagnostic */
  'local-diagnostic'?: Diagnostic;
  /** Absent while nothing answers. (state) */
  'remote-state'?: State;
  /** discriminator */
  'local-discriminator'?: number;
  /** port-number */
  'source-port'?: number;
  /** uint32, in microseconds */
  'negotiated-tx-interval'?: number;
  /** uint64, in microseconds */
  'detection-time'?: string;
}

export interface ReportedSessionStatistics {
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
  /** counter64 */
  'receive-packet-count'?: string;
  /** counter64 */
  'send-packet-count'?: string;
  /** counter64 */
  'receive-invalid-packet-count'?: string;
  /** counter64 */
  'send-failed-packet-count'?: string;
}

/** A session that tests a remote entity all the time. */
export interface ReportedInitiator {
  name: string;
  /** ip-address-no-zone */
  'dest-addr'?: string;
  /** A local address that the target can route to. If absent, the kernel chooses. (ip-address-no-zone) */
  'source-addr'?: string;
  /** The interface to send by. A link-local address needs it. (interface-ref) */
  interface?: string;
  /** discriminator */
  'remote-discriminator'?: number;
  /** A stack to send with, top first, to the next hop towards dest-addr. (uint32) */
  label?: number[];
  /** A lower one tests the path as far as a transit node (RFC 7881 5.1.1). (uint8; default 255) */
  ttl?: number;
  authentication?: ReportedInitiatorAuthentication;
  /** interval, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** For how many intervals a probe may go unanswered. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** Sends nothing. (default false) */
  'admin-down'?: boolean;
  'session-running'?: ReportedSessionRunning;
  'session-statistics'?: ReportedSessionStatistics;
}

export interface ReportedSbfd {
  reflector?: ReportedReflector;
  /** A session that tests a remote entity all the time. */
  initiator?: ReportedInitiator[];
}

export interface ReceivedContinuityCheckInputAuthentication {
  /** key-chain-ref */
  readonly 'key-chain': string;
  /** Chooses the meticulous Auth Type. Both ends must agree. (default false) */
  readonly meticulous: boolean;
}

export interface ReceivedContinuityCheckInput {
  /** ip-address-no-zone */
  readonly 'dest-addr': string;
  /** A local address that the target can route to. If absent, the kernel chooses. (ip-address-no-zone) */
  readonly 'source-addr'?: string;
  /** The interface to send by. A link-local address needs it. (interface-ref) */
  readonly interface?: string;
  /** discriminator */
  readonly 'remote-discriminator': number;
  /** A stack to send with, top first, to the next hop towards dest-addr. (uint32) */
  readonly label?: readonly number[];
  /** A lower one tests the path as far as a transit node (RFC 7881 5.1.1). (uint8; default 255) */
  readonly ttl: number;
  readonly authentication?: ReceivedContinuityCheckInputAuthentication;
  /** uint8; default 3 */
  readonly attempts: number;
  /** How long each attempt waits. (uint16, in milliseconds; default 1000) */
  readonly timeout: number;
}

export interface ContinuityCheckOutput {
  result: 'up' | 'admin-down' | 'no-response' | 'not-sent';
  /** ip-address-no-zone */
  responder?: string;
  /** uint32, in microseconds */
  'round-trip-time'?: number;
  /** uint32, in microseconds */
  'required-min-rx-interval'?: number;
}

export interface InitiatorStateChanged {
  name?: string;
  /** ip-address-no-zone */
  'dest-addr'?: string;
  /** discriminator */
  'remote-discriminator'?: number;
  /** state */
  'new-state'?: State;
  /** diagnostic */
  'state-change-reason'?: Diagnostic;
  /** Replies have stopped. Not so if the entity said AdminDown (RFC 7880 7.3.3). */
  'reachability-lost'?: boolean;
  /** date-and-time */
  'time-of-last-state-change'?: string;
}
