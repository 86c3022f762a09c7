import type { Change } from '../index.js';
import { type IpFamily, isLinkLocal, parseIp, sharePrefix } from '../system/linux/addresses.js';
import { addressIn, lengthOf } from '../system/linux/prefixes.js';
import { type Addressed, type Fault, impossibilityOf } from './impossible-addresses.js';
import type { User } from './user-plane/model.js';
import { Tally } from './tally.js';

type Ipv6 = NonNullable<User['ipv6']>;
type Settings = NonNullable<User['ipv4']> | Ipv6;

/** The first 64 bits of an IPv6 address or prefix. No delegated prefix is longer. */
interface Block {
  readonly hex: string;
  readonly length: number;
}

type Kind = 'address' | 'gateway' | 'block';
/** How many users of a VRF have an address, a gateway, or a key of an IPv6 block. */
type Claims = (vrf: string, kind: Kind, key: string) => number;

/** An address is its own key, so that counting one makes no new string. */
class Register {
  readonly #byVrf = new Map<string, Record<Kind, Tally>>();

  of(vrf: string, kind: Kind, key: string): number {
    return this.#byVrf.get(vrf)?.[kind].of(key) ?? 0;
  }

  count({ ipv4, ipv6 }: Addressed, step: 1 | -1): void {
    if (ipv4) this.#countAddresses(ipv4, step);
    if (!ipv6) return;
    const { block } = this.#countAddresses(ipv6, step);
    for (const key of blockKeysOf(ipv6)) block.add(key, step);
  }

  #countAddresses({ vrf, gateway, address }: Settings, step: 1 | -1) {
    let tallies = this.#byVrf.get(vrf);
    tallies ??= { address: new Tally(), gateway: new Tally(), block: new Tally() };
    tallies.gateway.add(gateway, step);
    if (address) tallies.address.add(address, step);
    this.#byVrf.set(vrf, tallies);
    return tallies;
  }
}

const OCTET_BOUNDARIES = [32, 40, 48, 56, 64];

/**
 * The rules about addresses that XPath cannot state. It counts the claims of all users, so that
 * checking one costs the same however many there are.
 */
export class AddressPlan {
  readonly #register = new Register();
  /** Of the delegated prefixes seen so far: the only lengths at which to look for one. */
  readonly #lengths = new Set<number>();

  /** Throws the refusal of the first user that is at fault. */
  check(changes: readonly Change<Addressed>[]): void {
    const pending = new Register();
    this.#count(pending, changes);
    const claims: Claims = (vrf, kind, key) =>
      this.#register.of(vrf, kind, key) + pending.of(vrf, kind, key);
    for (const change of changes) {
      const { ipv4, ipv6 } = change.after ?? {};
      const fault =
        (change.after && impossibilityOf(change.after)) ??
        (ipv4 && faultWithin('ipv4', ipv4, claims)) ??
        (ipv6 && (faultWithin('ipv6', ipv6, claims) ?? this.#overlap(ipv6, claims)));
      if (fault) throw change.refusal(...fault);
    }
  }

  /** Call it before anything that can fail: the reverse change then takes it back. */
  apply(changes: readonly Change<Addressed>[]): void {
    this.#count(this.#register, changes);
  }

  #count(register: Register, changes: readonly Change<Addressed>[]): void {
    for (const { before, after } of changes) {
      if (before) register.count(before, -1);
      if (after) register.count(after, 1);
      const prefix = after?.ipv6?.['delegated-prefix'];
      if (prefix) this.#lengths.add(lengthOf(prefix));
    }
  }

  #overlap(ipv6: Ipv6, claims: Claims): Fault | undefined {
    const { prefix, address } = blocksOf(ipv6);
    const holders = (key: string) => claims(ipv6.vrf, 'block', key);
    const isDelegated = (block: Block, longest: number) =>
      [...this.#lengths].some(
        (length) => length <= longest && holders(leadingBits(block, length)) > 0,
      );
    if (address && isDelegated(address, 64)) {
      return ["The address lies in another user's delegated prefix.", 'ipv6/address'];
    }
    if (!prefix) return undefined;
    const occupants = octetBlocksIn(prefix).reduce((sum, hex) => sum + holders(hex), 0);
    if (occupants === 1 && !isDelegated(prefix, prefix.length - 1)) return undefined;
    return [
      "The delegated prefix overlaps another user's prefix or address.",
      'ipv6/delegated-prefix',
    ];
  }
}

function faultWithin(family: IpFamily, settings: Settings, claims: Claims): Fault | undefined {
  const { address, gateway, vrf } = settings;
  if (claims(vrf, 'address', gateway) > 0) {
    return [`The gateway ${gateway} is a user's address.`, `${family}/gateway`];
  }
  if (address === undefined) return undefined;
  if (claims(vrf, 'gateway', address) > 0) {
    return [`${address} is a user's gateway.`, `${family}/address`];
  }
  const length = 'mask-length' in settings ? settings['mask-length'] : settings['prefix-length'];
  const hasSubnet = length < (family === 'ipv4' ? 32 : 128) && !isLinkLocal(gateway);
  if (!hasSubnet || sharePrefix(parseIp(address), parseIp(gateway), length)) return undefined;
  return [`The gateway ${gateway} is outside ${address}/${length}.`, `${family}/gateway`];
}

/** The delegated prefix itself, and the leading octets of all that the user has. */
function blockKeysOf(ipv6: Ipv6): string[] {
  const { prefix, address } = blocksOf(ipv6);
  const keys = prefix ? [leadingBits(prefix, prefix.length)] : [];
  for (const block of [prefix, address]) {
    for (const boundary of OCTET_BOUNDARIES) {
      if (block && boundary < block.length + 8) keys.push(block.hex.slice(0, boundary / 4));
    }
  }
  return keys;
}

/** An address within the user's own prefix claims nothing more. */
function blocksOf({ address, 'delegated-prefix': prefix }: Ipv6) {
  const blockOf = (ip: string, length: number): Block => ({
    hex: parseIp(ip).toString('hex', 0, 8),
    length,
  });
  const own = prefix === undefined ? undefined : blockOf(addressIn(prefix), lengthOf(prefix));
  const host = address === undefined ? undefined : blockOf(address, 64);
  const isInside = own && host && leadingBits(own, own.length) === leadingBits(host, own.length);
  return { prefix: own, address: isInside ? undefined : host };
}

function leadingBits({ hex }: Block, length: number): string {
  const digits = length >> 2;
  return `${hex.slice(0, digits)}.${parseInt(hex[digits] ?? '0', 16) >> (4 - (length % 4))}/${length}`;
}

/** A /60 is sixteen /64s; a /56 is itself. */
function octetBlocksIn({ hex, length }: Block): string[] {
  const octets = Math.ceil(length / 8);
  const head = hex.slice(0, octets * 2 - 2);
  const first = parseInt(hex.slice(head.length, head.length + 2), 16);
  return Array.from(
    { length: 2 ** (octets * 8 - length) },
    (_, n) => head + (first + n).toString(16).padStart(2, '0'),
  );
}
