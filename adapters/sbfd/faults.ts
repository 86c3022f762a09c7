import { endFault } from '../bfd/faults.js';
import { isLinkLocal } from '../system/linux/addresses.js';
import { hasCapability } from '../system/linux/capabilities.js';
import type { Target } from './spec.js';

/** Why no probe could ever be answered, as a sentence. */
export function targetFault(target: Target): string | undefined {
  const { destination, source, interface: name, labels } = target;
  if (labels && !(hasCapability('CAP_NET_RAW') && hasCapability('CAP_NET_ADMIN'))) {
    return 'Sending with labels needs root, or CAP_NET_RAW and CAP_NET_ADMIN.';
  }
  for (const address of source === undefined ? [destination] : [destination, source]) {
    const fault = endFault(address, destination);
    if (fault) return fault;
    if (isLinkLocal(address) && name === undefined) {
      return `${address} is link-local, and needs an interface.`;
    }
  }
  return undefined;
}
