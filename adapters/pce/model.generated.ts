// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type { SwitchOverOutput } from '../system/model.generated.js';

export type * from '../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-pce:pce': ReceivedPce;
    '/yangway-pce:pce/timers': ReceivedTimers;
    '/yangway-pce:pce/make-before-break': ReceivedMakeBeforeBreak;
    '/yangway-pce:pce/association-range': ReceivedAssociationRange;
    '/yangway-pce:pce/peer': ReceivedPeer;
    '/yangway-pce:pce/topology': ReceivedTopology;
    '/yangway-pce:pce/topology/node': ReceivedNode;
    '/yangway-pce:pce/topology/link': ReceivedLink;
    '/yangway-pce:pce/lsp': ReceivedLsp;
    '/yangway-pce:pce/association': ReceivedAssociation;
  };
  state: {
    '/yangway-pce:pce': ReportedPce;
    '/yangway-pce:pce/timers': ReportedTimers;
    '/yangway-pce:pce/make-before-break': ReportedMakeBeforeBreak;
    '/yangway-pce:pce/association-range': ReportedAssociationRange;
    '/yangway-pce:pce/peer': ReportedPeer;
    '/yangway-pce:pce/peer/session': ReportedSession;
    '/yangway-pce:pce/peer/reported-lsp': ReportedReportedLsp;
    '/yangway-pce:pce/peer/reported-lsp/instance': ReportedInstance;
    '/yangway-pce:pce/topology': ReportedTopology;
    '/yangway-pce:pce/topology/node': ReportedNode;
    '/yangway-pce:pce/topology/link': ReportedLink;
    '/yangway-pce:pce/lsp': ReportedLsp;
    '/yangway-pce:pce/lsp/state': ReportedState;
    '/yangway-pce:pce/association': ReportedAssociation;
    '/yangway-pce:pce/reported-association': ReportedReportedAssociation;
    '/yangway-pce:pce/reported-association/member': ReportedMember;
  };
  operations: {
    '/yangway-pce:pce/lsp/associate': { input: ReceivedAssociateInput; output: AssociateOutput };
    '/yangway-pce:pce/lsp/signal-trial': {
      input: ReceivedSignalTrialInput;
      output: SignalTrialOutput;
    };
    '/yangway-pce:pce/lsp/switch-over': {
      input: ReceivedSwitchOverInput;
      output: SwitchOverOutput;
    };
    '/yangway-pce:pce/lsp/dissociate': { input: ReceivedDissociateInput; output: DissociateOutput };
  };
  notifications: {
    '/yangway-pce:session-changed': SessionChanged;
    '/yangway-pce:lsp-changed': LspChanged;
    '/yangway-pce:lsp-failed': LspFailed;
  };
}

export interface ReceivedTimers {
  /** 0 sends none. (uint8, in seconds; default 30) */
  readonly keepalive: number;
  /** uint8, in seconds; default 120 */
  readonly 'dead-timer': number;
  /** How long a router has to answer an update or an initiation. (uint8, in seconds; default 10) */
  readonly 'request-timeout': number;
  /** Before a request that had no effect is sent again. (uint16, in seconds; default 30) */
  readonly 'retry-interval': number;
  /** How long the LSPs of a lost session are remembered. (uint16, in seconds; default 120) */
  readonly 'state-timeout': number;
}

/** Code points that were never assigned. The routers must use the same. */
export interface ReceivedMakeBeforeBreak {
  /** uint16; default 65280 */
  readonly 'association-type': number;
  /** uint16; default 65520 */
  readonly 'trial-lsp-tlv-type': number;
}

/** The IDs that are kept for configured associations. If absent, all are. */
export interface ReceivedAssociationRange {
  /** uint16 */
  readonly start: number;
  /** uint16 */
  readonly count: number;
}

/** A router that may connect. */
export interface ReceivedPeer {
  /** ip-address-no-zone */
  readonly address: string;
  readonly description?: string;
  /** One more ends the session. (uint32; default 10000) */
  readonly 'max-lsps': number;
}

export interface ReceivedNode {
  /** ip-address-no-zone */
  readonly 'router-id': string;
  readonly description?: string;
  /** The other addresses by which a path may name it. (ip-address-no-zone) */
  readonly 'interface-address'?: readonly string[];
  /** The label of its node segment. Segment routing avoids a node without one. (uint32) */
  readonly 'sid-label'?: number;
}

/** Both directions between two nodes. */
export interface ReceivedLink {
  /** node-ref */
  readonly from: string;
  /** node-ref */
  readonly to: string;
  /** uint32; default 10 */
  readonly metric: number;
  /** If absent, metric. (uint32) */
  readonly 'reverse-metric'?: number;
  /** In each direction. If absent, unlimited. (bandwidth, in kilobits per second) */
  readonly bandwidth?: number;
}

export interface ReceivedTopology {
  readonly node?: readonly ReceivedNode[];
  /** Both directions between two nodes. */
  readonly link?: readonly ReceivedLink[];
}

export type SetupType = 'rsvp-te' | 'segment-routing';

export interface ReceivedLsp {
  /** The symbolic path name. */
  readonly name: string;
  /** leafref */
  readonly peer: string;
  /** default pce */
  readonly 'initiated-by': 'pce' | 'router';
  /** ip-address-no-zone */
  readonly source: string;
  /** ip-address-no-zone */
  readonly destination: string;
  /** setup-type; default rsvp-te */
  readonly 'setup-type': SetupType;
  /** bandwidth, in kilobits per second; default 0 */
  readonly bandwidth: number;
  /** The strict hops after the source, to the end. If absent, they are computed. (ip-address-no-zone) */
  readonly hop?: readonly string[];
}

/** An associated bidirectional LSP. */
export interface ReceivedAssociation {
  /** uint16 */
  readonly id: number;
  readonly type: 'single-sided' | 'double-sided';
  /** default false */
  readonly 'co-routed': boolean;
  /** lsp-ref */
  readonly 'forward-lsp': string;
  /** lsp-ref */
  readonly 'reverse-lsp': string;
}

export interface ReceivedPce {
  /** The local address to listen on, and the source of the PCE's associations. (ip-address-no-zone) */
  readonly address: string;
  /** port-number; default 4189 */
  readonly port: number;
  readonly timers: ReceivedTimers;
  /** Code points that were never assigned. The routers must use the same. */
  readonly 'make-before-break': ReceivedMakeBeforeBreak;
  /** The IDs that are kept for configured associations. If absent, all are. */
  readonly 'association-range'?: ReceivedAssociationRange;
  /** A router that may connect. */
  readonly peer?: readonly ReceivedPeer[];
  readonly topology: ReceivedTopology;
  readonly lsp?: readonly ReceivedLsp[];
  /** An associated bidirectional LSP. */
  readonly association?: readonly ReceivedAssociation[];
}

export interface ReportedTimers {
  /** 0 sends none. (uint8, in seconds; default 30) */
  keepalive?: number;
  /** uint8, in seconds; default 120 */
  'dead-timer'?: number;
  /** How long a router has to answer an update or an initiation. (uint8, in seconds; default 10) */
  'request-timeout'?: number;
  /** Before a request that had no effect is sent again. (uint16, in seconds; default 30) */
  'retry-interval'?: number;
  /** How long the LSPs of a lost session are remembered. (uint16, in seconds; default 120) */
  'state-timeout'?: number;
}

/** Code points that were never assigned. The routers must use the same. */
export interface ReportedMakeBeforeBreak {
  /** uint16; default 65280 */
  'association-type'?: number;
  /** uint16; default 65520 */
  'trial-lsp-tlv-type'?: number;
}

/** The IDs that are kept for configured associations. If absent, all are. */
export interface ReportedAssociationRange {
  /** uint16 */
  start?: number;
  /** uint16 */
  count?: number;
}

export interface ReportedSession {
  state?: 'down' | 'opening' | 'synchronizing' | 'up';
  /** Why the last session ended. */
  'last-error'?: string;
  /** The router's last PCErr message. */
  'last-received-error'?: string;
  /** The router's. (uint8, in seconds) */
  keepalive?: number;
  /** The router's. (uint8, in seconds) */
  'dead-timer'?: number;
  capability?: ('stateful' | 'update' | 'instantiation')[];
  /** uint16 */
  'association-type'?: number[];
}

export type LspStatus = 'down' | 'up' | 'active' | 'going-down' | 'going-up';

/** There are several during make-before-break. */
export interface ReportedInstance {
  /** uint16 */
  'lsp-id': number;
  /** uint16 */
  'tunnel-id'?: number;
  role?: 'working' | 'trial' | 'other';
  /** Absent while the LSP is stale. (lsp-status) */
  status?: LspStatus;
  /** ip-address-no-zone */
  hop?: string[];
  /** uint32 */
  label?: number[];
  /** Names no node, so bandwidth is booked on every link that it could mean. (ip-address-no-zone) */
  'unknown-hop'?: string[];
}

/** The LSP database, as the router reports it. */
export interface ReportedReportedLsp {
  /** uint32 */
  'plsp-id': number;
  name?: string;
  /** ip-address-no-zone */
  source?: string;
  /** ip-address-no-zone */
  destination?: string;
  /** setup-type */
  'setup-type'?: SetupType;
  /** bandwidth, in kilobits per second */
  bandwidth?: number;
  delegated?: boolean;
  'pce-initiated'?: boolean;
  /** From an earlier session. */
  stale?: boolean;
  /** There are several during make-before-break. */
  instance?: ReportedInstance[];
}

/** A router that may connect. */
export interface ReportedPeer {
  /** ip-address-no-zone */
  address: string;
  description?: string;
  /** One more ends the session. (uint32; default 10000) */
  'max-lsps'?: number;
  session?: ReportedSession;
  /** The LSP database, as the router reports it. */
  'reported-lsp'?: ReportedReportedLsp[];
}

export interface ReportedNode {
  /** ip-address-no-zone */
  'router-id': string;
  description?: string;
  /** The other addresses by which a path may name it. (ip-address-no-zone) */
  'interface-address'?: string[];
  /** The label of its node segment. Segment routing avoids a node without one. (uint32) */
  'sid-label'?: number;
}

/** Both directions between two nodes. */
export interface ReportedLink {
  /** node-ref */
  from: string;
  /** node-ref */
  to: string;
  /** uint32; default 10 */
  metric?: number;
  /** If absent, metric. (uint32) */
  'reverse-metric'?: number;
  /** In each direction. If absent, unlimited. (bandwidth, in kilobits per second) */
  bandwidth?: number;
}

export interface ReportedTopology {
  node?: ReportedNode[];
  /** Both directions between two nodes. */
  link?: ReportedLink[];
}

export interface ReportedState {
  /** That of the working LSP. (lsp-status) */
  status?: LspStatus;
  /** uint32 */
  'plsp-id'?: number;
  /** Why it is not as configured. */
  problem?: string;
}

export interface ReportedLsp {
  /** The symbolic path name. */
  name: string;
  /** leafref */
  peer?: string;
  /** default pce */
  'initiated-by'?: 'pce' | 'router';
  /** ip-address-no-zone */
  source?: string;
  /** ip-address-no-zone */
  destination?: string;
  /** setup-type; default rsvp-te */
  'setup-type'?: SetupType;
  /** bandwidth, in kilobits per second; default 0 */
  bandwidth?: number;
  /** The strict hops after the source, to the end. If absent, they are computed. (ip-address-no-zone) */
  hop?: string[];
  state?: ReportedState;
}

/** An associated bidirectional LSP. */
export interface ReportedAssociation {
  /** uint16 */
  id: number;
  type?: 'single-sided' | 'double-sided';
  /** default false */
  'co-routed'?: boolean;
  /** lsp-ref */
  'forward-lsp'?: string;
  /** lsp-ref */
  'reverse-lsp'?: string;
}

export interface ReportedMember {
  /** ip-address-no-zone */
  peer: string;
  /** uint32 */
  'plsp-id': number;
  name?: string;
  reverse?: boolean;
  'co-routed'?: boolean;
}

/** The groups that the routers report. */
export interface ReportedReportedAssociation {
  /** uint16 */
  type?: number;
  /** uint16 */
  id?: number;
  /** ip-address-no-zone */
  source?: string;
  member?: ReportedMember[];
}

export interface ReportedPce {
  /** The local address to listen on, and the source of the PCE's associations. (ip-address-no-zone) */
  address?: string;
  /** port-number; default 4189 */
  port?: number;
  timers?: ReportedTimers;
  /** Code points that were never assigned. The routers must use the same. */
  'make-before-break'?: ReportedMakeBeforeBreak;
  /** The IDs that are kept for configured associations. If absent, all are. */
  'association-range'?: ReportedAssociationRange;
  /** A router that may connect. */
  peer?: ReportedPeer[];
  topology?: ReportedTopology;
  lsp?: ReportedLsp[];
  /** An associated bidirectional LSP. */
  association?: ReportedAssociation[];
  /** The groups that the routers report. */
  'reported-association'?: ReportedReportedAssociation[];
}

export type ReceivedAssociateInput = Record<string, never>;

export interface AssociateOutput {
  /** uint16 */
  'association-id': number;
}

export interface ReceivedSignalTrialInput {
  /** The strict hops after the source, to the end. If absent, they are computed. (ip-address-no-zone) */
  readonly hop?: readonly string[];
}

export interface SignalTrialOutput {
  /** 0 if it has none. (uint16) */
  'lsp-id': number;
  /** lsp-status */
  status: LspStatus;
  /** Why the router could not signal it. */
  problem?: string;
}

export interface ReceivedSwitchOverInput {
  /** uint16 */
  readonly 'lsp-id': number;
}

export type ReceivedDissociateInput = Record<string, never>;

export type DissociateOutput = Record<string, never>;

export interface SessionChanged {
  /** ip-address-no-zone */
  peer: string;
  state: 'down' | 'synchronizing' | 'up';
  reason?: string;
}

/** An LSP came, went, or changed its status, delegation or working instance. */
export interface LspChanged {
  /** ip-address-no-zone */
  peer: string;
  name: string;
  /** Absent if the LSP is gone. (lsp-status) */
  status?: LspStatus;
  /** uint16 */
  'lsp-id'?: number;
  delegated?: boolean;
}

/** A request failed, a router could not signal an LSP, or its report was refused. */
export interface LspFailed {
  /** ip-address-no-zone */
  peer: string;
  name: string;
  reason: string;
}
