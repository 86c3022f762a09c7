import { timersOf } from '../bfd/timers.js';
import { bfddTimersFault } from '../system/frr/bfd-timers.js';
import type { Changes } from '../index.js';
import { familyOf, isLinkLocal, isUnicast } from '../system/linux/addresses.js';
import { type Model, NEIGHBOR, type NeighborConfig } from './model.js';

export function checkNeighbors(changes: Changes<Model>): void {
  for (const change of changes.of(NEIGHBOR)) {
    const fault = change.after && neighborFault(change.after);
    if (fault) throw change.refusal(fault);
  }
}

/** Why a neighbour could never work, as a sentence. */
export function neighborFault(neighbor: NeighborConfig): string | undefined {
  const { address, 'local-address': local, bfd } = neighbor;
  for (const each of local ? [address, local] : [address]) {
    if (!isUnicast(each)) return `${each} is not a unicast address.`;
    if (isLinkLocal(each)) return `${each} is link-local, which is not supported for BGP.`;
  }
  if (local && familyOf(local) !== familyOf(address)) {
    return `${local} and ${address} are of different address families.`;
  }
  return bfd.enabled ? bfddTimersFault(timersOf(bfd)) : undefined;
}
