import { familyOf } from '../addresses.js';
import { type Address, deleteAddress } from '../rtnetlink/addresses.js';
import { findLink } from '../rtnetlink/links.js';
import { rtnetlink } from '../rtnetlink/rtnetlink.js';
import { readSysctl, writeSysctl } from '../sysctl.js';
import { tolerating } from '../system-error.js';
import { hazardsOfRemoving } from './inventory.js';
import { addresses, addressOf, addressSlot, isSecondary, subnetOf } from './kinds/addresses.js';
import { foresee, putBack } from './losses.js';

/** Removes only this address, if it is there. The first of a subnet would take the others along. */
export function removeAddress(address: Address): void {
  const remove = () =>
    tolerating(['EADDRNOTAVAIL', 'ENODEV', 'ENXIO'], () =>
      rtnetlink().execute(deleteAddress(address)),
    );
  const link =
    familyOf(address.ip) === 'ipv4' && address.prefixLength < 32 && findLink(address.link);
  if (!link) return void remove();
  const promote = `ipv4/conf/${link.name}/promote_secondaries`;
  const usual = readSysctl(promote) ?? 0;
  // In a container, /proc/sys may be read-only.
  const set = (value: string | number) => tolerating(['EROFS'], () => writeSysctl(promote, value));
  set(1);
  try {
    remove();
  } finally {
    set(usual);
  }
}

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

/**
 * The first address of an IPv4 subnet is the source of its packets, and one that is put back comes
 * last. Returns the step that makes it the first again, if it was and is not.
 */
export function stepToPrimacy(message: Buffer): (() => void) | undefined {
  const address = addressOf(message) as Address;
  if (familyOf(address.ip) === 'ipv6' || isSecondary(address)) return undefined;
  const subnet = addresses.list([], (each) => {
    const other = addressOf(each);
    const isBeside = other?.link === address.link && subnetOf(each) === subnetOf(message);
    return isBeside ? { address: other, message: Buffer.from(each) } : undefined;
  });
  const place = subnet.findIndex((each) => addressSlot(each.address) === addressSlot(address));
  if (place < 1) return undefined;
  return () => {
    for (const ahead of subnet.slice(0, place)) {
      removeAddress(ahead.address);
      addresses.put(ahead.message, { age: 0, position: 'last' });
    }
  };
}
