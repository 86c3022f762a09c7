// From the engine's status to the state of ietf-vrrp and yangway-vrrp.
import { timeOf } from '../bfd/report.js';
import type { GLOBAL, Ipv4InstanceState, Ipv6InstanceState, Model } from './model.js';
import { OWNER_PRIORITY } from './protocol/virtual-router.js';
import {
  type ErrorCounts,
  type GroupId,
  type GroupStatus,
  isOwnEvent,
  type MultipointStatus,
  type TrackedStatus,
} from './spec.js';

const counter = (count = 0) => String(count);

export function ipv6InstanceState(status: GroupStatus): Ipv6InstanceState {
  const { received, sent, errors, pointToPoint, multipoint, lastEvent, unicast } = status;
  return {
    vrid: status.vrid,
    state: status.state,
    'is-owner': status.priority === OWNER_PRIORITY,
    'last-adv-source': status.lastSource,
    'up-datetime': timeOf(status.upSince),
    'master-down-interval': Math.round(status.masterDownInterval / 10),
    'skew-time': Math.round(status.skewTime * 1000),
    'last-event': isOwnEvent(lastEvent)
      ? `yangway-vrrp:vrrp-event-${lastEvent}`
      : `vrrp-event-${lastEvent}`,
    'new-master-reason': status.newMasterReason,
    statistics: {
      'discontinuity-datetime': timeOf(status.countingSince),
      'master-transitions': status.masterTransitions,
      'advertisement-rcvd': counter(received.advertisements),
      'advertisement-sent': counter(sent.advertisements),
      'interval-errors': counter(errors['interval-error']),
      'priority-zero-pkts-rcvd': counter(received.priorityZero),
      'priority-zero-pkts-sent': counter(sent.priorityZero),
      'invalid-type-pkts-rcvd': counter(errors['invalid-type']),
      'address-list-errors': counter(errors['address-list-error']),
      'packet-length-errors': counter(errors['packet-length-error']),
      'yangway-vrrp:unexpected-sender-errors': counter(errors['unexpected-sender']),
    },
    track: trackState(status.tracked),
    'yangway-vrrp:unicast': unicast && {
      'source-in-use': unicast.source,
      peer: unicast.peers.map((peer) => ({
        address: peer.address,
        'advertisement-rcvd': counter(peer.received),
        'advertisement-sent': counter(peer.sent),
        'last-heard': timeOf(peer.lastHeard),
      })),
    },
    'yangway-vrrp:effective-priority': status.priority,
    'yangway-vrrp:master-address': status.master,
    'yangway-vrrp:mac-address': status.mac,
    'yangway-vrrp:fault': status.fault ?? status.hindrance,
    'yangway-vrrp:warning': status.warning,
    'yangway-vrrp:bfd': (pointToPoint ?? multipoint) && {
      'point-to-point': pointToPointState(status),
      multipoint: multipoint && { session: multipointSession(multipoint) },
    },
  };
}

export function ipv4InstanceState(status: GroupStatus): Ipv4InstanceState {
  const common = ipv6InstanceState(status);
  const { checksumMismatch: mismatch, errors } = status;
  return {
    ...common,
    statistics: {
      ...common.statistics,
      'yangway-vrrp:authentication-errors': counter(errors['authentication-error']),
    },
    'yangway-vrrp:checksum': mismatch && { mismatch: { peer: mismatch.peer, form: mismatch.form } },
  };
}

function trackState(tracked: readonly TrackedStatus[]): Ipv6InstanceState['track'] {
  if (tracked.length === 0) return undefined;
  const named = (kind: 'interface' | 'network') =>
    tracked.flatMap((each) => (each.kind === kind ? each : []));
  const sessions = tracked.flatMap((each) => (each.kind === 'session' ? each : []));
  return {
    interfaces: {
      interface: named('interface').map(({ name, isUp }) => ({
        interface: name,
        'yangway-vrrp:is-up': isUp,
      })),
    },
    networks: {
      network: named('network').map(({ name, isUp }) => ({
        prefix: name,
        'yangway-vrrp:is-up': isUp,
      })),
    },
    'yangway-vrrp:bfd-sessions': {
      'single-hop': sessions.flatMap(({ path, isUp }) =>
        path.kind === 'single-hop'
          ? { interface: path.interface, 'dest-addr': path.destination, 'is-up': isUp }
          : [],
      ),
      multihop: sessions.flatMap(({ path, isUp }) =>
        path.kind === 'multihop'
          ? { 'source-addr': path.source, 'dest-addr': path.destination, 'is-up': isUp }
          : [],
      ),
    },
  };
}

function pointToPointState({ pointToPoint, received, sent }: GroupStatus) {
  if (!pointToPoint) return undefined;
  const { peers, criticalBackup, session } = pointToPoint;
  return {
    peer: peers.map(({ address, priority, state, interval }) => ({
      address,
      priority,
      state: `ietf-vrrp:${state}` as const,
      'advertise-interval-centi-sec': interval / 10,
    })),
    'critical-backup': criticalBackup,
    'critical-session': session && {
      peer: session.peer,
      state: session.state,
      'local-discriminator': session.localDiscriminator,
      'remote-discriminator': session.remoteDiscriminator,
      'detection-time': microseconds(session.detectionTime),
    },
    'backup-advertisement-rcvd': counter(received.backupAdvertisements),
    'backup-advertisement-sent': counter(sent.backupAdvertisements),
  };
}

const multipointSession = (session: MultipointStatus) => ({
  role: session.role,
  'head-address': session.head,
  discriminator: session.discriminator,
  state: session.state,
  'detection-time': microseconds(session.detectionTime),
});

/** A peer can name more than a uint32 holds. */
const microseconds = (time = 0) => Math.min(time, 2 ** 32 - 1) || undefined;

export const globalState = (
  groups: readonly GroupId[],
  errors: ErrorCounts,
  countingSince: number,
): Model['state'][typeof GLOBAL] => ({
  'virtual-routers': groups.length,
  interfaces: new Set(groups.map((group) => group.interface)).size,
  statistics: {
    'discontinuity-datetime': timeOf(countingSince),
    'checksum-errors': counter(errors['checksum-error']),
    'version-errors': counter(errors['version-error']),
    'vrid-errors': counter(errors['vrid-error']),
    'ip-ttl-errors': counter(errors['ip-ttl-error']),
  },
});
