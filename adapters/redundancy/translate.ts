// From the configuration to what this node has to do.
import { FULL_TTL, type SessionSpec } from '../bfd/spec.js';
import { timersOf } from '../bfd/timers.js';
import type { RedundancyConfig } from './model.js';
import type { PeerSpec, ServiceSpec } from './spec.js';

/** The services of which this node is the primary or the backup. */
export function servicesOf(config: RedundancyConfig): ServiceSpec[] {
  const peers = peersOf(config);
  return (config.service ?? []).flatMap((service) => {
    const { id, revertive, enabled, primary, backup, address = [] } = service;
    const role = primary === config['local-node'] ? 'primary' : 'backup';
    const peer = peers.get(role === 'primary' ? backup : primary);
    if (!peer || service[role] !== config['local-node']) return [];
    const { interface: name } = service;
    return { id, role, revertive, enabled, peer, interface: name, addresses: [...address] };
  });
}

export function peersOf(config: RedundancyConfig): Map<string, PeerSpec> {
  const { node: nodes = [], failover, bfd } = config;
  const local = nodes.find(({ name }) => name === config['local-node']);
  const peers = new Map<string, PeerSpec>();
  for (const { name, address } of nodes) {
    if (!local || name === local.name) continue;
    peers.set(name, {
      ...{ name, failover, session: sessionOf(bfd, local.address, address) },
      diagnostic: config['out-lived-diagnostic'],
      startupWaitMs: config['startup-wait'] * 1000,
    });
  }
  return peers;
}

const sessionOf = (
  bfd: RedundancyConfig['bfd'],
  source: string,
  destination: string,
): SessionSpec => ({
  path:
    bfd.interface === undefined
      ? { kind: 'multihop', source, destination, txTtl: FULL_TTL, rxTtl: bfd['rx-ttl'] }
      : { kind: 'single-hop', source, destination, interface: bfd.interface },
  ...timersOf(bfd),
});
