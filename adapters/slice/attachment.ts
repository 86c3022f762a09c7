// An access port is spliced to its tunnel by a redirect each way. A bridge would also hand frames
// to this device's own IP stack, and through it a tenant could send VXLAN packets into other slices.
import { deleteAddress, listAddresses, setAddress } from '../system/linux/rtnetlink/addresses.js';
import { findLink, type Link, setPromiscuous } from '../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import {
  createIngress,
  deleteQdisc,
  findQdisc,
  TC_H_INGRESS,
} from '../system/linux/rtnetlink/traffic-control.js';
import {
  createFilter,
  deleteFilter,
  INGRESS_FILTERS,
  listFilters,
} from '../system/linux/rtnetlink/traffic-filters.js';
import { tolerating } from '../system/linux/system-error.js';
import type { SlicePlan } from './spec.js';
import { findTunnel } from './tunnel.js';

/** "yw". An operator's own filters can come before it. */
const PRIORITY = 0x7977;

export function attach({ accessPort, address }: SlicePlan, tunnel: Link): void {
  if (address && !listAddresses({ link: tunnel.index }).some(({ ip }) => ip === address.ip)) {
    rtnetlink().execute(setAddress({ ...address, link: tunnel.index }));
  }
  const port = accessPort && findLink(accessPort);
  if (!port) return;
  ensureRedirect(tunnel, port);
  if (ensureRedirect(port, tunnel)) rtnetlink().execute(setPromiscuous(port, true));
}

export function detach(slice: SlicePlan): void {
  const { accessPort, address } = slice;
  const port = accessPort && findLink(accessPort);
  if (port && removeRedirect(port)) rtnetlink().execute(setPromiscuous(port, false));
  const tunnel = findTunnel(slice);
  if (!tunnel) return;
  removeRedirect(tunnel);
  if (!address) return;
  const request = deleteAddress({ ...address, link: tunnel.index });
  tolerating(['EADDRNOTAVAIL'], () => rtnetlink().execute(request));
}

/** Whether it had to be made. */
function ensureRedirect(from: Link, to: Link): boolean {
  const found = listFilters(from, INGRESS_FILTERS).get(PRIORITY);
  if (found?.redirect === to.index) return false;
  if (found) rtnetlink().execute(deleteFilter(from, INGRESS_FILTERS, PRIORITY));
  if (!findQdisc(from, TC_H_INGRESS)) rtnetlink().execute(createIngress(from));
  const filter = { priority: PRIORITY, protocol: 'all', matches: [], redirect: to.index } as const;
  rtnetlink().execute(createFilter(from, INGRESS_FILTERS, filter));
  return true;
}

/** Whether there was one. The qdisc stays if anything else can be using it. */
function removeRedirect(from: Link): boolean {
  const filters = listFilters(from, INGRESS_FILTERS);
  if (!filters.has(PRIORITY)) return false;
  const qdisc = findQdisc(from, TC_H_INGRESS);
  rtnetlink().execute(
    qdisc?.kind === 'ingress' && filters.size === 1
      ? deleteQdisc(from, qdisc)
      : deleteFilter(from, INGRESS_FILTERS, PRIORITY),
  );
  return true;
}
