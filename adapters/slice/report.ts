import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { findLink } from '../system/linux/rtnetlink/links.js';
import { formatHandle, listClasses } from '../system/linux/rtnetlink/traffic-control.js';
import type { Installation } from './installation.js';
import type { ReportedSlice } from './model.generated.js';
import { classOf } from './shaper.js';
import { findTunnel } from './tunnel.js';

/** The slices that end on this device, as the kernel has them now. */
export function reportSlices({ plan, faults }: Installation): ReportedSlice[] {
  if (!plan) return [];
  const underlay = findLink(plan.underlay);
  const classes = underlay && listClasses(underlay);
  const underlayFault = linkFault(plan.underlay, underlay) ?? addressFault(plan.local);
  return plan.slices.map((slice) => {
    const { name, link, slot, accessPort, remotes } = slice;
    const tunnel = findTunnel(slice);
    const sent = classes?.get(classOf(slot));
    const fault =
      faults.get(name) ??
      underlayFault ??
      linkFault(link, tunnel) ??
      (accessPort && linkFault(accessPort)) ??
      (sent ? undefined : 'Its class is missing.');
    return {
      name,
      'oper-status': fault ? 'down' : 'up',
      fault,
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

const addressFault = (local: string) =>
  listAddresses().some(({ ip }) => ip === local)
    ? undefined
    : `This device does not have the address ${local}.`;
