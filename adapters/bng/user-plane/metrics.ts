import type { Metric } from '../../index.js';
import { SERVICE_INTERFACE, USER } from './model.js';
import type { ServiceEnd } from './sessions/service-end.js';

export const usersByStatus = (counts: Record<string, number>) =>
  Object.entries(counts).map(([status, value]) => ({ labels: { status }, value }));

export const IDLE_METRICS: Record<string, Metric> = {
  bng_users: {
    help: 'Users of this user plane, by status.',
    type: 'gauge',
    reveals: [USER],
    collect: () => usersByStatus({ forwarding: 0, degraded: 0, 'not-forwarding': 0 }),
  },
};

export const sessionMetrics = (service: ServiceEnd): Record<string, Metric> => ({
  bng_held_sessions: {
    help: 'Sessions that this user plane holds, also as a standby.',
    type: 'gauge',
    reveals: [SERVICE_INTERFACE],
    collect: async () => (await service.state())?.sessions ?? 0,
  },
});
