// Linux tells a sender that its packet is too big for a tunnel only if the tunnel is a bridge's port.
// This bridge is there for that alone: it stays down, and the redirects take every frame before it.
import {
  changeLink,
  createLink,
  deleteLink,
  findLink,
  type Link,
} from '../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import { tolerating } from '../system/linux/system-error.js';
import type { Collateral } from '../system/linux/undo/collateral.js';

const BRIDGE = { name: 'yangway-slices', kind: 'bridge' };

function findBridge(): Link | undefined {
  const link = findLink(BRIDGE.name);
  return link?.kind === BRIDGE.kind ? link : undefined;
}

/** Without bridges in the kernel, or with a link stacked on the tunnel, such packets are only counted. */
export function joinBridge(tunnel: Link): void {
  if (tunnel.master) return;
  tolerating(['EOPNOTSUPP', 'EBUSY'], () => {
    if (!findBridge()) rtnetlink().execute(createLink(BRIDGE));
    rtnetlink().execute(changeLink(tunnel, { master: findBridge()?.index }));
  });
}

export function leaveBridge(tunnel: Link): void {
  if (!tunnel.master || tunnel.master !== findBridge()?.index) return;
  rtnetlink().execute(changeLink(tunnel, { master: 0 }));
}

export function removeBridge(collateral: Collateral): void {
  const bridge = findBridge();
  if (!bridge) return;
  collateral.guard([{ link: bridge.index, resets: true }], () =>
    rtnetlink().execute(deleteLink(bridge)),
  );
}
