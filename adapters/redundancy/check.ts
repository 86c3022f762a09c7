import { sessionFault } from '../bfd/faults.js';
import type { Changes } from '../index.js';
import { isLoopback, isUnicast } from '../system/linux/addresses.js';
import { type Model, REDUNDANCY, type RedundancyConfig } from './model.js';
import { peersOf } from './translate.js';

/** Refuses what could never work. */
export function checkRedundancy({ after }: Changes<Model>): void {
  for (const node of after.all(REDUNDANCY)) {
    const fault = faultIn(node.value);
    if (fault) throw node.refusal(fault.reason, fault.below);
  }
}

/** Why a configuration that the schema allows could never work, and the node that is at fault. */
export function faultIn(config: RedundancyConfig): { reason: string; below: string } | undefined {
  for (const { name, session } of peersOf(config).values()) {
    const reason = sessionFault(session);
    if (reason) return { reason: `BFD cannot run with ${name}. ${reason}`, below: 'bfd' };
  }
  const owners = new Map(config.node?.map(({ name, address }) => [address, `node ${name}`]));
  for (const { id, address = [] } of config.service ?? []) {
    const below = `service=${id}`;
    for (const ip of address) {
      if (!isUnicast(ip)) return { reason: `${ip} is not a unicast address.`, below };
      if (isLoopback(ip))
        return { reason: `${ip} is a loopback address, which cannot move.`, below };
      const owner = owners.get(ip);
      if (owner) return { reason: `${ip} is already the address of ${owner}.`, below };
      owners.set(ip, `service ${id}`);
    }
  }
  return undefined;
}
