import type { Metric } from '../../index.js';
import { USER } from './model.js';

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
