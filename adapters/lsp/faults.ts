import { timersFault } from '../bfd/faults.js';
import { familyOf, isLinkLocal, isUnicast } from '../system/linux/addresses.js';
import { isLabelledDestination } from '../system/mpls/packet.js';
import type { GroupSpec } from './spec.js';

/** Why its sessions could never come Up, as a sentence. */
export function groupFault({ source, path, instances, terms }: GroupSpec): string | undefined {
  if (!isUnicast(source) || isLinkLocal(source) || isLabelledDestination(source)) {
    return `The egress could not route to the LSP's source-addr, ${source}.`;
  }
  if (!isUnicast(path.toward)) return `The LSP's next-hop, ${path.toward}, is not unicast.`;
  if (isLinkLocal(path.toward) && path.interface === undefined) {
    return `The LSP's next-hop, ${path.toward}, is link-local, and needs an interface.`;
  }
  const range = familyOf(source) === 'ipv4' ? '127.0.0.0/8' : '::ffff:127.0.0.0/104';
  for (const { id, destination, entropyLabel } of instances) {
    if (entropyLabel && path.labels.length === 0) {
      return `Instance ${id} has an entropy-label, so the LSP needs a label.`;
    }
    if (destination === undefined) continue;
    if (!isLabelledDestination(destination) || familyOf(destination) !== familyOf(source)) {
      return `The dest-addr of instance ${id} must be in ${range}.`;
    }
  }
  return timersFault(terms);
}
