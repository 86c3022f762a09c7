// An access port is spliced to its tunnel by a redirect each way. A bridge would also hand frames
// to this device's own IP stack, and through it a tenant could send VXLAN packets into other slices.
import type { Memo } from '../index.js';
import { Originals } from '../system/linux/managed/originals.js';
import { listAddresses, setAddress } from '../system/linux/rtnetlink/addresses.js';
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
import type { Collateral } from '../system/linux/undo/collateral.js';
import { joinBridge, leaveBridge } from './mtu-bridge.js';
import type { SlicePlan } from './spec.js';
import { findTunnel } from './tunnel.js';

/** "yw". An operator's own filters can come before it. */
const PRIORITY = 0x7977;

/** Gives slices their addresses and access ports, and leaves a port as it found it. */
export class Attachments {
  readonly #originals: Originals;

  constructor(
    memo: Memo,
    private readonly collateral: Collateral,
  ) {
    this.#originals = new Originals(memo, 'ports');
  }

  attach({ accessPort, address }: SlicePlan, tunnel: Link): void {
    if (address && !listAddresses({ link: tunnel.index }).some(({ ip }) => ip === address.ip)) {
      rtnetlink().execute(setAddress({ ...address, link: tunnel.index }));
    }
    const port = accessPort && findLink(accessPort);
    if (!port) return;
    if (!listFilters(port, INGRESS_FILTERS).has(PRIORITY)) {
      this.#originals.remember(port.index, 'promiscuous', String(port.promiscuous));
      this.#originals.remember(port.index, 'ingress', String(!!findQdisc(port, TC_H_INGRESS)));
      this.#originals.save();
    }
    ensureRedirect(tunnel, port);
    joinBridge(tunnel);
    if (ensureRedirect(port, tunnel)) rtnetlink().execute(setPromiscuous(port, true));
  }

  detach(slice: SlicePlan): void {
    const { accessPort, address } = slice;
    const port = accessPort && findLink(accessPort);
    if (port) this.#release(port);
    const tunnel = findTunnel(slice);
    if (!tunnel) return;
    leaveBridge(tunnel);
    removeRedirect(tunnel);
    if (address) this.collateral.removeAddresses([{ ...address, link: tunnel.index }]);
  }

  #release(port: Link): void {
    const had = (name: string) => this.#originals.of(port.index).get(name) === 'true';
    if (removeRedirect(port, had('ingress'))) {
      rtnetlink().execute(setPromiscuous(port, had('promiscuous')));
    }
    for (const name of ['promiscuous', 'ingress']) this.#originals.forget(port.index, name);
    this.#originals.save();
  }
}

export const hasForeignFilters = (link: Link): boolean =>
  [...listFilters(link, INGRESS_FILTERS).keys()].some((priority) => priority !== PRIORITY);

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
function removeRedirect(from: Link, keepsQdisc = false): boolean {
  const filters = listFilters(from, INGRESS_FILTERS);
  if (!filters.has(PRIORITY)) return false;
  const qdisc = findQdisc(from, TC_H_INGRESS);
  rtnetlink().execute(
    qdisc?.kind === 'ingress' && filters.size === 1 && !keepsQdisc
      ? deleteQdisc(from, qdisc)
      : deleteFilter(from, INGRESS_FILTERS, PRIORITY),
  );
  return true;
}
