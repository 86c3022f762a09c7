// From what a backend reports to the state and notifications of RFC 9314.
import { AUTH_TYPES } from './authentication/section.js';
import type * as Yang from './model.generated.js';
import { DIAGNOSTIC, type State } from './packet.js';
import type { Counters } from './session/statistics.js';
import { type SessionChange, type SessionStatus, UNSOLICITED } from './spec.js';

const PATH_TYPE = {
  'single-hop': 'ietf-bfd-types:path-ip-sh',
  multihop: 'ietf-bfd-types:path-ip-mh',
} as const;

export const DIAGNOSTIC_NAMES = Object.keys(DIAGNOSTIC) as Yang.Diagnostic[];
const LARGEST_UINT32 = 2 ** 32 - 1;

export const timeOf = (date?: number) =>
  date === undefined ? undefined : new Date(date).toISOString();

/** Counters by the names of their leaves. RFC 7951 writes a counter64 as a string. */
export const countersOf = (counts: Iterable<readonly [string, number]>) =>
  Object.fromEntries(Array.from(counts, ([name, count]) => [name, String(count)]));

/** For `context.shared`: the states of other adapters' sessions, which BFD's summary includes. */
export const otherSessions = () => new Set<() => Promise<State[]>>();

export function summaryOf(states: readonly State[]): Yang.ReportedBfdSummary {
  const count = (...wanted: State[]) => states.filter((state) => wanted.includes(state)).length;
  return {
    'number-of-sessions': states.length,
    'number-of-sessions-up': count('up'),
    'number-of-sessions-down': count('down', 'init'),
    'number-of-sessions-admin-down': count('adminDown'),
  };
}

/** Of a single-hop session. */
export const roleOf = ({ clients }: SessionStatus) =>
  `ietf-bfd-unsolicited:${clients.includes(UNSOLICITED) ? 'passive' : 'active'}` as const;

export const sessionStateOf = (status: SessionStatus) =>
  allSessionOf(status, PATH_TYPE[status.path.kind]);

/** The grouping `all-session`. */
export function allSessionOf(
  status: Omit<SessionStatus, 'path' | 'clients'>,
  pathType: Yang.ReportedSessionGroupSessions['path-type'],
): Yang.ReportedSessionGroupSessions {
  const { optimized, remoteMultiplier, echoInterval, detectionTime } = status;
  const { remoteAuthType } = optimized ?? status;
  const mode = status.demandActive ? 'demand' : 'async';
  return {
    'path-type': pathType,
    'ip-encapsulation': true,
    'local-discriminator': status.localDiscriminator,
    'remote-discriminator': status.remoteDiscriminator,
    'remote-multiplier': remoteMultiplier,
    'demand-capability': true,
    'source-port': status.sourcePort,
    'dest-port': status.destinationPort,
    'session-running': {
      'session-index': status.index,
      'local-state': status.state,
      'remote-state': status.remoteState,
      'local-diagnostic': DIAGNOSTIC_NAMES[status.diagnostic],
      'remote-diagnostic': DIAGNOSTIC_NAMES[status.remoteDiagnostic],
      'remote-authenticated': remoteAuthType !== undefined,
      'remote-authentication-type': AUTH_TYPES[remoteAuthType ?? -1],
      'detection-mode': `${mode}-${echoInterval ? 'with' : 'without'}-echo`,
      'negotiated-tx-interval': status.txInterval,
      'negotiated-rx-interval': status.rxInterval,
      // A peer can ask for more than the leaf holds.
      'detection-time': detectionTime && Math.min(detectionTime, LARGEST_UINT32),
      'echo-tx-interval-in-use': echoInterval,
    },
    'session-statistics': statisticsOf(status.statistics),
    'yangway-bfd-optimized-auth:optimized-authentication': optimized && {
      'send-authenticated-count': String(optimized.sentAuthenticated),
      'send-null-count': String(optimized.sentNull),
      'receive-authenticated-count': String(optimized.receivedAuthenticated),
      'receive-null-count': String(optimized.receivedNull),
      'refused-change-count': String(optimized.refusedChange),
      'refused-sequence-count': String(optimized.refusedSequence),
      'refused-overdue-count': String(optimized.refusedOverdue),
    },
  };
}

export const statisticsOf = (statistics: Counters): Yang.ReportedSessionSessionStatistics => ({
  'create-time': timeOf(statistics.createdAt),
  'last-down-time': timeOf(statistics.lastDownAt),
  'last-up-time': timeOf(statistics.lastUpAt),
  'down-count': statistics.downs >>> 0,
  'admin-down-count': statistics.adminDowns >>> 0,
  'receive-packet-count': String(statistics.received + statistics.invalid),
  'send-packet-count': String(statistics.sent),
  'receive-invalid-packet-count': String(statistics.invalid),
  'send-failed-packet-count': String(statistics.sendFailures),
});

/** The grouping `notification-parms`. */
export const notificationOf = (change: SessionChange): Yang.MultihopNotification => ({
  'local-discr': change.localDiscriminator,
  'remote-discr': change.remoteDiscriminator,
  'new-state': change.state,
  'state-change-reason': DIAGNOSTIC_NAMES[change.diagnostic],
  'time-of-last-state-change': timeOf(change.date),
  'dest-addr': change.path.destination,
  'source-addr': change.source,
  'session-index': change.index,
  'path-type': PATH_TYPE[change.path.kind],
  'yangway-bfd-optimized-auth:authentication-overdue': change.authenticationOverdue,
});
