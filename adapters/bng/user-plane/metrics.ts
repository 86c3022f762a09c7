import type { Metric } from '../../index.js';
import { USER } from './model.js';
import { countByStatus } from './report.js';
import type { UserPlane } from './user-plane.js';

export const userPlaneMetrics = ({ users, ports }: UserPlane): Record<string, Metric> => ({
  bng_users: {
    help: 'Users of this user plane, by status.',
    type: 'gauge',
    reveals: [USER],
    collect: () =>
      Object.entries(countByStatus(users, ports)).map(([status, value]) => ({
        labels: { status },
        value,
      })),
  },
});
