import { familyOf } from '../addresses.js';
import {
  type Address,
  ADDRESS_FLAG,
  deleteAddress,
  listAddresses,
} from '../rtnetlink/addresses.js';
import { findLink } from '../rtnetlink/links.js';
import { rtnetlink } from '../rtnetlink/rtnetlink.js';
import { readSysctl, writeSysctl } from '../sysctl.js';
import { tolerating } from '../system-error.js';
import { noteRemoval } from './proven-addresses.js';

export const PROMOTE_SECONDARIES = 'ipv4/conf/*/promote_secondaries';

export const hasSecondaries = (link: number): boolean =>
  (tolerating(['ENODEV'], () => listAddresses({ link, family: 'ipv4' })) ?? []).some(
    ({ flags = 0 }) => flags & ADDRESS_FLAG.temporary,
  );

/** Removes only this address, if it is there. The first of a subnet would take the others along. */
export function removeAddress(address: Address): void {
  const remove = () =>
    tolerating(['EADDRNOTAVAIL', 'ENODEV', 'ENXIO'], () =>
      rtnetlink().execute(deleteAddress(address)),
    );
  noteRemoval(address);
  const link =
    familyOf(address.ip) === 'ipv4' && address.prefixLength < 32 && findLink(address.link);
  if (!link || !hasSecondaries(link.index)) return void remove();
  const promote = PROMOTE_SECONDARIES.replace('*', () => link.name);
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
