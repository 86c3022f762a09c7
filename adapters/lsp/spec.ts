// What is asked of BFD for LSPs and what it reports. Intervals of BFD are in microseconds.
import type { State } from '../bfd/packet.js';
import type { AuthenticationSpec, SessionParameters, SessionStatus } from '../bfd/spec.js';
import type { LabelPath } from '../system/mpls/label-sender.js';
import type { OperationStatus } from './packet/extended-tlv.js';
import type { FecType } from './packet/fec.js';

export interface SessionTerms extends SessionParameters {
  readonly authentication?: AuthenticationSpec;
}

export interface InstanceSpec {
  readonly id: number;
  readonly destination?: string;
  readonly entropyLabel?: number;
}

/** The sessions of an ingress for one FEC. */
export interface GroupSpec {
  readonly fec: string;
  readonly fecType: FecType;
  readonly path: LabelPath;
  readonly source: string;
  readonly terms: SessionTerms;
  readonly instances: readonly InstanceSpec[];
  /** In milliseconds. */
  readonly pingInterval: number;
  /** The type of the Extended BFD Discriminator TLV, if the sessions are bootstrapped with it. */
  readonly extendedType?: number;
}

export interface EgressPolicy {
  readonly terms: SessionTerms;
  readonly maxSessions: number;
  readonly maxSessionsPerFec: number;
  /** In milliseconds. */
  readonly removalDelay: number;
}

/** The engine's key for the one `EgressSpec`. That of a group is its FEC. */
export const EGRESS_KEY = 'egress';

export interface EgressSpec {
  /** By FEC. */
  readonly labels: ReadonlyMap<string, number>;
  readonly extendedType: number;
  /** Prefixes. With none, every source is allowed. */
  readonly allowedSources: readonly string[];
  /** In packets a second. */
  readonly maxRequestRate: number;
  /** Absent if LSP Ping is answered, and no session is made. */
  readonly bfd?: EgressPolicy;
}

export type LspItem = GroupSpec | EgressSpec;

export interface SessionIdentity {
  readonly role: 'ingress' | 'egress';
  readonly fec: string;
  readonly instance?: number;
  readonly source?: string;
  /** The other end. An ingress learns it from the packets of the egress. */
  readonly peer?: string;
  /** The loopback address under the labels of an ingress. */
  readonly mplsDestination?: string;
}

export type LspStatus = SessionIdentity & Omit<SessionStatus, 'path' | 'clients'>;

export type StatesByRole = Readonly<Record<SessionIdentity['role'], readonly State[]>>;

export interface PingResult {
  readonly code: number;
  readonly subcode: number;
  readonly responder: string;
}

export interface IngressStatus extends LspStatus {
  readonly requests: number;
  readonly replies: number;
  readonly result?: PingResult;
  readonly acknowledgement?: OperationStatus;
}

export type RemovalReason =
  'admin-down' | 'deleted' | 'replaced' | 'timer' | 'fec-removed' | 'disabled';

export type LspEvent = { readonly session: LspStatus } & (
  | { readonly kind: 'state'; readonly date: number; readonly failed: boolean }
  | { readonly kind: 'ping'; readonly result?: PingResult }
  | { readonly kind: 'removed'; readonly reason: RemovalReason }
);
