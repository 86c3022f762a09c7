import type { Model } from './model.generated.js';

export type { Model };

export const INTERFACE = '/ietf-interfaces:interfaces/interface';
export const LEGACY_INTERFACE = '/ietf-interfaces:interfaces-state/interface';
export const DISPLACED = '/ietf-interfaces:interfaces/yangway-interfaces:displaced';
export const NEIGHBORS = [
  `${INTERFACE}/ietf-ip:ipv4/neighbor`,
  `${INTERFACE}/ietf-ip:ipv6/neighbor`,
] as const;

export type InterfaceConfig = Model['config'][typeof INTERFACE];
export type Ipv4Config = NonNullable<InterfaceConfig['ietf-ip:ipv4']>;
export type Ipv6Config = NonNullable<InterfaceConfig['ietf-ip:ipv6']>;

export type InterfaceState = Model['state'][typeof INTERFACE];
export type LegacyInterfaceState = Model['state'][typeof LEGACY_INTERFACE];
