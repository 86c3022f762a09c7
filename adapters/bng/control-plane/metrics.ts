import type { Metric } from '../../index.js';
import type { ControlPlane } from './control-plane.js';
import { type ChannelStatus, PLACEMENT, USER_PLANE_STATE } from './model.js';

const STATUSES: readonly ChannelStatus[] = ['connecting', 'up', 'restarting', 'failed', 'fenced'];

export function controlPlaneMetrics({
  userPlanes,
  placement,
}: ControlPlane): Record<string, Metric> {
  const states = () => Array.from(userPlanes.values(), (userPlane) => userPlane.state());
  const total = (leaf: 'subscribers' | 'pending-entries' | 'refused-entries') =>
    states().reduce((sum, state) => sum + (state[leaf] ?? 0), 0);
  return {
    bng_user_planes: {
      help: 'User planes of the BNG control plane, by the status of their channel.',
      type: 'gauge',
      reveals: [USER_PLANE_STATE],
      collect() {
        const all = states();
        const count = (status: ChannelStatus) =>
          all.filter((each) => each.status === status).length;
        return STATUSES.map((status) => ({ labels: { status }, value: count(status) }));
      },
    },
    bng_subscribers: {
      help: 'Subscribers of the BNG control plane, by whether they have a user plane.',
      type: 'gauge',
      reveals: [PLACEMENT],
      collect: () => [
        { labels: { state: 'placed' }, value: total('subscribers') },
        { labels: { state: 'unplaced' }, value: placement.unplacedCount },
      ],
    },
    bng_unsynced_entries: {
      help: 'Table entries that user planes have not acknowledged.',
      type: 'gauge',
      reveals: [USER_PLANE_STATE],
      collect: () => [
        { labels: { state: 'pending' }, value: total('pending-entries') },
        { labels: { state: 'refused' }, value: total('refused-entries') },
      ],
    },
  };
}
