import type { Link } from '../rtnetlink/links.js';
import type { RouteHop } from '../rtnetlink/nexthops.js';

/** What a belonging can be lost with: a link by its index, an address, or a token such as these. */
export type Need = number | string;
export const MTU: Need = 'mtu';
export const ADVERTISEMENTS: Need = 'advertisements';
export const EXPIRING_PREFIXES: Need = 'expiring prefixes';
export const nexthopNeed = (id: number): Need => `nexthop ${id}`;

export const linksAmong = (needs: readonly Need[]): number[] =>
  needs.filter((need) => typeof need === 'number');

/** In seconds. Unlike the time of day it cannot be set, and all processes of a boot share it. */
export const sinceBoot = (): number => Number(process.hrtime.bigint()) / 1e9;

/** Something in the kernel that a step can destroy in passing. */
export interface Belonging {
  /** The kernel's own description. Replaying it keeps even what this code does not understand. */
  readonly message: Buffer;
  /** Those in one slot compete, as do the routes to a prefix that have one metric. */
  readonly slot: string;
  readonly needs: readonly Need[];
  /** Where the first wins, as among a subnet's IPv4 addresses: which queue it is in, and as what. */
  readonly queue?: { readonly name: string; member(): string };
  /** What others can need of it. */
  readonly provides?: Need;
  /** `kernel`: it comes back by itself. `agent`: its adapter puts it back. */
  readonly keeper?: 'kernel' | 'agent';
  /** The knob that sets it, and its value there. */
  readonly knob?: { readonly link: number; readonly name: string; readonly value?: string };
  /** In seconds from when it was read. */
  readonly lifetime?: number;
  /** All about it that does not change by itself. */
  form(): string;
  describe(nameOf: (link: number) => string): string;
}

export interface Return {
  /** Seconds since it was read. */
  readonly age: number;
  /** It takes the place of what the step left in its slot, or else goes before or after the rest. */
  readonly position: 'instead' | 'first' | 'last';
}

export interface Kind {
  /** Some kinds list more than these links have. A message is valid only during the call. */
  list<T>(links: readonly Link[], decode: (message: Buffer) => T | undefined): T[];
  read(message: Buffer): Belonging | undefined;
  /** Where the message holds the indexes of links. */
  linkFields(message: Buffer): Buffer[];
  /** Throws what the kernel refuses. */
  put(message: Buffer, how: Return): void;
  /** What it can be with only some of what it needs, if that is anything. One of its links is up. */
  part?(message: Buffer, isUp: (link: number) => boolean, isStranded?: boolean): Buffer | undefined;
  gateways?(message: Buffer): readonly RouteHop[];
  /** For those in a queue. */
  remove?(message: Buffer): void;
  /** False while the kernel would refuse it on this link, or take it and be wrong. */
  isReady?(message: Buffer, link: Link): boolean;
  /** Once its slot is there again, it holds a default that is nobody's choice. */
  readonly hasDefault?: boolean;
}
