// Linux changes the prefix length of an IPv6 address only by removing it and adding it again. The
// address has not left the link meanwhile, so it need not be unusable for another duplicate detection.
import { familyOf } from '../addresses.js';
import { type Address, ADDRESS_FLAG, listAddresses } from '../rtnetlink/addresses.js';

const MOST_WAIT_MS = 50;

/** It is emptied when the present run of synchronous steps ends. */
const justRemoved = new Set<string>();

const keyOf = ({ link, ip }: Address) => `${link} ${ip}`;
const isTentative = ({ flags = 0 }: Address) => (flags & ADDRESS_FLAG.tentative) !== 0;

export function noteRemoval(address: Address): void {
  if (familyOf(address.ip) !== 'ipv6' || isTentative(address)) return;
  if (justRemoved.size === 0) queueMicrotask(() => justRemoved.clear());
  justRemoved.add(keyOf(address));
}

/** `set` adds or updates the address with these flags beside its own. */
export function addAddress(address: Address, set: (flags: number, isUpdate: boolean) => void) {
  if (!justRemoved.delete(keyOf(address))) return set(0, false);
  set(ADDRESS_FLAG.noDad, false);
  // The kernel looks at the flag a moment later, in a thread of its own.
  const isWaiting = () =>
    listAddresses({ link: address.link, family: 'ipv6' }).some(
      (each) => each.ip === address.ip && isTentative(each),
    );
  for (let waited = 0; waited < MOST_WAIT_MS && isWaiting(); waited++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }
  set(0, true);
}
