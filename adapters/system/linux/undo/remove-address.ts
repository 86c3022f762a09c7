import { familyOf } from '../addresses.js';
import { type Address, deleteAddress } from '../rtnetlink/addresses.js';
import { findLink } from '../rtnetlink/links.js';
import { rtnetlink } from '../rtnetlink/rtnetlink.js';
import { readSysctl, writeSysctl } from '../sysctl.js';
import { tolerating } from '../system-error.js';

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
