import type { Model } from './model.generated.js';

export type { Model };

export const BGP = '/yangway-bgp:bgp';
export const NEIGHBOR = `${BGP}/neighbor`;
export const STATE_CHANGED = '/yangway-bgp:neighbor-state-changed';

export type BgpConfig = Model['config'][typeof BGP];
export type NeighborConfig = Model['config'][typeof NEIGHBOR];
export type NeighborState = Model['state'][typeof NEIGHBOR];
export type NeighborChange = Model['notifications'][typeof STATE_CHANGED];
export type LastError = NonNullable<NeighborState['last-error']>;
