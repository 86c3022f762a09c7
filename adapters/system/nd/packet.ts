// Neighbor Discovery, as a router speaks it: RFC 4861 4. The checksum is left to the sender.
import { parseIp, parseMac } from '../linux/addresses.js';
import { splitPrefix } from '../linux/prefixes.js';

export const ICMPV6 = 58;
export const ALL_NODES = 'ff02::1';
export const ROUTER_SOLICITATION = 133;
/** Proves that a message has passed no router. */
export const ON_LINK_HOP_LIMIT = 255;

const ROUTER_ADVERTISEMENT = 134;
export const NEIGHBOR_ADVERTISEMENT = 136;
const OPTION = {
  sourceLinkLayer: 1,
  targetLinkLayer: 2,
  prefix: 3,
  mtu: 5,
  route: 24,
  dnsServer: 25,
  dnsSearch: 31,
};
const CURRENT_HOP_LIMIT = 64;
const ROUTER_AND_OVERRIDE = 0xa0;
/** RFC 4191 2.1, where both the header and the route option have it. */
const PREFERENCE_BITS = { high: 0x08, medium: 0x00, low: 0x18 };
/** What fits the smallest MTU. */
const LONGEST_MESSAGE = 1280 - 40;

type Preference = keyof typeof PREFERENCE_BITS;

/** Lifetimes are in seconds, here and below. */
export interface RouterAdvertisement {
  /** 0 if hosts are not to take it for a default router. */
  readonly lifetime: number;
  readonly preference?: Preference;
  /** The M and O flags, which send hosts to DHCPv6. */
  readonly managed?: boolean;
  readonly otherConfig?: boolean;
  readonly mac?: string;
  readonly options: readonly Buffer[];
}

export interface PrefixInformation {
  readonly prefix: string;
  readonly onLink: boolean;
  readonly autonomous: boolean;
  readonly validLifetime: number;
  readonly preferredLifetime: number;
}

/** One message, or several if the options do not fit (RFC 4861 6.2.3). */
export function encodeRouterAdvertisement(advertisement: RouterAdvertisement): Buffer[] {
  const { lifetime, preference = 'medium', managed, otherConfig, mac, options } = advertisement;
  // RFC 4191 2.2: without a lifetime there is no preference.
  const flags = topFlags(managed, otherConfig) | (lifetime > 0 ? PREFERENCE_BITS[preference] : 0);
  const header = Buffer.alloc(16);
  header.set([ROUTER_ADVERTISEMENT, 0, 0, 0, CURRENT_HOP_LIMIT, flags, lifetime >> 8, lifetime]);
  const start = mac
    ? Buffer.concat([header, option(OPTION.sourceLinkLayer, parseMac(mac))])
    : header;

  const full: Buffer[] = [];
  let message = start;
  for (const next of options) {
    if (message.length + next.length > LONGEST_MESSAGE) {
      full.push(message);
      message = start;
    }
    message = Buffer.concat([message, next]);
  }
  return [...full, message];
}

/** An unsolicited one, which replaces the MAC that hosts have for a router (RFC 4861 7.2.6). */
export const encodeNeighborAdvertisement = (ip: string, mac: string): Buffer =>
  Buffer.concat([
    Buffer.of(NEIGHBOR_ADVERTISEMENT, 0, 0, 0, ROUTER_AND_OVERRIDE, 0, 0, 0),
    parseIp(ip),
    option(OPTION.targetLinkLayer, parseMac(mac)),
  ]);

/** RFC 4861 6.1.1. */
export function isSolicitation(packet: { payload: Buffer; source: string; ttl: number }): boolean {
  const { payload } = packet;
  if (payload.length < 8 || payload[0] !== ROUTER_SOLICITATION || payload[1] !== 0) return false;
  if (packet.ttl !== ON_LINK_HOP_LIMIT) return false;
  for (let at = 8; at < payload.length;) {
    const length = 8 * (payload[at + 1] ?? 0);
    if (length === 0 || at + length > payload.length) return false;
    if (payload[at] === OPTION.sourceLinkLayer && packet.source === '::') return false;
    at += length;
  }
  return true;
}

export function prefixOption(information: PrefixInformation): Buffer {
  const { prefix, onLink, autonomous, validLifetime, preferredLifetime } = information;
  const [address, length] = splitPrefix(prefix);
  const start = Buffer.of(length, topFlags(onLink, autonomous));
  return option(OPTION.prefix, start, u32(validLifetime), u32(preferredLifetime), u32(0), address);
}

export const mtuOption = (mtu: number): Buffer => option(OPTION.mtu, Buffer.alloc(2), u32(mtu));

/** RFC 4191 2.3. */
export function routeOption(prefix: string, preference: Preference, lifetime: number): Buffer {
  const [address, length] = splitPrefix(prefix);
  const bytes = address.subarray(0, 8 * Math.ceil(length / 64));
  return option(OPTION.route, Buffer.of(length, PREFERENCE_BITS[preference]), u32(lifetime), bytes);
}

/** RFC 8106 5.1. */
export const dnsServerOption = (server: string, lifetime: number): Buffer =>
  option(OPTION.dnsServer, Buffer.alloc(2), u32(lifetime), parseIp(server));

/** RFC 8106 5.2. */
export const searchDomainOption = (domain: string, lifetime: number): Buffer =>
  option(OPTION.dnsSearch, Buffer.alloc(2), u32(lifetime), encodeDomain(domain));

/** RFC 1035 3.1. */
function encodeDomain(domain: string): Buffer {
  const labels = [...domain.split('.').filter(Boolean), ''];
  return Buffer.concat(labels.flatMap((label) => [Buffer.of(label.length), Buffer.from(label)]));
}

/** Padded with zeros to a multiple of 8 octets. */
function option(type: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const units = Math.ceil((2 + body.length) / 8);
  return Buffer.concat([Buffer.of(type, units), body], 8 * units);
}

const u32 = (value: number) => Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);

const topFlags = (first = false, second = false) => (first ? 0x80 : 0) | (second ? 0x40 : 0);
