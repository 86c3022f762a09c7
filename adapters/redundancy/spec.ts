// What the adapter asks of the engine, and what the engine reports.
import type { SessionSpec } from '../bfd/spec.js';
import type { Reason, ServiceState } from './model.generated.js';

export interface PeerSpec {
  readonly name: string;
  readonly session: SessionSpec;
  readonly failover: 'node' | 'per-service';
  /** The code point of "out-lived". */
  readonly diagnostic: number;
  readonly startupWaitMs: number;
}

/** A service for which this node is the primary or the backup, and `peer` is the other. */
export interface ServiceSpec {
  readonly id: number;
  readonly role: 'primary' | 'backup';
  readonly revertive: boolean;
  readonly enabled: boolean;
  readonly interface: string;
  readonly addresses: readonly string[];
  readonly peer: PeerSpec;
}

export interface Standing {
  readonly state: ServiceState;
  readonly reason: Reason;
}

export interface ServiceChange extends Standing {
  readonly id: number;
  readonly peer: string;
}

export interface ServiceStatus extends Standing {
  readonly id: number;
  /** In milliseconds since the epoch. */
  readonly changedAt: number;
  readonly activations: number;
  readonly addressFault?: string;
}

export interface PeerStatus {
  readonly name: string;
  readonly status: 'awaited' | 'up' | 'down';
  readonly failures: number;
  readonly outLivedSent: number;
  readonly outLivedReceived: number;
  readonly badBitmaps: number;
}
