// From the configuration to what this node has to do.
import { faultOf } from '../bfd/faults.js';
import { FULL_TTL, type SessionSpec } from '../bfd/spec.js';
import { timersOf } from '../bfd/timers.js';
import { isUnicast } from '../linux/addresses.js';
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

/** Why a configuration that the schema allows could never work, and the node that is at fault. */
export function faultIn(config: RedundancyConfig): { reason: string; below: string } | undefined {
  for (const { name, session } of peersOf(config).values()) {
    const reason = faultOf(session);
    if (reason) return { reason: `BFD cannot run with ${name}. ${reason}`, below: 'bfd' };
  }
  const owners = new Map(config.node?.map(({ name, address }) => [address, `node ${name}`]));
  for (const { id, address = [] } of config.service ?? []) {
    const below = `service=${id}`;
    for (const ip of address) {
      if (!isUnicast(ip)) return { reason: `${ip} is not a unicast address.`, below };
      const owner = owners.get(ip);
      if (owner) return { reason: `${ip} is already the address of ${owner}.`, below };
      owners.set(ip, `service ${id}`);
    }
  }
  return undefined;
}

function peersOf(config: RedundancyConfig): Map<string, PeerSpec> {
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
