// What is asked of BFD and what it reports, in terms of neither YANG nor any one engine.
// Intervals are in microseconds, and dates in milliseconds since the epoch.
import type { Authentication } from './authentication/authentication.js';
import type { State } from './packet.js';
import type { Counters } from './session/statistics.js';

/** RFC 5881 4, and RFC 5883 5. */
export const SINGLE_HOP_PORT = 3784;
export const MULTIHOP_PORT = 4784;
/** The source ports of RFC 5881 4, round and round. */
export const sourcePort = (count: number): number => 49152 + (count % SOURCE_PORTS);
export const SOURCE_PORTS = 16384;
/** Shows that a packet has passed no router (RFC 5881 5). */
export const FULL_TTL = 255;

/** RFC 5881. */
export interface SingleHopPath {
  readonly kind: 'single-hop';
  readonly interface: string;
  readonly destination: string;
  /** The kernel chooses when absent. */
  readonly source?: string;
}

/** RFC 5883. */
export interface MultihopPath {
  readonly kind: 'multihop';
  readonly source: string;
  readonly destination: string;
  readonly txTtl: number;
  /** The lowest that is accepted. */
  readonly rxTtl: number;
}

export type Path = SingleHopPath | MultihopPath;

export const nearEndOf = (path: Path): string =>
  path.kind === 'multihop' ? path.source : path.interface;

/** Equal for paths that share a session. Addresses must be in their canonical form. */
export const pathKey = (path: Path): string =>
  `${path.kind} ${nearEndOf(path)} ${path.destination}`;

export const isOfKind = (key: string, kind: Path['kind']): boolean => key.startsWith(`${kind} `);

export interface Timers {
  readonly multiplier: number;
  readonly desiredMinTx: number;
  readonly requiredMinRx: number;
}

export interface SessionParameters extends Timers {
  readonly adminDown?: boolean;
  readonly passive?: boolean;
  /** Asks for Demand mode. The path is verified this often, or with 0 only when a value changes. */
  readonly demand?: { readonly pollInterval: number };
  /** Absent or 0: no Echo packets are sent. */
  readonly desiredMinEchoTx?: number;
  /** Absent or 0: the peer is asked to send none. */
  readonly requiredMinEchoRx?: number;
}

export interface SessionSpec extends SessionParameters {
  readonly path: Path;
  readonly authentication?: AuthenticationSpec;
  /** The source address of Echo packets, if not the address that they are sent to. */
  readonly echoSource?: string;
  /** Wraps the writing and reading of packets. Only an engine can give one, and a session has one. */
  readonly extension?: (plain: Authentication) => Authentication;
}

/** With no key that is valid, nothing is sent or accepted. */
export interface AuthenticationSpec {
  readonly meticulous: boolean;
  readonly keys: readonly Key[];
  /** While nothing changes, packets are authenticated only this often. */
  readonly optimized?: { readonly interval: number };
}

export type OptimizedSpec = Required<AuthenticationSpec>;

export interface OptimizedStatus {
  readonly sentAuthenticated: number;
  readonly sentNull: number;
  readonly receivedAuthenticated: number;
  readonly receivedNull: number;
  readonly refusedChange: number;
  readonly refusedSequence: number;
  readonly refusedOverdue: number;
  /** NULL packets have been refused since the peer last authenticated, too long ago. */
  readonly isOverdue: boolean;
  /** Of the last packet that was authenticated. */
  readonly remoteAuthType?: number;
}

export interface Key {
  readonly id: number;
  readonly algorithm: 'cleartext' | 'md5' | 'sha1';
  readonly secret: Uint8Array;
  readonly send: Lifetime;
  readonly accept: Lifetime;
}

/** Either end may be infinite. */
export interface Lifetime {
  readonly start: number;
  readonly end: number;
}

export const isWithin = ({ start, end }: Lifetime, date: number): boolean =>
  start <= date && date < end;

/** The client that stands for a neighbour who has opened a session. */
export const UNSOLICITED = 'unsolicited';

/** On what terms the neighbours on an interface may open sessions (RFC 9468). */
export interface UnsolicitedSpec {
  readonly timers: Timers;
  readonly maxSessions: number;
  /** With none, every neighbour may. */
  readonly allowedPrefixes: readonly string[];
}

/** One unit of configuration. An interface's keys serve the sessions that clients ask for on it. */
export type BfdItem =
  | { readonly kind: 'session'; readonly spec: SessionSpec }
  | { readonly kind: 'unsolicited'; readonly name: string; readonly spec: UnsolicitedSpec }
  | { readonly kind: 'interface'; readonly name: string; readonly spec: AuthenticationSpec };

export interface SessionChange {
  readonly path: Path;
  readonly index: number;
  readonly date: number;
  readonly state: State;
  readonly diagnostic: number;
  /** It was Up, and neither end took it down on purpose: a client should act (RFC 5882 3.2). */
  readonly failed: boolean;
  readonly localDiscriminator: number;
  readonly remoteDiscriminator: number;
  /** The local address in use, once it is known. */
  readonly source?: string;
  readonly echoEnabled: boolean;
  /** Only with optimized authentication. */
  readonly authenticationOverdue?: boolean;
}

/** The variables of RFC 5880 6.8.1, and what follows from them. */
export interface SessionVariables {
  readonly state: State;
  readonly diagnostic: number;
  readonly localDiscriminator: number;
  readonly remoteState: State;
  readonly remoteDiagnostic: number;
  readonly remoteDiscriminator: number;
  /** These three are absent until the peer has been heard. */
  readonly remoteMultiplier?: number;
  readonly rxInterval?: number;
  readonly detectionTime?: number;
  readonly txInterval: number;
  /** Absent unless the Echo function is active. */
  readonly echoInterval?: number;
  /** Present while overload keeps it from its configured intervals: the shortest that it asks for. */
  readonly slowedTo?: number;
  readonly demandActive: boolean;
  readonly remoteDemand: boolean;
  /** The Auth Type of the last packet that was accepted, if it had one. */
  readonly remoteAuthType?: number;
}

/** What the engine does about having more sessions than it can keep up with. */
export interface Overload {
  readonly slowedSessions: number;
  /** The most that one of them is slowed to. */
  readonly slowedTo?: number;
  /** How often it has begun to slow sessions down. */
  readonly episodes: number;
}

export interface SessionStatus extends SessionVariables {
  readonly path: Path;
  readonly index: number;
  readonly sourcePort?: number;
  readonly destinationPort: number;
  /** Who asked for it. */
  readonly clients: readonly string[];
  readonly statistics: Counters;
  readonly optimized?: OptimizedStatus;
}

export type Liveness = Pick<SessionChange, 'state' | 'failed'>;
