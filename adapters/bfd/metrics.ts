import { countsByState } from '../runtime/engine/counts-by-state.js';
import type { Metric } from '../index.js';
import type { Backend } from './backends/backend.js';
import { DROPPED, MULTIHOP, OVERLOAD, SINGLE_HOP } from './model.js';
import { STATES } from './packet.js';
import { isOfKind } from './spec.js';

const KINDS = ['single-hop', 'multihop'] as const;

export const bfdMetrics = (backend: Backend): Record<string, Metric> => ({
  bfd_sessions: {
    help: 'BFD sessions, by kind of path and local state.',
    type: 'gauge',
    reveals: [SINGLE_HOP, MULTIHOP],
    async collect() {
      const sessions = [...(await backend.states())];
      return KINDS.flatMap((kind) => {
        const states = sessions.filter(([key]) => isOfKind(key, kind)).map(([, state]) => state);
        return countsByState(STATES, states, { kind });
      });
    },
  },
  bfd_slowed_sessions: {
    help: 'BFD sessions that overload keeps from their configured intervals.',
    type: 'gauge',
    reveals: [OVERLOAD],
    collect: async () => [{ value: (await backend.overload?.())?.slowedSessions ?? 0 }],
  },
  bfd_dropped_packets_total: {
    help: 'Received BFD packets that were discarded.',
    type: 'counter',
    reveals: [DROPPED],
    collect: async () =>
      Array.from(await backend.dropped(), ([reason, value]) => ({ labels: { reason }, value })),
  },
});
