import type { State } from '../bfd/packet.js';
import { countsByState } from '../runtime/engine/counts-by-state.js';
import type { Metric } from '../index.js';
import { INITIATOR } from './model.js';

/** An initiator has no Init state (RFC 7880 7.3.1). */
const STATES: readonly State[] = ['adminDown', 'down', 'up'];

export const sbfdMetrics = (states: () => Promise<readonly State[]>): Record<string, Metric> => ({
  sbfd_initiators: {
    help: 'S-BFD initiators, by state.',
    type: 'gauge',
    reveals: [INITIATOR],
    collect: async () => countsByState(STATES, await states()),
  },
});
