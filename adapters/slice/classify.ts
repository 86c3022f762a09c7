import { familyOf, parseIp } from '../system/linux/addresses.js';
import type { Filter, Match } from '../system/linux/rtnetlink/traffic-filters.js';
import { UDP } from '../system/linux/udp-packet.js';
import { ICMPV6, NEIGHBOR_ADVERTISEMENT } from '../system/nd/packet.js';
import type { Plan } from './spec.js';

type Rule = Pick<Filter, 'protocol' | 'matches'>;

const NEIGHBOR_SOLICITATION = 135;

/** A field of `bits` bits that begins `bit` bits into an octet, and lies within one word. */
function field(octet: number, bits: number, value: number, bit = 0): Match {
  const scale = 2 ** (32 - (octet % 4) * 8 - bit - bits);
  return { at: octet - (octet % 4), mask: (2 ** bits - 1) * scale, value: value * scale };
}

const IP_HEADER = {
  // No options, and not a later fragment: only then does UDP follow at octet 20.
  ipv4: { size: 20, source: 12, udp: [field(0, 4, 5, 4), field(6, 13, 0, 3), field(9, 8, UDP)] },
  ipv6: { size: 40, source: 8, udp: [field(6, 8, UDP)] },
};

/** The packets that this device sends into one tunnel. Those that it only routes do not match. */
export function tunnelRule({ local, port }: Plan, vni: number): Rule {
  const protocol = familyOf(local);
  const { size, source, udp } = IP_HEADER[protocol];
  const address = parseIp(local);
  const fromHere = Array.from({ length: address.length / 4 }, (_, word) =>
    field(source + 4 * word, 32, address.readUInt32BE(4 * word)),
  );
  return {
    protocol,
    matches: [field(size + 12, 24, vni), field(size + 2, 16, port), ...udp, ...fromHere],
  };
}

/** Every slice would stop if a flood kept the underlay from finding its next hop. */
export const RESOLUTION_RULES: readonly Rule[] = [
  { protocol: 'arp', matches: [] },
  ...[NEIGHBOR_SOLICITATION, NEIGHBOR_ADVERTISEMENT].map((type): Rule => ({
    protocol: 'ipv6',
    matches: [field(6, 8, ICMPV6), field(40, 8, type)],
  })),
];
