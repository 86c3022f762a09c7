import { type Address, deleteAddress } from '../rtnetlink/addresses.js';
import { rtnetlink } from '../rtnetlink/rtnetlink.js';
import { hazardsOfRemoving } from './inventory.js';
import { addressSlot } from './kinds/addresses.js';
import { foresee } from './losses.js';
import { putBack } from './put-back.js';

/**
 * For addresses that move between routers, in a process that has no memo. Others' routes and
 * neighbours that go with a link's last IPv4 address, and can do without one, are put back at once.
 */
export function removeSparingly(doomed: readonly Address[]): void {
  const hazards = hazardsOfRemoving(doomed).filter(({ threatens }) => !threatens);
  const slots = new Set(doomed.map(addressSlot));
  const foreseen = hazards.length > 0 ? foresee(hazards, ({ slot }) => slots.has(slot)) : undefined;
  rtnetlink().executeAll(doomed.map(deleteAddress));
  if (foreseen?.possible.length) putBack(foreseen.actual(), () => false);
}
