import { familyOf } from '../system/linux/addresses.js';
import { hazardOfMtu } from '../system/linux/managed/link-knobs.js';
import { changeLink, deleteLink, findLink, type Link } from '../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import {
  addForwarding,
  createVxlan,
  deleteForwarding,
  FLOOD_MAC,
  listForwarding,
  VXLAN_OVERHEAD,
} from '../system/linux/rtnetlink/vxlan.js';
import { tolerating } from '../system/linux/system-error.js';
import type { Collateral } from '../system/linux/undo/collateral.js';
import type { Plan, SlicePlan } from './spec.js';

export function findTunnel(slice: SlicePlan): Link | undefined {
  const link = findLink(slice.link);
  return link?.kind === 'vxlan' ? link : undefined;
}

export function ensureTunnel(
  { local, port }: Plan,
  slice: SlicePlan,
  underlay: Link,
  collateral: Collateral,
): Link {
  const { link: name, vni } = slice;
  let tunnel = findTunnel(slice);
  if (!tunnel) {
    rtnetlink().execute(createVxlan({ name, vni, underlay: underlay.index, local, port }));
    tunnel = findTunnel(slice);
    if (!tunnel) throw new Error(`${name} was removed as soon as it was made.`);
  }
  const mtu = underlay.mtu - VXLAN_OVERHEAD[familyOf(local)];
  if (!tunnel.up || tunnel.mtu !== mtu) {
    const request = changeLink(tunnel, { up: true, mtu });
    collateral.guard([hazardOfMtu(tunnel.index, mtu)], () => rtnetlink().execute(request));
  }
  ensureRemotes(tunnel, slice.remotes);
  return tunnel;
}

function ensureRemotes(tunnel: Link, remotes: readonly string[]): void {
  const missing = new Set(remotes);
  for (const entry of listForwarding(tunnel)) {
    if (entry.mac === FLOOD_MAC) missing.delete(entry.remote);
    if (remotes.includes(entry.remote)) continue;
    // What was learnt from a former endpoint goes with it, unless it has just aged out.
    tolerating(['ENOENT'], () => rtnetlink().execute(deleteForwarding(tunnel, entry)));
  }
  for (const remote of missing) {
    rtnetlink().execute(addForwarding(tunnel, { mac: FLOOD_MAC, remote }));
  }
}

export function removeTunnel(slice: SlicePlan, collateral: Collateral): void {
  const tunnel = findTunnel(slice);
  if (!tunnel) return;
  collateral.guard([{ link: tunnel.index, resets: true }], () =>
    rtnetlink().execute(deleteLink(tunnel)),
  );
}
