import { readFileSync } from 'node:fs';
import { endianness, release } from 'node:os';
import { checkVersion } from '../../../datastore/minimum-versions.js';
import { createLink } from './rtnetlink/links.js';
import { rtnetlink } from './rtnetlink/rtnetlink.js';
import { failedWith } from './system-error.js';

const CAPABILITY_BITS = { CAP_NET_ADMIN: 12n, CAP_NET_RAW: 13n, CAP_SYS_NICE: 23n } as const;

export type Capability = keyof typeof CAPABILITY_BITS;

export function hasCapability(capability: Capability): boolean {
  const effective = /^CapEff:\s*(\w+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
  return ((BigInt(`0x${effective}`) >> CAPABILITY_BITS[capability]) & 1n) === 1n;
}

/** For an adapter's `start`: throws, with the reason, unless this process can manage the network. */
export function requireLinux(...needed: Capability[]): void {
  if (process.platform !== 'linux') throw new Error('It needs Linux.');
  // Kernel structures are laid out by hand, for this one data model.
  if (!process.arch.endsWith('64') || endianness() !== 'LE') {
    throw new Error('It needs a 64-bit little-endian processor.');
  }
  const missing = needed.filter((capability) => !hasCapability(capability));
  if (missing.length > 0) throw new Error(`It needs root, or ${missing.join(' and ')}.`);
  // Engines that only use sockets run on any kernel that Node does.
  if (needed.includes('CAP_NET_ADMIN')) checkVersion('Linux', release(), 'The kernel');
  rtnetlink();
}

/** Whether the kernel has a driver for `vlan`, `vrf` or another kind of link. */
export function supportsLinkKind(kind: string): boolean {
  // The driver is looked for before the name is checked, and no link can have this name.
  const [refusal] = rtnetlink().executeAll([createLink({ name: '/', kind })]);
  return !failedWith(refusal?.error, 'EOPNOTSUPP');
}
