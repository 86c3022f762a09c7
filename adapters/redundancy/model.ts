import type { Model } from './model.generated.js';

export type { Model };

export const REDUNDANCY = '/yangway-redundancy:redundancy';
export const NODE = `${REDUNDANCY}/node` as const;
export const SERVICE = `${REDUNDANCY}/service` as const;
export const STATE_CHANGED = '/yangway-redundancy:service-state-changed';

export type RedundancyConfig = Model['config'][typeof REDUNDANCY];
