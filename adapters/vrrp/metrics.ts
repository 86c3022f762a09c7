import { countsByState } from '../runtime/engine/counts-by-state.js';
import type { Metric } from '../index.js';
import { INSTANCE } from './model.js';
import type { State } from './spec.js';

const STATES: readonly State[] = ['initialize', 'backup', 'master'];

export const vrrpMetrics = (states: () => Promise<readonly State[]>): Record<string, Metric> => ({
  vrrp_groups: {
    help: 'VRRP groups, by state.',
    type: 'gauge',
    reveals: [INSTANCE.ipv4, INSTANCE.ipv6],
    collect: async () => countsByState(STATES, await states()),
  },
});
