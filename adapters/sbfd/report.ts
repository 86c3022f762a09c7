// From what the engine reports to the state, output and notifications of yangway-sbfd.
import { countersOf, DIAGNOSTIC_NAMES, statisticsOf, timeOf } from '../bfd/report.js';
import type { Outcome } from './initiator/ask.js';
import type { InitiatorChange, InitiatorStatus, ReflectorStatus } from './spec.js';

export const reflectorStateOf = (status: ReflectorStatus) => ({
  discriminator: Array.from(status.replies, ([value, count]) => ({
    value,
    'reply-count': String(count),
  })),
  'answers-in-transit': status.answersInTransit,
  statistics: {
    'receive-packet-count': String(status.received),
    'send-packet-count': String(status.sent),
    'send-failed-packet-count': String(status.sendFailures),
    'dropped-packets': countersOf(status.dropped),
  },
});

export const initiatorStateOf = (status: InitiatorStatus) => ({
  name: status.name,
  'session-running': {
    'local-state': status.state,
    'local-diagnostic': DIAGNOSTIC_NAMES[status.diagnostic],
    'remote-state': status.remoteState,
    'local-discriminator': status.localDiscriminator,
    'source-port': status.sourcePort,
    'negotiated-tx-interval': status.txInterval,
    'detection-time': String(status.detectionTime),
  },
  'session-statistics': statisticsOf(status.statistics),
});

export const notificationOf = (change: InitiatorChange) => ({
  name: change.name,
  'dest-addr': change.target.destination,
  'remote-discriminator': change.remoteDiscriminator,
  'new-state': change.state,
  'state-change-reason': DIAGNOSTIC_NAMES[change.diagnostic],
  'reachability-lost': change.failed,
  'time-of-last-state-change': timeOf(change.date),
});

export function checkOutputOf(outcome: Outcome) {
  if (typeof outcome === 'string') return { result: outcome };
  return {
    result: outcome.adminDown ? ('admin-down' as const) : ('up' as const),
    responder: outcome.responder,
    'round-trip-time': outcome.roundTripTime,
    'required-min-rx-interval': outcome.requiredMinRx,
  };
}
