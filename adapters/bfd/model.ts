import type { FRR } from '../system/frr/daemon.js';
import type { Model } from './model.generated.js';

export type { Model };

export const BFD =
  '/ietf-routing:routing/control-plane-protocols/control-plane-protocol/ietf-bfd:bfd';
export const SUMMARY = `${BFD}/summary`;
export const DROPPED = `${BFD}/yangway-bfd:dropped-packets`;
export const OVERLOAD = `${BFD}/yangway-bfd:overload`;
export const SINGLE_HOP_SUMMARY = `${BFD}/ietf-bfd-ip-sh:ip-sh/summary`;
export const SINGLE_HOP = `${BFD}/ietf-bfd-ip-sh:ip-sh/sessions/session`;
export const INTERFACE = `${BFD}/ietf-bfd-ip-sh:ip-sh/interfaces`;
export const UNSOLICITED_TIMERS = `${BFD}/ietf-bfd-ip-sh:ip-sh/ietf-bfd-unsolicited:unsolicited`;
export const MULTIHOP_SUMMARY = `${BFD}/ietf-bfd-ip-mh:ip-mh/summary`;
export const MULTIHOP = `${BFD}/ietf-bfd-ip-mh:ip-mh/session-groups/session-group`;
export const KEY_CHAIN = '/ietf-key-chain:key-chains/key-chain';
export const SINGLE_HOP_CHANGED = '/ietf-bfd-ip-sh:singlehop-notification';
export const MULTIHOP_CHANGED = '/ietf-bfd-ip-mh:multihop-notification';
export const OPTIMIZED = 'yangway-bfd-optimized-auth:optimized';

export type FrrConfig = Model['config'][typeof FRR];
export type SingleHopConfig = Model['config'][typeof SINGLE_HOP];
export type InterfaceConfig = Model['config'][typeof INTERFACE];
export type MultihopConfig = Model['config'][typeof MULTIHOP];
export type AuthenticationConfig = NonNullable<SingleHopConfig['authentication']>;
export type KeyChainConfig = Model['config'][typeof KEY_CHAIN];
export type KeyConfig = NonNullable<KeyChainConfig['key']>[number];
