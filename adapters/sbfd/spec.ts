// What is asked of S-BFD and what it reports. Intervals are in microseconds.
import type { State } from '../bfd/packet.js';
import type { Counters } from '../bfd/session/statistics.js';
import type { AuthenticationSpec } from '../bfd/spec.js';

/** RFC 7881 2. */
export const SBFD_PORT = 7784;

/** Where probes go. */
export interface Target {
  readonly destination: string;
  /** The kernel chooses when absent. */
  readonly source?: string;
  readonly interface?: string;
  /** Top first. Absent for probes that are routed. */
  readonly labels?: readonly number[];
}

export interface RemoteEntity {
  readonly target: Target;
  readonly remoteDiscriminator: number;
  readonly ttl: number;
  readonly authentication?: AuthenticationSpec;
}

export interface InitiatorParameters extends Omit<RemoteEntity, 'target'> {
  readonly desiredMinTx: number;
  readonly multiplier: number;
  readonly adminDown: boolean;
}

export interface InitiatorSpec extends InitiatorParameters, RemoteEntity {
  readonly name: string;
}

export interface InitiatorVariables {
  readonly state: State;
  readonly diagnostic: number;
  /** Absent while nothing answers. */
  readonly remoteState?: State;
  readonly localDiscriminator: number;
  readonly txInterval: number;
  readonly detectionTime: number;
}

export interface InitiatorStatus extends InitiatorVariables {
  readonly name: string;
  readonly sourcePort: number;
  readonly statistics: Counters;
}

export interface InitiatorChange extends Pick<InitiatorVariables, 'state' | 'diagnostic'> {
  readonly name: string;
  readonly target: Target;
  readonly remoteDiscriminator: number;
  /** It was Up, and the replies have stopped. */
  readonly failed: boolean;
  readonly date: number;
}

export interface ReflectorSpec {
  readonly entities: readonly LocalEntity[];
  readonly requiredMinRx: number;
  /** Prefixes. With none, every source is allowed. */
  readonly allowedSources: readonly string[];
  /** In packets a second. */
  readonly maxReplyRate: number;
}

export interface LocalEntity {
  readonly discriminator: number;
  readonly adminDown: boolean;
  readonly authentication?: AuthenticationSpec;
}

/** Why a probe gets no reply. */
export type Refusal =
  | 'bad-source-port'
  | 'malformed'
  | 'demand-clear'
  | 'unknown-discriminator'
  | 'source-filtered'
  | 'martian-source'
  | 'bad-destination'
  | 'authentication-failed'
  | 'declined'
  | 'rate-limited';

export interface ReflectorCounters {
  received: number;
  sent: number;
  sendFailures: number;
  readonly dropped: Map<Refusal, number>;
}

export interface ReflectorStatus extends ReflectorCounters {
  readonly answersInTransit: boolean;
  /** By discriminator. */
  readonly replies: ReadonlyMap<number, number>;
}

export type SbfdItem = ReflectorSpec | InitiatorSpec;

/** The key of the reflector's item. An initiator's is its name, which is never empty. */
export const REFLECTOR_KEY = '';

/** How long a one-off probe is waited for, in milliseconds, and how often it is sent. */
export interface Patience {
  readonly attempts: number;
  readonly timeout: number;
}
