// The operational state.
import type { Instance, ReportedLsp } from './lsp-database.js';
import type { Pce } from './pce.js';
import type { Peer } from './peer.js';
import { SETUP_TYPE } from './wire/codes.js';
import { kilobitsOf } from './wire/objects.js';

export function reportSession({ state, lastError, session }: Peer) {
  const remote = session?.remote;
  const has = { stateful: remote?.stateful, ...remote?.stateful };
  return {
    state,
    'last-error': lastError,
    keepalive: remote?.keepalive,
    'dead-timer': remote?.deadTimer,
    capability: (['stateful', 'update', 'instantiation'] as const).filter((name) => has[name]),
    'association-type': [...new Set(remote?.associationTypes)],
  };
}

export function reportLsp(lsp: ReportedLsp) {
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
      'tunnel-id': lsp.tunnelId,
      role: roleOf(instance),
      status: instance.status,
      hop: instance.hops.flatMap(({ address }) => address ?? []),
      label: instance.hops.flatMap(({ label }) => label ?? []),
    })),
  };
}

export function reportConfiguredLsp(pce: Pce, name: string) {
  const { config, peer } = pce.lspNamed(name);
  const lsp = peer.lsps.byName.get(name);
  const live = lsp?.stale ? undefined : lsp;
  const problem = pce.reconciler.problemOf(config);
  return { status: live?.working?.status, 'plsp-id': live?.plspId, problem };
}

export const reportGroups = ({ groups }: Pce) =>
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
