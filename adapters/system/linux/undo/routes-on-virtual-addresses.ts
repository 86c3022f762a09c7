// Others' routes that hang on a virtual address go with it. They cannot be put back, since the
// address returns only if the router is elected again, so a commit that ends them names them.
import type { Log } from '../../../../datastore/log.js';
import { listAddresses } from '../rtnetlink/addresses.js';
import { listRoutes, type Route } from '../rtnetlink/routes.js';
import { RTPROT } from '../rtnetlink/rtnetlink.js';

/** Runs a step that may take away the addresses that have the mark `owner`. */
export async function namingLostRoutes(log: Log, owner: number, step: () => Promise<void>) {
  const held = listAddresses().filter(({ mark }) => mark === owner);
  const hangsOnOne = ({ mark, preferredSource, link }: Route) =>
    mark !== RTPROT.KERNEL &&
    held.some((each) => each.ip === preferredSource || each.link === link);
  const atRisk = () => listRoutes().filter(hangsOnOne);
  const before = held.length > 0 ? atRisk() : [];
  await step();
  if (before.length === 0) return;
  const left = new Set(atRisk().map((route) => JSON.stringify(route)));
  const lost = before.filter((route) => !left.has(JSON.stringify(route)));
  if (lost.length === 0) return;
  const routes = lost.map(({ destination }) => destination);
  log.warn({ routes }, "others' routes have gone with a virtual address, and will not return");
}
