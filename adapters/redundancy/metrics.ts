import { countsByState } from '../runtime/engine/counts-by-state.js';
import type { Metric } from '../index.js';
import type { ServiceState } from './model.generated.js';
import { SERVICE } from './model.js';

const STATES: readonly ServiceState[] = ['active', 'standby', 'failed'];

export const redundancyMetrics = (
  states: () => Promise<readonly ServiceState[]>,
): Record<string, Metric> => ({
  redundancy_services: {
    help: 'Redundant services of this node, by state.',
    type: 'gauge',
    reveals: [SERVICE],
    collect: async () => countsByState(STATES, await states()),
  },
});
