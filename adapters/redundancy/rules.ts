// Which of its two nodes is active for a service: sections 2.1 and 2.2.
import type { Reason } from './model.generated.js';
import type { PeerStatus, ServiceSpec, Standing } from './spec.js';

export interface Situation {
  readonly standing: Standing;
  readonly linkIsUp: boolean;
  readonly peer: PeerStatus['status'];
  /** Whether the peer says that it holds the service. */
  readonly isClaimed: boolean;
  /** Whether it has said that it does not. A primary that says nothing is active (2.1). */
  readonly isDisclaimed: boolean;
  /** Whether the peer, if it is the primary, has had its chance to say so. */
  readonly claimIsDue: boolean;
  /** Whether this node holds any non-revertive service of which the peer is the primary. */
  readonly hasOutLived: boolean;
}

export const standby = (reason: Reason): Standing => ({ state: 'standby', reason });
const active = (reason: Reason): Standing => ({ state: 'active', reason });
const failed = (reason: Reason): Standing => ({ state: 'failed', reason });

export function decide(service: ServiceSpec, situation: Situation): Standing {
  const { standing, peer, isClaimed } = situation;
  const movesAlone = service.peer.failover === 'per-service' && !service.revertive;
  if (movesAlone && !service.enabled) return failed('disabled');
  if (movesAlone && !situation.linkIsUp) return failed('interface-down');
  if (peer === 'down') return active('peer-down');
  if (peer === 'awaited') return standing.state === 'active' ? standing : standby('starting');

  if (service.role === 'primary') {
    return isClaimed && !service.revertive ? standby('out-lived') : active('primary');
  }
  if (service.revertive) return standby('peer-active');
  // Where both are active, as after a partition, it is the primary that yields.
  if (standing.state === 'active') return standing;
  if (!movesAlone) return situation.hasOutLived ? active('peer-inactive') : standby('peer-active');
  if (isClaimed) return standby('peer-active');
  if (!situation.claimIsDue) return standby('starting');
  return situation.isDisclaimed ? active('peer-inactive') : standby('peer-active');
}
