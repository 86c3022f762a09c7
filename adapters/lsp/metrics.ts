import { STATES } from '../bfd/packet.js';
import { countsByState } from '../runtime/engine/counts-by-state.js';
import type { Metric } from '../index.js';
import { EGRESS_SESSION, GROUP } from './model.js';
import type { StatesByRole } from './spec.js';

export const lspMetrics = (states: () => Promise<StatesByRole>): Record<string, Metric> => ({
  lsp_sessions: {
    help: 'BFD sessions along LSPs, by role and local state.',
    type: 'gauge',
    reveals: [GROUP, EGRESS_SESSION],
    collect: async () =>
      Object.entries(await states()).flatMap(([role, all]) => countsByState(STATES, all, { role })),
  },
});
