import { BFD } from '../bfd/model.js';
import type { Model } from './model.generated.js';

export type { Model };

export const INGRESS_LSP = '/yangway-lsp:lsps/ingress';
export const EGRESS_LSP = '/yangway-lsp:lsps/egress';
export const PING = '/yangway-lsp:lsps/ping';
export const PING_STATISTICS = `${PING}/statistics`;
export const SUMMARY = `${BFD}/ietf-bfd-mpls:mpls/summary`;
export const EGRESS = `${BFD}/ietf-bfd-mpls:mpls/egress`;
export const EGRESS_SESSION = `${EGRESS}/yangway-lsp:session`;
export const GROUP = `${BFD}/ietf-bfd-mpls:mpls/session-groups/session-group`;
export const STATE_CHANGED = '/ietf-bfd-mpls:mpls-notification';
export const PING_CHANGED = '/yangway-lsp:ping-result-changed';
export const SESSION_REMOVED = '/yangway-lsp:egress-session-removed';

export type GroupConfig = Model['config'][typeof GROUP];
export type EgressConfig = Model['config'][typeof EGRESS];
