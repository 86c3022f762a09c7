// What passes between the adapter and its engine.
import type { AuthenticationSpec, Path } from '../bfd/spec.js';
import type { Answer } from '../sbfd/initiator/ask.js';
import type { Patience, Target } from '../sbfd/spec.js';

export interface Alert {
  readonly discriminator: number;
  readonly authentication?: AuthenticationSpec;
}

export interface TraceLimits extends Patience {
  readonly maxTtl: number;
  readonly maxSilentHops: number;
}

export interface Trace {
  readonly result:
    'target-reached' | 'same-responder' | 'no-response' | 'max-ttl' | 'time-limit' | 'not-sent';
  /** From a TTL of 1 up. Undefined where nothing answered. */
  readonly hops: readonly (Answer | undefined)[];
}

export type SessionType = 'sbfd' | Path['kind'];

/** A session was Up, and nobody took it down on purpose. */
export interface Failure {
  readonly type: SessionType;
  readonly target: Target;
  /** The name of an S-BFD session. */
  readonly initiator?: string;
  readonly date: number;
}

export interface PathTraceSpec {
  readonly alert: Alert;
  /** Whose failures are traced, and within what limits. */
  readonly sessionTypes: readonly SessionType[];
  readonly limits: TraceLimits;
}

export type Counters = Record<'replies' | 'requested' | 'automatic' | 'skipped', number>;

export interface PathTraceProtocol {
  /** There is only one. */
  readonly item: PathTraceSpec;
  readonly event: { readonly failure: Failure; readonly trace: Trace };
  readonly calls: {
    trace(request: { target: Target; alert: Alert; limits: TraceLimits }): Promise<Trace>;
    counters(none: undefined): Counters;
  };
}
