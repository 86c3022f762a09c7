import type { Model as ControlPlaneModel } from '../control-plane/model.js';
import type { Model as UserPlaneModel } from '../user-plane/model.js';
import type { Model } from './model.generated.js';

export type { Model };
export type { AccessType, ServerStatus, TerminateCause } from './model.generated.js';

/** With the configuration of both planes, which the adapter follows too. */
export type WideModel = Model & Pick<ControlPlaneModel, 'config'> & Pick<UserPlaneModel, 'config'>;

const MODULE = '/yangway-bng-sign-on:';
const ROOT = `${MODULE}sign-on` as const;
export const SETTINGS = `${ROOT}/settings` as const;
export const POOL = `${ROOT}/pool` as const;
export const POOL_STATE = `${POOL}/state` as const;
export const RATE_PLAN = `${ROOT}/rate-plan` as const;
export const GROUP = `${ROOT}/group` as const;
export const GROUP_STATE = `${GROUP}/state` as const;
export const SWITCH_OVER = `${GROUP}/switch-over` as const;
export const USER = `${ROOT}/user` as const;
export const RADIUS = `${ROOT}/radius` as const;
export const SERVER_STATE = `${RADIUS}/server/state` as const;
export const STATE = `${ROOT}/state` as const;
export const SESSION = `${ROOT}/session` as const;
export const FIND_SESSIONS = `${MODULE}find-sessions` as const;
export const CLEAR_SESSIONS = `${MODULE}clear-sessions` as const;
export const SESSION_UP = `${MODULE}session-up` as const;
export const SESSION_DOWN = `${MODULE}session-down` as const;
export const SIGN_ON_FAILED = `${MODULE}sign-on-failed` as const;
export const SUPPRESSED = `${MODULE}notifications-suppressed` as const;
export const TAKEOVER = `${MODULE}takeover` as const;
export const RADIUS_STATUS = `${MODULE}radius-server-status` as const;

export type Settings = Model['config'][typeof SETTINGS];
export type PoolConfig = Model['config'][typeof POOL];
export type RatePlan = Model['config'][typeof RATE_PLAN];
export type GroupConfig = Model['config'][typeof GROUP];
export type UserConfig = Model['config'][typeof USER];
export type RadiusConfig = Model['config'][typeof RADIUS];
export type ServerConfig = NonNullable<RadiusConfig['server']>[number];
export type PoolState = Model['state'][typeof POOL_STATE];
export type GroupState = Model['state'][typeof GROUP_STATE];
export type ServerState = Model['state'][typeof SERVER_STATE];
export type SignOnState = Model['state'][typeof STATE];
export type SessionState = Model['state'][typeof SESSION];
export type Criteria = Omit<Model['operations'][typeof CLEAR_SESSIONS]['input'], 'all'>;
export type Notifications = Model['notifications'];

export type Notify = <Path extends keyof Notifications>(
  path: Path,
  body: Notifications[Path],
) => void;
