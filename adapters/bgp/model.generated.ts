// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type { ReceivedFrr, ReportedFrr, State } from '../system/model.generated.js';

export type * from '../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-bgp:bgp': ReceivedBgp;
    '/yangway-bgp:bgp/neighbor': ReceivedNeighbor;
    '/yangway-bgp:bgp/neighbor/bfd': ReceivedBfd;
    '/yangway-frr:frr': ReceivedFrr;
  };
  state: {
    '/yangway-bgp:bgp': ReportedBgp;
    '/yangway-bgp:bgp/neighbor': ReportedNeighbor;
    '/yangway-bgp:bgp/neighbor/bfd': ReportedBfd;
    '/yangway-bgp:bgp/neighbor/last-error': ReportedNeighborLastError;
    '/yangway-frr:frr': ReportedFrr;
  };
  operations: Record<never, never>;
  notifications: {
    '/yangway-bgp:neighbor-state-changed': NeighborStateChanged;
  };
}

/** Closes the connection with Cease, BFD Down, when the path fails. */
export type ReceivedBfd = {
  /** default false */
  readonly enabled: boolean;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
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

export interface ReceivedNeighbor {
  /** ip-address-no-zone */
  readonly address: string;
  /** as-number */
  readonly 'peer-as': number;
  /** Is not given to FRR. */
  readonly description?: string;
  /** default true */
  readonly enabled: boolean;
  /** ip-address-no-zone */
  readonly 'local-address'?: string;
  /** For an external neighbour that is not on a link of ours. (uint8) */
  readonly 'multihop-ttl'?: number;
  /** Waits for the neighbour to connect. (default false) */
  readonly passive: boolean;
  /** Proposed when a connection opens. Keepalives are sent three times as often. (uint16, in seconds; default 90) */
  readonly 'hold-time': number;
  /** uint16, in seconds; default 120 */
  readonly 'connect-retry-interval': number;
  /** Closes the connection with Cease, BFD Down, when the path fails. */
  readonly bfd: ReceivedBfd;
}

export interface ReceivedBgp {
  /** as-number */
  readonly as: number;
  /** FRR chooses one if absent. (dotted-quad) */
  readonly 'router-id'?: string;
  readonly neighbor?: readonly ReceivedNeighbor[];
}

/** Closes the connection with Cease, BFD Down, when the path fails. */
export interface ReportedBfd {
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
  /** state */
  state?: State;
}

export type SessionState =
  'idle' | 'connect' | 'active' | 'open-sent' | 'open-confirm' | 'established';

/** Why a connection last ended. It stays when the session is established again. */
export interface ReportedNeighborLastError {
  /** date-and-time */
  time?: string;
  /** Of the NOTIFICATION, whether or not it could be sent. 6 is Cease. (uint8) */
  code?: number;
  /** With Cease, 10 is BFD Down. (uint8) */
  subcode?: number;
  /** The end that raised the NOTIFICATION. */
  origin?: 'local' | 'remote';
  /** In words. Also given where there is no code. */
  reason?: string;
}

export interface ReportedNeighbor {
  /** ip-address-no-zone */
  address: string;
  /** as-number */
  'peer-as'?: number;
  /** Is not given to FRR. */
  description?: string;
  /** default true */
  enabled?: boolean;
  /** ip-address-no-zone */
  'local-address'?: string;
  /** For an external neighbour that is not on a link of ours. (uint8) */
  'multihop-ttl'?: number;
  /** Waits for the neighbour to connect. (default false) */
  passive?: boolean;
  /** Proposed when a connection opens. Keepalives are sent three times as often. (uint16, in seconds; default 90) */
  'hold-time'?: number;
  /** uint16, in seconds; default 120 */
  'connect-retry-interval'?: number;
  /** Closes the connection with Cease, BFD Down, when the path fails. */
  bfd?: ReportedBfd;
  /** session-state */
  state?: SessionState;
  /** dotted-quad */
  'peer-router-id'?: string;
  /** counter32 */
  'established-transitions'?: number;
  /** Why a connection last ended. It stays when the session is established again. */
  'last-error'?: ReportedNeighborLastError;
}

export interface ReportedBgp {
  /** as-number */
  as?: number;
  /** FRR chooses one if absent. (dotted-quad) */
  'router-id'?: string;
  neighbor?: ReportedNeighbor[];
}

/** Why a connection last ended. It stays when the session is established again. */
export interface NeighborStateChangedLastError {
  /** date-and-time */
  time?: string;
  /** Of the NOTIFICATION, whether or not it could be sent. 6 is Cease. (uint8) */
  code?: number;
  /** With Cease, 10 is BFD Down. (uint8) */
  subcode?: number;
  /** The end that raised the NOTIFICATION. */
  origin?: 'local' | 'remote';
  /** In words. Also given where there is no code. */
  reason?: string;
}

/** A session was established, or a connection ended. */
export interface NeighborStateChanged {
  /** ip-address-no-zone */
  address?: string;
  /** session-state */
  state?: SessionState;
  /** Why a connection last ended. It stays when the session is established again. */
  'last-error'?: NeighborStateChangedLastError;
}
