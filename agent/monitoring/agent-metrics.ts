import type { AdapterStatus } from '../../adapters/runtime/host/adapter-host.js';
import { Durations, Tally } from '../../datastore/metrics/instruments.js';
import { AGENT_STATE } from '../../datastore/metrics/metrics.js';
import type { Session } from '../../datastore/session.js';
import type { ClusterStatus } from '../cluster/member.js';
import type { AgentServices } from '../serving/services.js';
import { packageVersion } from '../version.js';
import { droppedLogLines } from './log.js';

const PROTOCOLS = ['netconf', 'restconf', 'gnmi', 'system'];
const ADAPTER_STATUSES = ['running', 'unavailable', 'off', 'standby'];

/** No group can have a member without a name. */
const NOBODY: Session = { id: 0, user: '', admin: false, protocol: 'system' };

const commitFigures = () => ({
  commits: new Tally(
    PROTOCOLS.flatMap((protocol) => ['ok', 'failed'].map((result) => ({ protocol, result }))),
  ),
  durations: new Durations(),
});

/** The metrics that belong to no protocol and no adapter. */
export function registerAgentMetrics(
  { metrics, datastores, access, subscriptions, logins, store, tls }: AgentServices,
  adapters: () => readonly AdapterStatus[],
): void {
  const [all, unhidden] = [commitFigures(), commitFigures()];
  datastores.onAttempt(({ session, change: { before, after }, succeeded, seconds }) => {
    const isOpen = access
      .rightsOf(NOBODY, datastores.snapshot('running'))
      .seesChange(before, after);
    for (const { commits, durations } of isOpen ? [all, unhidden] : [all]) {
      commits.add({ protocol: session.protocol, result: succeeded ? 'ok' : 'failed' });
      if (succeeded) durations.add(seconds);
    }
  });

  const version = packageVersion();
  const reveals = [AGENT_STATE] as const;
  metrics.register({
    build_info: {
      help: 'Always 1. The label is the version.',
      type: 'gauge',
      reveals,
      collect: () => [{ labels: { version }, value: 1 }],
    },
    commits_total: {
      help: 'Changes that were stored, or that validation, an adapter or the store refused.',
      type: 'counter',
      reveals,
      collect: all.commits.collect,
      collectUnhidden: unhidden.commits.collect,
    },
    commit_duration_seconds: {
      help: 'From the validation of a change until it is applied, durable and published.',
      type: 'histogram',
      reveals,
      collect: all.durations.collect,
      collectUnhidden: unhidden.durations.collect,
    },
    store_writable: {
      help: '1 while the store takes writes, and 0 while its disk is full or fails.',
      type: 'gauge',
      reveals,
      collect: () => Number(store.fault === undefined),
    },
    log_lines_dropped_total: {
      help: 'Lines of the log that were dropped because they could not be written in time.',
      type: 'counter',
      reveals,
      collect: droppedLogLines,
    },
    certificate_expiry_timestamp_seconds: {
      help: 'When the TLS certificate that is in use expires, since 1970.',
      type: 'gauge',
      reveals,
      collect: () => Date.parse(tls.certificate.validTo) / 1000,
    },
    logins_total: {
      help: 'Accepted and refused logins.',
      type: 'counter',
      reveals,
      collect: logins.collect,
    },
    subscriptions: {
      help: 'Open subscriptions to notifications or to a datastore.',
      type: 'gauge',
      reveals: ['/ietf-subscribed-notifications:subscriptions'],
      collect: () => subscriptions.size,
    },
    adapter_status: {
      help: '1 for the status that an adapter has, and 0 for the others.',
      type: 'gauge',
      reveals,
      collect: () =>
        adapters().flatMap(({ name, status: actual }) =>
          ADAPTER_STATUSES.map((status) => ({
            labels: { adapter: name, status },
            value: Number(status === actual),
          })),
        ),
    },
  });
}

/** Only for an agent that shares its store. */
export function registerClusterMetrics(
  { metrics }: AgentServices,
  status: () => ClusterStatus,
): void {
  const reveals = [AGENT_STATE] as const;
  metrics.register({
    leader: {
      help: '1 while this agent leads, and 0 while it is a standby.',
      type: 'gauge',
      reveals,
      collect: () => Number(status().role === 'leader'),
    },
    term: {
      help: 'Rises by one with each election.',
      type: 'gauge',
      reveals,
      collect: () => status().term,
    },
  });
}
