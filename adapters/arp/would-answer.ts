import { covers, prefixAround } from '../system/linux/prefixes.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { findLink, type Link } from '../system/linux/rtnetlink/links.js';
import { hasProxyEntry } from '../system/linux/rtnetlink/neighbours.js';
import { lookUpRoute } from '../system/linux/rtnetlink/routes.js';
import { readSysctl } from '../system/linux/sysctl.js';
import type { ArpPacket } from './packet.js';
import { behindVirtualMac } from './virtual-mac.js';

/** The values of `arp_ignore`, by the requests that they leave unanswered. */
const IGNORE = { otherLinks: 1, otherSubnets: 2, hostScope: 3, all: 8 };
/** A `medium_id` that is not known, and one that rules out proxying. */
const MEDIUM = { unknown: 0, none: -1 };

const own = (link: string | undefined, name: string) =>
  Number(readSysctl(`ipv4/conf/${link}/${name}`) ?? 0);
const setting = (link: Link, name: string) => Math.max(own('all', name), own(link.name, name));

/** Whether the kernel would have replied to a request, had it seen it (`arp_process`). */
export function kernelWouldAnswer(link: Link, request: ArpPacket): boolean {
  const { senderIp, targetIp } = request;
  if (!link.hasNeighbours) return false;
  // This also refuses a martian sender, and finds no way out where the link does not forward.
  const route = lookUpRoute({ to: targetIp, from: senderIp, arrivesOn: link.index });
  if (route?.type === 'unicast') return wouldProxy(link, route.link, targetIp);
  if (route?.type !== 'local' || behindVirtualMac(link).has(targetIp)) return false;
  if (isIgnored(link, request)) return false;
  if (!setting(link, 'arp_filter')) return true;
  return lookUpRoute({ to: senderIp, from: targetIp })?.link === link.index;
}

function wouldProxy(link: Link, wayOut: number | undefined, ip: string): boolean {
  if (wayOut === link.index) return setting(link, 'proxy_arp_pvlan') !== 0;
  if (setting(link, 'proxy_arp') && changesMedium(link, wayOut)) return true;
  return hasProxyEntry({ link: link.index, ip });
}

function changesMedium(link: Link, wayOut = 0): boolean {
  const near = own(link.name, 'medium_id');
  if (near === MEDIUM.unknown || near === MEDIUM.none) return near === MEDIUM.unknown;
  const far = own(findLink(wayOut)?.name, 'medium_id');
  return far !== near && far !== MEDIUM.none;
}

function isIgnored(link: Link, { senderIp, targetIp }: ArpPacket): boolean {
  const addresses = (on?: number) => listAddresses({ family: 'ipv4', link: on });
  switch (setting(link, 'arp_ignore')) {
    case IGNORE.otherLinks:
      return !addresses(link.index).some(({ ip }) => ip === targetIp);
    case IGNORE.otherSubnets:
      return !addresses(link.index).some(
        ({ ip, prefixLength }) =>
          ip === targetIp && covers(prefixAround(ip, prefixLength), senderIp),
      );
    case IGNORE.hostScope:
      return !addresses().some(({ ip, hasHostScope }) => ip === targetIp && !hasHostScope);
    case IGNORE.all:
      return true;
    default:
      return false;
  }
}
