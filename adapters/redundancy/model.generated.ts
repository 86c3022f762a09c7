// Generated from YANG by `yangway types`. Edit the modules and not this file.

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-redundancy:redundancy': ReceivedRedundancy;
    '/yangway-redundancy:redundancy/bfd': ReceivedBfd;
    '/yangway-redundancy:redundancy/node': ReceivedNode;
    '/yangway-redundancy:redundancy/service': ReceivedService;
  };
  state: {
    '/yangway-redundancy:redundancy': ReportedRedundancy;
    '/yangway-redundancy:redundancy/bfd': ReportedBfd;
    '/yangway-redundancy:redundancy/node': ReportedNode;
    '/yangway-redundancy:redundancy/node/peer': ReportedPeer;
    '/yangway-redundancy:redundancy/service': ReportedService;
  };
  operations: Record<never, never>;
  notifications: {
    '/yangway-redundancy:service-state-changed': ServiceStateChanged;
  };
}

/** The session with each node that shares a service with this one. */
export type ReceivedBfd = {
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  readonly 'local-multiplier': number;
} & (
  | {
      /** Single-hop, on this interface. (interface-ref) */
      readonly interface: string;
      'rx-ttl'?: never;
    }
  | {
      /** Multihop, accepting this TTL or more. (uint8) */
      readonly 'rx-ttl': number;
      interface?: never;
    }
) &
  (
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

export interface ReceivedNode {
  readonly name: string;
  /** For BFD. (ip-address-no-zone) */
  readonly address: string;
}

export interface ReceivedService {
  /** service-id */
  readonly id: number;
  readonly description?: string;
  /** node-ref */
  readonly primary: string;
  /** node-ref */
  readonly backup: string;
  /** It goes back to the primary as soon as that has recovered. (default false) */
  readonly revertive: boolean;
  /** False fails the service on this node, so that the other takes over. (default true) */
  readonly enabled: boolean;
  /** interface-ref */
  readonly interface: string;
  /** On the interface while the service is active. (ip-address-no-zone) */
  readonly address?: readonly string[];
}

export interface ReceivedRedundancy {
  /** node-ref */
  readonly 'local-node': string;
  /** default node */
  readonly failover: 'node' | 'per-service';
  /** The BFD diagnostic code that the draft leaves open. (uint8; default 30) */
  readonly 'out-lived-diagnostic': number;
  /** How long a new session may take to come Up before its peer is taken for dead. (uint16, in seconds; default 5) */
  readonly 'startup-wait': number;
  /** The session with each node that shares a service with this one. */
  readonly bfd: ReceivedBfd;
  readonly node?: readonly ReceivedNode[];
  readonly service?: readonly ReceivedService[];
}

/** The session with each node that shares a service with this one. */
export interface ReportedBfd {
  /** Single-hop, on this interface. (interface-ref) */
  interface?: string;
  /** Multihop, accepting this TTL or more. (uint8) */
  'rx-ttl'?: number;
  /** How many of our packets the peer may miss. (multiplier; default 3) */
  'local-multiplier'?: number;
  /** uint32, in microseconds; default 1000000 */
  'desired-min-tx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'required-min-rx-interval'?: number;
  /** uint32, in microseconds; default 1000000 */
  'min-interval'?: number;
}

/** Of a node that shares a service with this one. */
export interface ReportedPeer {
  status?: 'awaited' | 'up' | 'down';
  /** How often it was taken for dead. (counter32) */
  failures?: number;
  /** Packets with the diagnostic. (counter64) */
  'out-lived-sent'?: string;
  /** counter64 */
  'out-lived-received'?: string;
  /** Ignored for being too long. (counter64) */
  'bad-bitmaps'?: string;
}

export interface ReportedNode {
  name: string;
  /** For BFD. (ip-address-no-zone) */
  address?: string;
  /** Of a node that shares a service with this one. */
  peer?: ReportedPeer;
}

export type ServiceState = 'active' | 'standby' | 'failed';

export type Reason =
  | 'starting'
  | 'primary'
  | 'peer-down'
  | 'peer-active'
  | 'peer-inactive'
  | 'out-lived'
  | 'interface-down'
  | 'disabled'
  | 'stopped';

export interface ReportedService {
  /** service-id */
  id: number;
  description?: string;
  /** node-ref */
  primary?: string;
  /** node-ref */
  backup?: string;
  /** It goes back to the primary as soon as that has recovered. (default false) */
  revertive?: boolean;
  /** False fails the service on this node, so that the other takes over. (default true) */
  enabled?: boolean;
  /** interface-ref */
  interface?: string;
  /** On the interface while the service is active. (ip-address-no-zone) */
  address?: string[];
  /** service-state */
  state?: ServiceState;
  /** reason */
  reason?: Reason;
  /** date-and-time */
  'last-change'?: string;
  /** counter32 */
  activations?: number;
  /** Why the service, though active, does not hold all its addresses. */
  'address-fault'?: string;
}

export interface ReportedRedundancy {
  /** node-ref */
  'local-node'?: string;
  /** default node */
  failover?: 'node' | 'per-service';
  /** The BFD diagnostic code that the draft leaves open. (uint8; default 30) */
  'out-lived-diagnostic'?: number;
  /** How long a new session may take to come Up before its peer is taken for dead. (uint16, in seconds; default 5) */
  'startup-wait'?: number;
  /** The session with each node that shares a service with this one. */
  bfd?: ReportedBfd;
  node?: ReportedNode[];
  service?: ReportedService[];
}

export interface ServiceStateChanged {
  /** service-id */
  id?: number;
  /** The service's other node. */
  peer?: string;
  /** service-state */
  state?: ServiceState;
  /** reason */
  reason?: Reason;
}
