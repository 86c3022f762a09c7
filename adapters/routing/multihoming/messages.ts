// Router Advertisements and Solicitations (RFC 4861 4.1, 4.2). The kernel does the checksum.
import { parseIp, parseMac } from '../../linux/addresses.js';
import { addressIn, lengthOf } from '../prefixes.js';
import type { Offer, Options } from './offer.js';
import type { Preference } from './site.js';

export const ROUTER_SOLICITATION = 133;
/** Proves that a message has passed no router. */
export const ON_LINK_HOP_LIMIT = 255;

const ROUTER_ADVERTISEMENT = 134;
const OPTION = { sourceLinkLayer: 1, prefix: 3, route: 24, dnsServer: 25, dnsSearch: 31 };
const CURRENT_HOP_LIMIT = 64;
const ON_LINK_AND_AUTONOMOUS = 0xc0;
/** RFC 4191 2.1, where both the header and the route option have it. */
const PREFERENCE_BITS = { high: 0x08, medium: 0x00, low: 0x18 };
/** What fits the smallest MTU. */
const LONGEST_MESSAGE = 1280 - 40;

/** One message, or several if the options do not fit (RFC 4861 6.2.3). */
export function encodeAdvertisements(offer: Offer, withdrawn: Options, mac?: string): Buffer[] {
  const { subnet, isDefaultRouter, isDeprecated } = offer;
  const { preference } = subnet.provider;
  const lifetime = 3 * subnet.maxInterval;

  const header = Buffer.alloc(16);
  header.set([ROUTER_ADVERTISEMENT, 0, 0, 0, CURRENT_HOP_LIMIT]);
  // RFC 4191 2.2: without a lifetime there is no preference.
  if (isDefaultRouter) header.set([PREFERENCE_BITS[preference], lifetime >> 8, lifetime], 5);
  const start = mac
    ? Buffer.concat([header, option(OPTION.sourceLinkLayer, parseMac(mac))])
    : header;

  const options = [
    option(
      OPTION.prefix,
      Buffer.of(lengthOf(subnet.prefix), ON_LINK_AND_AUTONOMOUS),
      u32(subnet.validLifetime),
      u32(isDeprecated ? 0 : subnet.preferredLifetime),
      u32(0),
      parseIp(addressIn(subnet.prefix)),
    ),
    ...encodeOptions(offer, preference, lifetime),
    ...encodeOptions(withdrawn, preference, 0),
  ];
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

/** RFC 4191 2.3, and RFC 8106 5.1 and 5.2. */
function encodeOptions(options: Options, preference: Preference, seconds: number): Buffer[] {
  const lifetime = u32(seconds);
  const dns = (type: number, value: Buffer) => option(type, Buffer.alloc(2), lifetime, value);
  return [
    ...options.routes.map((prefix) => {
      const length = lengthOf(prefix);
      const bytes = parseIp(addressIn(prefix)).subarray(0, 8 * Math.ceil(length / 64));
      return option(OPTION.route, Buffer.of(length, PREFERENCE_BITS[preference]), lifetime, bytes);
    }),
    ...options.dnsServers.map((server) => dns(OPTION.dnsServer, parseIp(server))),
    ...options.searchDomains.map((domain) => dns(OPTION.dnsSearch, encodeDomain(domain))),
  ];
}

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
