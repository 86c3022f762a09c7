import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import { lookUpRoute } from '../system/linux/rtnetlink/routes.js';
import { readSysctl } from '../system/linux/sysctl.js';
import type { ArpPacket } from './packet.js';
import { behindVirtualMac } from './virtual-mac.js';

const IGNORE_ALL = 8;

/** Whether the kernel would have replied to a request, had it seen it (`arp_process`). */
export function kernelWouldAnswer(link: Link, { senderIp, targetIp }: ArpPacket): boolean {
  const setting = (name: string) =>
    Math.max(...['all', link.name].map((on) => Number(readSysctl(`ipv4/conf/${on}/${name}`) ?? 0)));

  // This also refuses a martian sender, and finds no way out where the link does not forward.
  const route = lookUpRoute({ to: targetIp, from: senderIp, arrivesOn: link.index });
  if (route?.type === 'unicast') return route.link !== link.index && setting('proxy_arp') !== 0;
  if (route?.type !== 'local' || behindVirtualMac(link).has(targetIp)) return false;
  const ignore = setting('arp_ignore');
  if (ignore !== 1 && ignore !== 2) return ignore !== IGNORE_ALL;
  return listAddresses({ family: 'ipv4', link: link.index }).some(({ ip }) => ip === targetIp);
}
