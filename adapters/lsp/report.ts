// From what the engine reports to state and notifications.
import { allSessionOf, DIAGNOSTIC_NAMES, timeOf } from '../bfd/report.js';
import type { EGRESS_SESSION, GROUP, Model, STATE_CHANGED } from './model.js';
import type { IngressStatus, LspStatus, PingResult } from './spec.js';

const PATH_TYPE = 'ietf-bfd-types:path-mpls-lsp';

/** The grouping `session-identity`. */
export const identityOf = ({ fec, instance }: LspStatus) => ({ fec, 'instance-id': instance });

/** The grouping `ping-result`. */
export const pingResultOf = (result: PingResult | undefined) => ({
  'return-code': result?.code,
  'return-subcode': result?.subcode,
  responder: result?.responder,
});

export const groupStateOf = (sessions: readonly IngressStatus[]): Model['state'][typeof GROUP] => ({
  'mpls-fec': sessions[0]?.fec ?? '',
  sessions: sessions.map((status) => ({
    ...allSessionOf(status, PATH_TYPE),
    'mpls-dest-address': status.mplsDestination,
    'yangway-lsp:lsp-ping': {
      'instance-id': status.instance,
      'request-count': String(status.requests),
      'reply-count': String(status.replies),
      ...pingResultOf(status.result),
      acknowledgement: status.acknowledgement,
    },
  })),
});

export const egressKeysOf = (status: LspStatus) => ({
  index: status.index,
  ...identityOf(status),
  'ingress-addr': status.peer,
});

export const egressStateOf = (status: LspStatus): Model['state'][typeof EGRESS_SESSION] => ({
  ...egressKeysOf(status),
  ...allSessionOf(status, PATH_TYPE),
});

export const notificationOf = (
  status: LspStatus,
  date: number,
): Model['notifications'][typeof STATE_CHANGED] => ({
  'local-discr': status.localDiscriminator,
  'remote-discr': status.remoteDiscriminator,
  'new-state': status.state,
  'state-change-reason': DIAGNOSTIC_NAMES[status.diagnostic],
  'time-of-last-state-change': timeOf(date),
  'dest-addr': status.peer,
  'source-addr': status.source,
  'session-index': status.index,
  'path-type': PATH_TYPE,
  'mpls-dest-address': status.mplsDestination,
  'yangway-lsp:role': status.role,
  'yangway-lsp:fec': status.fec,
  'yangway-lsp:instance-id': status.instance,
});
