import type { Model } from './model.generated.js';

export type { Model };

export const SLICES = '/yangway-slice:slices';
export const SLICE = `${SLICES}/slice` as const;
export const BOOKING = `${SLICES}/booking` as const;

export type SlicesConfig = Model['config'][typeof SLICES];
export type SliceConfig = Model['config'][typeof SLICE];
export type DeviceConfig = Model['config'][`${typeof SLICES}/device`];
