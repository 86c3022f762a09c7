// RFC 3315 6, 7 and 22, with the prefixes of RFC 3633.
import { formatIp } from '../../../system/linux/addresses.js';
import { splitPrefix } from '../../../system/linux/prefixes.js';
import { type Line, lineOf } from '../line.js';
import { insist } from '../malformed.js';
import {
  decodeOptions,
  encodeOptions,
  type Option,
  present,
  u16,
  u32,
  valueOf,
  valuesOf,
  WIDE,
} from '../options.js';

export const PORT = { server: 547, client: 546 };

export const TYPE = {
  solicit: 1,
  advertise: 2,
  request: 3,
  confirm: 4,
  renew: 5,
  rebind: 6,
  reply: 7,
  release: 8,
  decline: 9,
  informationRequest: 11,
  relayForward: 12,
  relayReply: 13,
};

export const OPTION = {
  clientId: 1,
  serverId: 2,
  iaNa: 3,
  iaAddress: 5,
  preference: 7,
  relayMessage: 9,
  status: 13,
  rapidCommit: 14,
  interfaceId: 18,
  dnsServers: 23,
  iaPd: 25,
  iaPrefix: 26,
  remoteId: 37,
};

export const STATUS = { success: 0, noAddrsAvail: 2, noBinding: 3, notOnLink: 4, noPrefixAvail: 6 };

const RELAY_HEADER = 34;
const IA_HEADER = 12;
/** More access nodes than this do not stand in a row. */
const MOST_RELAYS = 4;
const MOST_ASSOCIATIONS = 8;
/** RFC 3315 9.1, with the type. */
const LONGEST_DUID = 130;

/** An identity association: an IA_NA or an IA_PD. */
export interface Association {
  readonly kind: 'ipv6-address' | 'delegated-prefix';
  readonly iaid: number;
  /** An address is a prefix of 128 bits. */
  readonly prefixes: readonly string[];
}

/** A lightweight relay's envelope (RFC 6221). */
interface Relay {
  /** The hop count, the link's address and the peer's. */
  readonly header: Buffer;
  readonly options: readonly Option[];
}

export interface Dhcp6Request {
  readonly type: number;
  readonly transaction: Buffer;
  readonly options: readonly Option[];
  readonly associations: readonly Association[];
  /** The one nearest to the client first. */
  readonly relays: readonly Relay[];
}

export function decodeRequest(bytes: Buffer, relays: readonly Relay[] = []): Dhcp6Request {
  insist(bytes.length >= 4, 'it is cut short');
  const type = bytes.readUInt8(0);
  if (type === TYPE.relayForward) {
    insist(bytes.length >= RELAY_HEADER && relays.length < MOST_RELAYS, 'its relay is wrong');
    const options = decodeOptions(WIDE, bytes.subarray(RELAY_HEADER));
    const inner = valueOf(options, OPTION.relayMessage);
    insist(inner, 'it relays nothing');
    return decodeRequest(inner, [{ header: bytes.subarray(1, RELAY_HEADER), options }, ...relays]);
  }
  const options = decodeOptions(WIDE, bytes.subarray(4));
  const associations = options
    .filter(([code]) => code === OPTION.iaNa || code === OPTION.iaPd)
    .map(decodeAssociation);
  insist(associations.length <= MOST_ASSOCIATIONS, 'it has too many associations');
  insist((valueOf(options, OPTION.clientId)?.length ?? 0) <= LONGEST_DUID, 'its DUID is too long');
  return { type, transaction: bytes.subarray(1, 4), options, associations, relays };
}

function decodeAssociation([code, value]: Option): Association {
  insist(value.length >= IA_HEADER, 'an association is cut short');
  const isAddress = code === OPTION.iaNa;
  const options = decodeOptions(WIDE, value.subarray(IA_HEADER));
  const prefixes = valuesOf(options, isAddress ? OPTION.iaAddress : OPTION.iaPrefix).map((each) => {
    insist(each.length >= (isAddress ? 24 : 25), 'a lease is cut short');
    if (isAddress) return `${formatIp(each.subarray(0, 16))}/128`;
    insist(each.readUInt8(8) <= 128, 'a prefix is too long');
    return `${formatIp(each.subarray(9, 25))}/${each[8]}`;
  });
  insist(prefixes.length <= MOST_ASSOCIATIONS, 'an association has too many leases');
  const kind = isAddress ? 'ipv6-address' : 'delegated-prefix';
  return { kind, iaid: value.readUInt32BE(0), prefixes };
}

/** The remote id follows an enterprise number (RFC 4649 3). */
export function lineIn({ relays: [nearest] }: Dhcp6Request): Line {
  const options = nearest?.options ?? [];
  const remote = valueOf(options, OPTION.remoteId)?.subarray(4);
  return lineOf(valueOf(options, OPTION.interfaceId), remote);
}

export const statusOption = (status: number): Option => [OPTION.status, u16(status)];

/** A lifetime of 0 takes a prefix away. */
export type Lifetimes = readonly (readonly [prefix: string, seconds: number])[];

export function associationOption(
  { kind, iaid }: Association,
  leases: Lifetimes,
  status?: number,
): Option {
  const isAddress = kind === 'ipv6-address';
  const options = leases.map(([prefix, seconds]): Option => {
    const [address, length] = splitPrefix(prefix);
    const lifetimes = [u32(seconds), u32(seconds)];
    return isAddress
      ? [OPTION.iaAddress, Buffer.concat([address, ...lifetimes])]
      : [OPTION.iaPrefix, Buffer.concat([...lifetimes, Buffer.of(length), address])];
  });
  if (status !== undefined) options.push(statusOption(status));
  // T1 and T2 as RFC 3315 22.4 recommends.
  const longest = Math.max(0, ...leases.map(([, seconds]) => seconds));
  const header = [u32(iaid), u32(longest * 0.5), u32(longest * 0.8)];
  const value = Buffer.concat([...header, encodeOptions(WIDE, options)]);
  return [isAddress ? OPTION.iaNa : OPTION.iaPd, value];
}

/** In the envelopes in which the request came (RFC 3315 20.3). */
export function encodeReply(request: Dhcp6Request, type: number, options: readonly Option[]) {
  const message = (code: number, header: Buffer, all: readonly Option[]) =>
    Buffer.concat([Buffer.of(code), header, encodeOptions(WIDE, all)]);
  return request.relays.reduce(
    (inner, relay) =>
      message(
        TYPE.relayReply,
        relay.header,
        present(
          [OPTION.interfaceId, valueOf(relay.options, OPTION.interfaceId)],
          [OPTION.relayMessage, inner],
        ),
      ),
    message(type, request.transaction, options),
  );
}
