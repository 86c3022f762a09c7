import type { Model } from './model.generated.js';

export type { Model };

const ROOT = '/yangway-bng-control-plane:control-plane';
export const SETTINGS = `${ROOT}/settings` as const;
export const QOS_PROFILE = `${ROOT}/qos-profile` as const;
export const USER_PLANE = `${ROOT}/user-plane` as const;
export const USER_PLANE_STATE = `${USER_PLANE}/state` as const;
export const PORT = `${USER_PLANE}/port` as const;
export const SUBSCRIBER = `${ROOT}/subscriber` as const;
export const PLACEMENT = `${SUBSCRIBER}/placement` as const;
export const FORWARDING = `${SUBSCRIBER}/forwarding` as const;
export const REMOVED_USER_PLANE = `${ROOT}/removed-user-plane` as const;
export const FORGET_USER_PLANE = '/yangway-bng-control-plane:forget-user-plane';
export const CHANGE_DELAYED = '/yangway-bng-control-plane:change-delayed';
export const LAST_READINGS = '/yangway-bng-control-plane:last-readings';
export const USER_PLANE_STATUS = '/yangway-bng-control-plane:user-plane-status';
export const UNKNOWN_USER = '/yangway-bng-control-plane:unknown-user';
export const PORT_CHANGED = '/yangway-bng-control-plane:port-changed';

export type Settings = Model['config'][typeof SETTINGS];
export type UserPlaneConfig = Model['config'][typeof USER_PLANE];
export type Connection = UserPlaneConfig['connection'];
export type SubscriberConfig = Model['config'][typeof SUBSCRIBER];
export type UserPlaneState = Model['state'][typeof USER_PLANE_STATE];
export type PortState = Model['state'][typeof PORT];
export type PlacementState = Model['state'][typeof PLACEMENT];
export type ForwardingState = Model['state'][typeof FORWARDING];
export type Statistics = NonNullable<ForwardingState['statistics']>;
export type ChannelStatus = NonNullable<UserPlaneState['status']>;
