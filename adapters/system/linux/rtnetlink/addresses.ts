import { familyOf, type IpFamily } from '../addresses.js';
import { attribute, Attributes } from '../netlink/attributes.js';
import {
  type NetlinkMessage,
  type NetlinkRequest,
  NLM_F_CREATE,
  NLM_F_REPLACE,
} from '../netlink/message.js';
import { familyIn, headerFor, rtnetlink } from './rtnetlink.js';

export const RTM_NEWADDR = 20;
export const RTM_DELADDR = 21;
export const RTM_GETADDR = 22;
export const IFADDRMSG_SIZE = 8;

export const IFA = { ADDRESS: 1, LOCAL: 2, CACHEINFO: 6, FLAGS: 8, PROTO: 11 } as const;
const RT_SCOPE_HOST = 254;

export const ADDRESS_FLAG = {
  /** On an IPv4 address the same bit means secondary. */
  temporary: 0x01,
  noDad: 0x02,
  optimistic: 0x04,
  dadFailed: 0x08,
  deprecated: 0x20,
  tentative: 0x40,
  permanent: 0x80,
  noPrefixRoute: 0x200,
  stablePrivacy: 0x800,
} as const;

export interface Address {
  readonly link: number;
  readonly ip: string;
  readonly prefixLength: number;
  /** The far end, if it names one. The prefix is then around that. Only read. */
  readonly peer?: string;
  /** Bits of `ADDRESS_FLAG`. */
  readonly flags?: number;
  /** It is for this host alone, as loopback addresses are. Only read. */
  readonly hasHostScope?: boolean;
  /** Who made it. Linux keeps this from 5.18 on. */
  readonly mark?: number;
}

export function decodeAddress({ body }: Pick<NetlinkMessage, 'body'>): Address | undefined {
  if (!familyIn(body)) return undefined;
  const attributes = new Attributes(body.subarray(IFADDRMSG_SIZE));
  // Where both are given, IFA_ADDRESS is the far end of a point-to-point link.
  const far = attributes.ip(IFA.ADDRESS);
  const ip = attributes.ip(IFA.LOCAL) ?? far;
  if (ip === undefined) return undefined;
  return {
    link: body.readUInt32LE(4),
    ip,
    prefixLength: body.readUInt8(1),
    peer: far === ip ? undefined : far,
    flags: attributes.u32(IFA.FLAGS) ?? body.readUInt8(2),
    hasHostScope: body.readUInt8(3) === RT_SCOPE_HOST || undefined,
    mark: attributes.u8(IFA.PROTO),
  };
}

export function listAddresses(only: { family?: IpFamily; link?: number } = {}): Address[] {
  const header = headerFor(IFADDRMSG_SIZE, only.family);
  header.writeUInt32LE(only.link ?? 0, 4);
  const request = { action: 'list the addresses', type: RTM_GETADDR, header };
  return rtnetlink().dump(request, decodeAddress);
}

/** In seconds (RFC 4862 2). */
export interface Lifetimes {
  readonly preferred: number;
  readonly valid: number;
}

/** Adds an address, or updates it if it is there. Without `lifetimes` it is permanent. */
export function setAddress(address: Address, lifetimes?: Lifetimes): NetlinkRequest {
  const { ip, prefixLength, flags, mark } = address;
  const cacheInfo = lifetimes && Uint32Array.of(lifetimes.preferred, lifetimes.valid, 0, 0);
  return {
    action: `add the address ${ip}/${prefixLength}`,
    type: RTM_NEWADDR,
    flags: NLM_F_CREATE | NLM_F_REPLACE,
    header: addressHeader(address),
    attributes: [
      attribute.ip(IFA.LOCAL, ip),
      attribute.u32(IFA.FLAGS, flags),
      attribute.u8(IFA.PROTO, mark),
      attribute.bytes(IFA.CACHEINFO, cacheInfo && new Uint8Array(cacheInfo.buffer)),
    ],
  };
}

export function deleteAddress(address: Address): NetlinkRequest {
  const { ip, prefixLength } = address;
  return {
    action: `remove the address ${ip}/${prefixLength}`,
    type: RTM_DELADDR,
    header: addressHeader(address),
    // Without IFA_ADDRESS, IPv4 would ignore the prefix length.
    attributes: [attribute.ip(IFA.LOCAL, ip), attribute.ip(IFA.ADDRESS, ip)],
  };
}

function addressHeader({ link, ip, prefixLength }: Address): Buffer {
  const header = headerFor(IFADDRMSG_SIZE, familyOf(ip));
  header.writeUInt8(prefixLength, 1);
  if (ip.startsWith('127.')) header.writeUInt8(RT_SCOPE_HOST, 3);
  header.writeUInt32LE(link, 4);
  return header;
}
