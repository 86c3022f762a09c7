// The operational state.
import type { Groups } from './associations.js';
import { SETUP_TYPE } from './packet/codes.js';
import { kilobitsOf } from './packet/objects.js';
import type { Peer } from './peer.js';
import type { Instance, ReportedLsp } from './reported-lsp.js';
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

export function reportLsps({ lsps }: Peer, plspId?: number) {
  const wanted = plspId === undefined ? [...lsps.byId.values()] : [lsps.byId.get(plspId)];
  return wanted.filter((lsp) => lsp !== undefined).map(reportLsp);
}

function reportLsp(lsp: ReportedLsp) {
  const roleOf = (instance: Instance) => {
    if (instance === lsp.working) return 'working' as const;
    return instance.trial ? ('trial' as const) : ('other' as const);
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
      status: instance.status,
      hop: instance.hops.flatMap(({ address }) => address ?? []),
      label: instance.hops.flatMap(({ label }) => label ?? []),
    })),
  };
}

export function reportConfiguredLsp({ reported, problem }: TrackedLsp) {
  const live = reported?.stale ? undefined : reported;
  return { status: live?.working?.status, 'plsp-id': live?.plspId, problem };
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
