// From what the engine reports to operational state and metrics.
import type { Metric } from '../index.js';
import type { ReportedPeer, ReportedService, ServiceState } from './model.generated.js';
import { SERVICE } from './model.js';
import type { PeerStatus, ServiceStatus } from './spec.js';

const STATES: readonly ServiceState[] = ['active', 'standby', 'failed'];

export const serviceStateOf = (status: ServiceStatus): ReportedService => ({
  id: status.id,
  state: status.state,
  reason: status.reason,
  'last-change': new Date(status.changedAt).toISOString(),
  activations: status.activations >>> 0,
  'address-fault': status.addressFault,
});

export const peerStateOf = (peer: PeerStatus): ReportedPeer => ({
  status: peer.status,
  failures: peer.failures >>> 0,
  'out-lived-sent': String(peer.outLivedSent),
  'out-lived-received': String(peer.outLivedReceived),
  'bad-bitmaps': String(peer.badBitmaps),
});

export const servicesMetric = (statuses: () => Promise<readonly ServiceStatus[]>): Metric => ({
  help: 'Redundant services of this node, by state.',
  type: 'gauge',
  reveals: [SERVICE],
  async collect() {
    const all = await statuses();
    return STATES.map((state) => ({
      labels: { state },
      value: all.filter((each) => each.state === state).length,
    }));
  },
});
