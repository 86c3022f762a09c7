import type { Change } from '../index.js';
import { isLinkLocal, parseIp, sharePrefix } from '../linux/addresses.js';
import type { User } from './model.js';
import { Tally } from './tally.js';

type Addressed = Pick<User, 'ipv4' | 'ipv6'>;

/** The reason, and the node below the user. */
type Fault = [message: string, node: string];

/** The first 64 bits of an IPv6 address or prefix. No delegated prefix is longer. */
interface Block {
  readonly hex: string;
  readonly length: number;
}

/** What a user holds: its keys in the tally, and its IPv6 blocks. */
interface Holding {
  readonly claims: readonly string[];
  readonly vrf: string;
  readonly prefix?: Block;
  readonly address?: Block;
}

const OCTET_BOUNDARIES = [32, 40, 48, 56, 64];
const NOT_UNICAST = /^(0\.|127\.|2(2[4-9]|[3-5]\d)\.|ff\w\w:|::1?$|::\/)/;

/**
 * The rules about addresses that XPath cannot state. It counts the claims of all users, so that
 * checking one costs the same however many there are.
 */
export class AddressPlan {
  readonly #users = new Map<string, Addressed>();
  readonly #claims = new Tally();
  /** Of the delegated prefixes seen so far: the only lengths at which to look for one. */
  readonly #lengths = new Set<number>();
  /** Worked out for a check, and needed again when the commit is applied. */
  readonly #checked = new Map<Addressed, Holding>();

  /** Throws the refusal of the first user that is at fault. */
  check(changes: readonly Change<Addressed>[]): void {
    this.#checked.clear();
    const pending = new Tally();
    for (const { keys, after } of changes) {
      if (after) this.#checked.set(after, holdingOf(after));
      this.#count(pending, this.#users.get(String(keys[0])), -1);
      this.#count(pending, after, 1);
    }
    const claims = (key: string) => this.#claims.of(key) + pending.of(key);
    for (const change of changes) {
      const holding = change.after && this.#checked.get(change.after);
      const fault =
        holding && (faultWithin(change.after, claims) ?? this.#overlap(holding, claims));
      if (fault) throw change.refusal(...fault);
    }
  }

  apply(changes: readonly Change<Addressed>[]): void {
    for (const { keys, after } of changes) {
      const id = String(keys[0]);
      this.#count(this.#claims, this.#users.get(id), -1);
      this.#count(this.#claims, after, 1);
      if (after) this.#users.set(id, after);
      else this.#users.delete(id);
    }
    this.#checked.clear();
  }

  #count(tally: Tally, user: Addressed | undefined, step: 1 | -1): void {
    if (!user) return;
    const { claims, prefix } = this.#checked.get(user) ?? holdingOf(user);
    for (const claim of claims) tally.add(claim, step);
    if (prefix) this.#lengths.add(prefix.length);
  }

  #overlap({ vrf, prefix, address }: Holding, claims: (key: string) => number): Fault | undefined {
    const isDelegated = (block: Block, longest: number) =>
      [...this.#lengths].some(
        (length) => length <= longest && claims(delegated(vrf, block, length)) > 0,
      );
    if (address && isDelegated(address, 64)) {
      return ["The address lies in another user's delegated prefix.", 'ipv6/address'];
    }
    if (!prefix) return undefined;
    const occupants = octetBlocksIn(prefix).reduce(
      (sum, hex) => sum + claims(occupied(vrf, hex)),
      0,
    );
    if (occupants === 1 && !isDelegated(prefix, prefix.length - 1)) return undefined;
    return [
      "The delegated prefix overlaps another user's prefix or address.",
      'ipv6/delegated-prefix',
    ];
  }
}

function faultWithin(user: Addressed, claims: (key: string) => number): Fault | undefined {
  for (const family of ['ipv4', 'ipv6'] as const) {
    const settings = user[family];
    if (!settings) continue;
    const { address, gateway, vrf } = settings;
    const prefix = 'prefix-length' in settings ? settings['delegated-prefix'] : undefined;
    const unroutable = (ip = '') => NOT_UNICAST.test(ip) || isLinkLocal(ip);
    if (unroutable(address)) return [`${address} cannot be a user's.`, `${family}/address`];
    if (unroutable(prefix)) return [`${prefix} cannot be a user's.`, `${family}/delegated-prefix`];
    if (NOT_UNICAST.test(gateway)) return [`${gateway} cannot be a gateway.`, `${family}/gateway`];
    if (claims(`address ${gateway} ${vrf}`) > 0) {
      return [`The gateway ${gateway} is a user's address.`, `${family}/gateway`];
    }
    if (address === undefined) continue;
    if (claims(`gateway ${address} ${vrf}`) > 0) {
      return [`${address} is a user's gateway.`, `${family}/address`];
    }
    const length = 'mask-length' in settings ? settings['mask-length'] : settings['prefix-length'];
    const hasSubnet = length < (family === 'ipv4' ? 32 : 128) && !isLinkLocal(gateway);
    if (hasSubnet && !sharePrefix(parseIp(address), parseIp(gateway), length)) {
      return [`The gateway ${gateway} is outside ${address}/${length}.`, `${family}/gateway`];
    }
  }
  return undefined;
}

function holdingOf({ ipv4, ipv6 }: Addressed): Holding {
  const claims: string[] = [];
  for (const settings of [ipv4, ipv6]) {
    if (settings) claims.push(`gateway ${settings.gateway} ${settings.vrf}`);
    if (settings?.address) claims.push(`address ${settings.address} ${settings.vrf}`);
  }
  if (!ipv6) return { claims, vrf: '' };
  const { prefix, address } = blocksOf(ipv6);
  if (prefix) claims.push(delegated(ipv6.vrf, prefix, prefix.length));
  for (const block of [prefix, address]) {
    for (const boundary of OCTET_BOUNDARIES) {
      if (block && boundary < block.length + 8)
        claims.push(occupied(ipv6.vrf, block.hex.slice(0, boundary / 4)));
    }
  }
  return { claims, vrf: ipv6.vrf, prefix, address };
}

/** An address within the user's own prefix claims nothing more. */
function blocksOf({ address, 'delegated-prefix': prefix }: NonNullable<User['ipv6']>) {
  const blockOf = (ip: string, length: number): Block => ({
    hex: parseIp(ip).toString('hex', 0, 8),
    length,
  });
  const own = prefix === undefined ? undefined : blockOf(prefix.slice(0, -3), lengthOf(prefix));
  const host = address === undefined ? undefined : blockOf(address, 64);
  const isInside = own && host && leadingBits(own, own.length) === leadingBits(host, own.length);
  return { prefix: own, address: isInside ? undefined : host };
}

const lengthOf = (prefix: string) => Number(prefix.slice(-2));

function leadingBits({ hex }: Block, length: number): string {
  const digits = length >> 2;
  return `${hex.slice(0, digits)}.${parseInt(hex[digits] ?? '0', 16) >> (4 - (length % 4))}/${length}`;
}

const delegated = (vrf: string, block: Block, length: number) =>
  `prefix ${leadingBits(block, length)} ${vrf}`;

/** Counts the addresses and prefixes that start with these octets. */
const occupied = (vrf: string, hex: string) => `under ${hex} ${vrf}`;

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
