// The operational state.
import type { Groups } from './associations.js';
import { isAnotherLsp } from './orders.js';
import { SETUP_TYPE } from './packet/codes.js';
import { kilobitsOf } from './packet/objects.js';
import type { Peer } from './peer.js';
import type { Instance, ReportedLsp } from './reported-lsp.js';
import type { Topology } from './topology.js';
import type { TrackedLsp } from './tracked-lsp.js';

export function reportSession({ state, lastError, lastReceivedError, session }: Peer) {
  const remote = session?.remote;
  const has = { stateful: remote?.stateful, ...remote?.stateful };
  return {
    state,
    'last-error': lastError,
    'last-received-error': lastReceivedError,
    keepalive: remote?.keepalive,
    'dead-timer': remote?.deadTimer,
    capability: (['stateful', 'update', 'instantiation'] as const).filter((name) => has[name]),
    'association-type': [...new Set(remote?.associationTypes)],
  };
}

export function reportLsps({ lsps, host }: Peer, plspId?: number) {
  const wanted = plspId === undefined ? [...lsps.byId.values()] : [lsps.byId.get(plspId)];
  return wanted.filter((lsp) => lsp !== undefined).map((lsp) => reportLsp(lsp, host.topology));
}

function reportLsp(lsp: ReportedLsp, topology: Topology) {
  const roleOf = (instance: Instance) => {
    if (instance.trial) return 'trial' as const;
    return instance === lsp.working ? ('working' as const) : ('other' as const);
  };
  const isRsvp = lsp.setupType === SETUP_TYPE['rsvp-te'];
  return {
    'plsp-id': lsp.plspId,
    name: lsp.name,
    source: lsp.source,
    destination: lsp.destination,
    'setup-type': isRsvp ? ('rsvp-te' as const) : ('segment-routing' as const),
    bandwidth: kilobitsOf(lsp.bytesPerSecond),
    delegated: lsp.delegated,
    'pce-initiated': lsp.created,
    stale: lsp.stale,
    instance: Array.from(lsp.instances.values(), (instance) => ({
      'lsp-id': instance.lspId,
      'tunnel-id': lsp.identifiers?.tunnelId,
      role: roleOf(instance),
      status: lsp.stale ? undefined : instance.status,
      hop: instance.hops.flatMap(({ address }) => address ?? []),
      label: instance.hops.flatMap(({ label }) => label ?? []),
      'unknown-hop': [
        ...new Set(
          instance.hops.flatMap(({ address }) =>
            address && !topology.nodeAt(address) ? address : [],
          ),
        ),
      ],
    })),
  };
}

export function reportConfiguredLsp({ spec, reported, problem }: TrackedLsp) {
  const isNamesake =
    spec && reported && (isAnotherLsp(spec, reported) || (spec.pceInitiated && !reported.created));
  const live = reported?.stale || isNamesake ? undefined : reported;
  return { status: live?.status, 'plsp-id': live?.plspId, problem };
}

export const reportGroups = (groups: Groups) =>
  Array.from(groups, ({ association: { type, id, source }, members }) => ({
    type,
    id,
    source,
    member: members.map(({ lsp, reverse, coRouted }) => ({
      peer: lsp.peer,
      'plsp-id': lsp.plspId,
      name: lsp.name,
      reverse,
      'co-routed': coRouted,
    })),
  }));
