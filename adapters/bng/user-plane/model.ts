import type { Model } from './model.generated.js';

export type { Model };

const ROOT = '/yangway-bng-user-plane:user-plane';
export const SETTINGS = `${ROOT}/settings` as const;
export const CONTROL_PLANE = `${ROOT}/control-plane` as const;
export const PROFILE = `${ROOT}/qos-profile` as const;
export const INTERFACE = `${ROOT}/interface` as const;
export const SEGMENT = `${ROOT}/address-segment` as const;
export const USER = `${ROOT}/user` as const;
export const PORT = `${ROOT}/port` as const;
export const SERVICE_INTERFACE = `${ROOT}/service-interface` as const;
export const CLOSE_SERVICE_INTERFACE = '/yangway-bng-user-plane:close-service-interface';
export const LAST_READINGS = '/yangway-bng-user-plane:last-readings';
export const HEARTBEAT = '/yangway-bng-user-plane:heartbeat';
export const OPEN_SERVICE_INTERFACE = '/yangway-bng-user-plane:open-service-interface';
export const CONTROL_PLANE_LOST = '/yangway-bng-user-plane:control-plane-lost';
export const UNKNOWN_USER = '/yangway-bng-user-plane:unknown-user';
export const PORT_CHANGED = '/yangway-bng-user-plane:port-changed';

export const IP_INTERFACE = '/ietf-interfaces:interfaces/interface';
export const ARP_INTERFACE = '/ietf-arp:arp/arp-interfaces/arp-interface';
/** Other adapters' lists, which have a say in a port's settings. */
export const HOST_SETTINGS = [IP_INTERFACE, ARP_INTERFACE] as const;

export type Settings = Model['config'][typeof SETTINGS];
export type Profile = Model['config'][typeof PROFILE];
export type Interface = Model['config'][typeof INTERFACE];
export type Segment = Model['config'][typeof SEGMENT];
export type User = Model['config'][typeof USER];
export type UnknownUser = Model['notifications'][typeof UNKNOWN_USER];
export type ReportedUser = Model['state'][typeof USER];
export type Status = Pick<Model['state'][typeof USER], 'status' | 'reason'>;

export const DEFAULT_VRF = 'default';
