import { timersFault } from '../bfd/faults.js';
import type { Changes } from '../index.js';
import {
  familyOf,
  type IpFamily,
  isLinkLocal,
  isLoopback,
  isUnicast,
} from '../system/linux/addresses.js';
import { groupBy } from '../system/linux/group-by.js';
import { FAMILIES, INSTANCE, type InstanceConfig, type Model } from './model.js';
import type { GroupStatus } from './spec.js';
import {
  addressesOf,
  multipointOf,
  pointToPointOf,
  trackedPeersOf,
  unicastOf,
} from './translate.js';

/** Why a group could never work, as a sentence. */
export function groupFault(config: InstanceConfig): string | undefined {
  const addresses = addressesOf(config);
  for (const ip of addresses) {
    if (ip.includes('%')) return `Write ${ip} without a zone: the group's interface gives it.`;
    if (!isUnicast(ip) || isLoopback(ip)) {
      return `${ip} cannot be a virtual address: it is not a unicast address for a LAN.`;
    }
  }
  if (addresses.some((ip) => familyOf(ip) === 'ipv6') && !addresses.some(isLinkLocal)) {
    return 'An IPv6 group needs a link-local virtual address, such as fe80::1 (RFC 9568 5.2.9).';
  }
  const zoned = trackedPeersOf(config).find((ip) => ip.includes('%'));
  if (zoned) return `Write ${zoned} without a zone, here and in its BFD session.`;
  const timers = pointToPointOf(config)?.timers;
  return (timers && timersFault(timers)) ?? unicastFault(config);
}

function unicastFault(config: InstanceConfig): string | undefined {
  const unicast = unicastOf(config);
  if (!unicast) return undefined;
  if (multipointOf(config))
    return 'Multipoint BFD needs multicast. With unicast peers, use point-to-point.';
  const family = 'virtual-ipv4-addresses' in config ? 'ipv4' : 'ipv6';
  const all = unicast.peers.concat(unicast.source ?? []);
  const unfit = all.find((ip) => familyOf(ip) !== family || !isUnicast(ip) || isLoopback(ip));
  if (unfit) return `${unfit} is not a unicast address of a router in an ${family} group.`;
  if (family === 'ipv4' || new Set(all.map(isLinkLocal)).size === 1) return undefined;
  return 'Either all of the unicast peers and the source address are link-local, or none is.';
}

export function checkVrrp(changes: Changes<Model>): void {
  for (const path of FAMILIES.map((family) => INSTANCE[family])) {
    const interfaces = new Set<string>();
    for (const change of changes.of(path)) {
      if (!change.after) continue;
      const fault = groupFault(change.after);
      if (fault) throw change.refusal(fault);
      interfaces.add(String(change.keys[0]));
    }
    for (const name of interfaces) {
      const vrids = new Map<string, number>();
      for (const group of changes.after.all(path, name)) {
        for (const ip of addressesOf(group.value)) {
          const other = vrids.get(ip);
          if (other) throw group.refusal(`${ip} is also an address of group ${other} on ${name}.`);
          vrids.set(ip, group.value.vrid);
        }
      }
    }
  }
}

/**
 * Fails a commit, once it is applied, if the kernel has refused a group that it creates. A fault
 * of an older group must not stand in the way of other edits, and only shows in state.
 */
export async function checkCreated(
  changes: Changes<Model>,
  statusesOn: (family: IpFamily, name: string) => Promise<readonly GroupStatus[]>,
): Promise<void> {
  if (changes.initial) return;
  for (const family of FAMILIES) {
    const created = changes.of(INSTANCE[family]).filter(({ kind }) => kind === 'created');
    for (const [name, groups] of groupBy(created, ({ keys }) => String(keys[0]))) {
      for (const { vrid, fault } of await statusesOn(family, name)) {
        const change = fault && groups.find(({ after }) => after?.vrid === vrid);
        if (change) throw change.refusal(`${fault}.`);
      }
    }
  }
}
