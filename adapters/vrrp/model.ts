import type { Model } from './model.generated.js';

export type { Model };

const INTERFACE = '/ietf-interfaces:interfaces/interface';

export const FAMILIES = ['ipv4', 'ipv6'] as const;
export const IP = { ipv4: `${INTERFACE}/ietf-ip:ipv4`, ipv6: `${INTERFACE}/ietf-ip:ipv6` } as const;
export const INSTANCE = {
  ipv4: `${IP.ipv4}/ietf-vrrp:vrrp/vrrp-instance`,
  ipv6: `${IP.ipv6}/ietf-vrrp:vrrp/vrrp-instance`,
} as const;
export const GLOBAL = '/ietf-vrrp:vrrp';
export const NEW_MASTER = '/ietf-vrrp:vrrp-new-master-event';
export const PROTOCOL_ERROR = '/ietf-vrrp:vrrp-protocol-error-event';
export const ROUTER_ERROR = '/ietf-vrrp:vrrp-virtual-router-error-event';

export type InstanceConfig = Model['config'][typeof INSTANCE.ipv4 | typeof INSTANCE.ipv6];
export type Ipv4InstanceState = Model['state'][typeof INSTANCE.ipv4];
export type Ipv6InstanceState = Model['state'][typeof INSTANCE.ipv6];
