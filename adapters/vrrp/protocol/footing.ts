// Whether a group can run where it is, and with what parameters.
import type { GroupSpec, RouterEvent } from '../spec.js';
import { OWNER_PRIORITY, type RouterParameters } from './virtual-router.js';

/** What the group's interface, and what it tracks, are like now. */
export interface Footing {
  readonly isUp: boolean;
  /** The kernel or a setting of the host is in the way. */
  readonly hasFault?: boolean;
  readonly primaryAddress?: string;
  readonly isOwner: boolean;
  /** What tracking takes off the priority. */
  readonly decrement?: number;
  /** A BFD session that it requires is not Up. */
  readonly lacksSession?: boolean;
}

/** What keeps a group in Initialize, and the event that ends each. */
export const RECOVERY = {
  shutdown: 'startup',
  'interface-down': 'interface-up',
  fault: 'startup',
  'no-primary-ip-address': 'primary-ip-address',
  'no-virtual-ip-addresses': 'virtual-ip-addresses',
  'required-session-down': 'startup',
  'startup-delay': 'startup',
  'sync-group': 'startup',
} as const satisfies Partial<Record<RouterEvent, RouterEvent>>;

export type Obstacle = keyof typeof RECOVERY;

export function obstacleTo(spec: GroupSpec, footing: Footing): Obstacle | undefined {
  if (!spec.enabled) return 'shutdown';
  if (!footing.isUp) return 'interface-down';
  if (footing.hasFault) return 'fault';
  if (footing.primaryAddress === undefined) return 'no-primary-ip-address';
  if (spec.addresses.length === 0) return 'no-virtual-ip-addresses';
  return footing.lacksSession && !footing.isOwner ? 'required-session-down' : undefined;
}

export function parametersOf(spec: GroupSpec, footing?: Footing): RouterParameters {
  const { primaryAddress = '', isOwner, decrement = 0 } = footing ?? {};
  const { version, interval, preempt, holdTime } = spec;
  // 0 would say that the master has stopped.
  const priority = isOwner ? OWNER_PRIORITY : Math.max(1, spec.priority - decrement);
  const isSynchronized = spec.syncGroup !== undefined && !isOwner;
  return {
    address: primaryAddress,
    priority,
    version,
    interval,
    preempt,
    holdTime,
    isSynchronized,
  };
}
