// RFC 2131 2, with the options of RFC 2132.
import { formatIp, formatMac, writeIp, writeMac } from '../../../system/linux/addresses.js';
import { insist } from '../malformed.js';
import { encodeOptions, type Option, SHORT, sized, valueOf } from '../options.js';

export const PORT = { server: 67, client: 68 };
export const UNSPECIFIED = '0.0.0.0';

export const TYPE = {
  discover: 1,
  offer: 2,
  request: 3,
  decline: 4,
  ack: 5,
  nak: 6,
  release: 7,
  inform: 8,
};

export const OPTION = {
  subnetMask: 1,
  router: 3,
  dnsServer: 6,
  requestedAddress: 50,
  leaseTime: 51,
  overload: 52,
  messageType: 53,
  serverId: 54,
  renewalTime: 58,
  rebindingTime: 59,
  clientId: 61,
  relayAgent: 82,
};

const [PAD, END] = [0, 255];
const [BOOT_REQUEST, BOOT_REPLY] = [1, 2];
const AT = { xid: 4, flags: 10, ciaddr: 12, yiaddr: 16, giaddr: 24, chaddr: 28 };
const [SNAME, FILE, COOKIE, OPTIONS] = [44, 108, 236, 240];
const MAGIC_COOKIE = 0x63825363;
const ETHERNET = 0x0106;
const BROADCAST_FLAG = 0x8000;
/** Of BOOTP, which some relays insist on. */
const SHORTEST = 300;

/** The fields have the names of RFC 2131. */
export interface Dhcp4Message {
  readonly type: number;
  readonly xid: number;
  readonly wantsBroadcast: boolean;
  readonly ciaddr: string;
  readonly yiaddr: string;
  readonly giaddr: string;
  readonly chaddr: string;
  readonly options: readonly Option[];
}

export function decodeRequest(bytes: Buffer): Dhcp4Message {
  insist(bytes.length > OPTIONS && bytes.readUInt32BE(COOKIE) === MAGIC_COOKIE, 'it is not DHCP');
  insist(bytes[0] === BOOT_REQUEST && bytes.readUInt16BE(1) === ETHERNET, 'it is no request');
  const found = new Map<number, Buffer>();
  gather(bytes.subarray(OPTIONS), found);
  // RFC 2132 9.3.
  const overload = found.get(OPTION.overload)?.[0] ?? 0;
  if (overload & 1) gather(bytes.subarray(FILE, COOKIE), found);
  if (overload & 2) gather(bytes.subarray(SNAME, FILE), found);
  const options = [...found];
  const type = sized(options, OPTION.messageType, 1)?.[0];
  insist(type, 'it has no message type');
  const address = (at: number) => formatIp(bytes.subarray(at, at + 4));
  return {
    type,
    xid: bytes.readUInt32BE(AT.xid),
    wantsBroadcast: (bytes.readUInt16BE(AT.flags) & BROADCAST_FLAG) !== 0,
    ciaddr: address(AT.ciaddr),
    yiaddr: address(AT.yiaddr),
    giaddr: address(AT.giaddr),
    chaddr: formatMac(bytes.subarray(AT.chaddr, AT.chaddr + 6)),
    options,
  };
}

/** RFC 2131 4.1: the values of a repeated option are joined. */
function gather(bytes: Buffer, found: Map<number, Buffer>): void {
  for (let at = 0; at < bytes.length && bytes[at] !== END;) {
    const type = bytes.readUInt8(at++);
    if (type === PAD) continue;
    const end = at + 1 + (bytes[at] ?? Infinity);
    insist(end <= bytes.length, 'an option is cut short');
    const [earlier, value] = [found.get(type), bytes.subarray(at + 1, end)];
    insist(
      (earlier?.length ?? 0) + value.length <= 255 || !ECHOED.includes(type),
      'it is too long',
    );
    found.set(type, earlier ? Buffer.concat([earlier, value]) : value);
    at = end;
  }
}

/** RFC 6842, and RFC 3046 2.2, which wants its option last. */
const ECHOED = [OPTION.clientId, OPTION.relayAgent];

export const echoedOptions = ({ options }: Dhcp4Message): Option[] =>
  ECHOED.flatMap((type) => {
    const value = valueOf(options, type);
    return value ? [[type, value] as const] : [];
  });

export function addressOption({ options }: Dhcp4Message, type: number): string | undefined {
  const value = sized(options, type, 4);
  return value && formatIp(value);
}

export function encodeReply(message: Dhcp4Message): Buffer {
  const type: Option = [OPTION.messageType, Buffer.of(message.type)];
  const options = encodeOptions(SHORT, [type, ...message.options]);
  const bytes = Buffer.allocUnsafe(Math.max(SHORTEST, OPTIONS + options.length + 1)).fill(0);
  bytes[0] = BOOT_REPLY;
  bytes.writeUInt16BE(ETHERNET, 1);
  bytes.writeUInt32BE(message.xid, AT.xid);
  bytes.writeUInt16BE(message.wantsBroadcast ? BROADCAST_FLAG : 0, AT.flags);
  for (const field of ['ciaddr', 'yiaddr', 'giaddr'] as const)
    writeIp(message[field], bytes, AT[field]);
  writeMac(message.chaddr, bytes, AT.chaddr);
  bytes.writeUInt32BE(MAGIC_COOKIE, COOKIE);
  bytes[OPTIONS + options.copy(bytes, OPTIONS)] = END;
  return bytes;
}
