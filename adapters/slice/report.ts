import { ADDRESS_FLAG, listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { findLink, type Link } from '../system/linux/rtnetlink/links.js';
import { formatHandle, listClasses } from '../system/linux/rtnetlink/traffic-control.js';
import type { Installation } from './installation.js';
import type { ReportedSlice } from './model.generated.js';
import { classOf } from './shaper.js';
import { findTunnel } from './tunnel.js';

/** The slices that end on this device, as the kernel has them now. */
export function reportSlices({
  plan,
  faults,
  paths,
  fence,
  fenceFault,
}: Installation): ReportedSlice[] {
  if (!plan) return [];
  const underlay = findLink(plan.underlay);
  const classes = underlay && listClasses(underlay);
  const underlayFault = linkFault(plan.underlay, underlay) ?? addressFault(plan.local);
  const [misrouted, tooBig] = [fence.losses('misrouted'), fence.losses('too_big')];
  const pathFaults =
    underlay && !underlayFault ? paths.faults(plan, underlay, misrouted) : undefined;
  return plan.slices.map((slice) => {
    const { name, vni, link, slot, accessPort, remotes } = slice;
    const tunnel = findTunnel(slice);
    const port = accessPort === undefined ? undefined : findLink(accessPort);
    const sent = classes?.get(classOf(slot));
    const fault =
      faults.get(name) ??
      underlayFault ??
      linkFault(link, tunnel) ??
      (accessPort && linkFault(accessPort, port)) ??
      pathFaults?.get(vni) ??
      (sent ? undefined : 'Its class is missing.');
    return {
      name,
      'oper-status': fault ? 'down' : 'up',
      fault,
      warning: fenceFault
        ? `Nothing holds it to the underlay: ${fenceFault}`
        : sizeWarning(port, tunnel),
      expansion: tunnel && {
        link,
        mtu: tunnel.mtu,
        'traffic-class': sent && formatHandle(sent.handle),
        remote: [...remotes],
      },
      statistics: {
        'out-packets': sent?.packets.toString(),
        'out-octets': sent?.octets.toString(),
        'out-discards': sent?.drops,
        'misrouted-packets': misrouted.get(vni)?.toString(),
        'too-big-packets': tooBig.get(vni)?.toString(),
        'borrowed-packets': sent?.borrows,
        'queued-octets': sent?.backlog,
        'in-packets': tunnel?.counters.rxPackets.toString(),
        'in-octets': tunnel?.counters.rxBytes.toString(),
      },
    };
  });
}

function linkFault(name: string, link = findLink(name)): string | undefined {
  if (!link) return `There is no link ${name}.`;
  return link.running ? undefined : `${name} is down.`;
}

function addressFault(local: string): string | undefined {
  const copies = listAddresses().filter(({ ip }) => ip === local);
  if (copies.length === 0) return `This device does not have the address ${local}.`;
  const isDuplicate = copies.every(({ flags = 0 }) => flags & ADDRESS_FLAG.dadFailed);
  return isDuplicate ? `Another device on the link has the address ${local}.` : undefined;
}

function sizeWarning(port?: Link, tunnel?: Link): string | undefined {
  if (!port || !tunnel || port.mtu <= tunnel.mtu) return undefined;
  return (
    `${port.name} takes packets of ${port.mtu} octets, and the slice carries ${tunnel.mtu}. ` +
    `Raise the MTU of the underlay by ${port.mtu - tunnel.mtu}, or lower that of the hosts.`
  );
}
