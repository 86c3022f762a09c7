import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { SetupError } from '../../datastore/setup-error.js';
import type { Candidate } from '../../datastore/store/shared-store.js';
import type { ClusterStatus } from './member.js';
import type { AgentOptions } from '../options.js';

interface Ports {
  readonly netconfPort: number;
  readonly restconfPort: number;
}

export function checkClusterOptions(options: AgentOptions): void {
  const { store, name, advertise, shareCredentials } = options;
  if (store === undefined && shareCredentials) {
    throw new SetupError('--share-credentials needs --store, which says where etcd is.');
  }
  if (store === undefined && (name ?? advertise) !== undefined) {
    throw new SetupError('--name and --advertise need --store: they are for the other agents.');
  }
  if (name !== undefined && !/^[^\p{C}]{1,255}$/u.test(name)) {
    throw new SetupError('--name must be 1 to 255 printable characters.');
  }
  if (advertise !== undefined && !isIPv6(advertise) && !/^[\w.-]+$/.test(advertise)) {
    throw new SetupError('--advertise must be a host name or an address, without a port.');
  }
}

/** How the others name this agent to their clients. */
export function candidateOf(options: AgentOptions & { listen: string }, ports: Ports): Candidate {
  const { listen, name = hostname() } = options;
  const address = options.advertise ?? (['0.0.0.0', '::'].includes(listen) ? hostname() : listen);
  const host = isIPv6(address) ? `[${address}]` : address;
  return {
    name,
    netconf: `ssh://${host}:${ports.netconfPort}`,
    restconf: `https://${host}:${ports.restconfPort}/restconf`,
  };
}

/** The content of /yangway-agent:agent/cluster. */
export function clusterState(options: AgentOptions, status: ClusterStatus): object {
  const { role, term, leader, fault } = status;
  return {
    store: options.store,
    name: options.name ?? hostname(),
    role,
    term: String(term),
    fault,
    leader: leader && { name: leader.name, netconf: leader.netconf, restconf: leader.restconf },
  };
}
