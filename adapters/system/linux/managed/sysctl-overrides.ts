import type { IpFamily } from '../addresses.js';
import type { Knob } from './link-knobs.js';
import type { Override } from './link-overrides.js';

const LARGEST_SYSCTL = 2 ** 31 - 1;

/** A link's setting under net.FAMILY.conf. */
export const conf = (family: IpFamily, name: string): Knob => `sysctl ${family}/conf/*/${name}`;

/** A link's setting under net.FAMILY.neigh. */
export const neigh = (family: IpFamily, name: string): Knob => `sysctl ${family}/neigh/*/${name}`;

/** The kernel takes a C int: a flag is 0 or 1, and a larger uint32 becomes the most that fits. */
export const sysctl = (node: string, knob: Knob, value: number | boolean): Override => ({
  node,
  knob,
  value: Math.min(Number(value), LARGEST_SYSCTL),
});
