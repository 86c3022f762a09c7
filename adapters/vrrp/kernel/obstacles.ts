// What others have set on the host that would leave a master deaf. None of it is ours to change.
import { covers } from '../../system/linux/prefixes.js';
import type { Address } from '../../system/linux/rtnetlink/addresses.js';
import { findLink, type Link } from '../../system/linux/rtnetlink/links.js';
import { readSysctl } from '../../system/linux/sysctl.js';
import type { GroupSpec } from '../spec.js';

/** Values of `arp_ignore`. */
const SAME_SUBNET_ONLY = 2;
const NEVER = 8;

/** Throws the reason why hosts could not reach a master on the link. */
export function checkReachable(
  spec: GroupSpec,
  link: Link,
  realAddresses: readonly Address[],
): void {
  if (link.noArp) throw new Error(`A master would reach no host, since ${link.name} has ARP off`);
  // The kernel itself refuses a macvlan on a port.
  const master =
    spec.useVirtualMac || link.master === undefined ? undefined : findLink(link.master);
  if (master && master.kind !== 'vrf') {
    throw new Error(
      `A master would get no packets, since ${link.name} is a port of ${master.name}`,
    );
  }
  if (spec.family === 'ipv4') checkArpSettings(spec, realAddresses);
}

function checkArpSettings(spec: GroupSpec, realAddresses: readonly Address[]): void {
  const { interface: name, useVirtualMac, addresses } = spec;
  const read = (scope: string, setting: string) => ({
    name: `net.ipv4.conf.${scope}.${setting}`,
    value: Number(readSysctl(`ipv4/conf/${scope}/${setting}`) ?? 0),
  });
  const refuse = ({ name, value }: ReturnType<typeof read>) => {
    throw new Error(`A master would answer no ARP, since ${name} is ${value}`);
  };

  // The higher of the two applies. A macvlan has no subnet, and no route leads through it.
  const [all, own] = [read('all', 'arp_ignore'), !useVirtualMac && read(name, 'arp_ignore')];
  const ignore = own && own.value > all.value ? own : all;
  const hasSubnet = (virtual: string) =>
    !useVirtualMac &&
    realAddresses.some(({ ip, prefixLength }) => covers(`${ip}/${prefixLength}`, virtual));
  if (ignore.value === NEVER) refuse(ignore);
  if (ignore.value === SAME_SUBNET_ONLY && !addresses.every(hasSubnet)) refuse(ignore);
  const filter = useVirtualMac && read('all', 'arp_filter');
  if (filter && filter.value !== 0) refuse(filter);
}
