import type { Model } from './model.generated.js';

export type { Model };

export const PATH_TRACE = '/yangway-path-trace:path-trace';
export const STATISTICS = `${PATH_TRACE}/statistics`;
export const TRACE_PATH = '/yangway-path-trace:trace-path';
export const TRACED = '/yangway-path-trace:failed-path-traced';

export type LimitsConfig = Omit<Model['config'][typeof PATH_TRACE]['on-failure'], 'session-type'>;
