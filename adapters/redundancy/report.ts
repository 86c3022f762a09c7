// From what the engine reports to operational state.
import type { ReportedPeer, ReportedService } from './model.generated.js';
import type { PeerStatus, ServiceStatus } from './spec.js';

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
