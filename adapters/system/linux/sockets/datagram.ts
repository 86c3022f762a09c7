import { ADDRESS_FAMILY, familyOf, formatIp, type IpFamily, parseIp } from '../addresses.js';
import { IP_OPTIONS } from './ip-options.js';
import type { Message } from './message-vector.js';

const CMSG_HEADER = 16;
const alignControl = (length: number) => (length + 7) & ~7;

export interface Endpoint {
  readonly address: string;
  readonly port?: number;
  /** The index of the link to use. A link-local or multicast address needs it. */
  readonly link?: number;
}

/** A sockaddr_in or sockaddr_in6. */
export function socketAddress({ address, port = 0, link = 0 }: Endpoint): Buffer {
  const family = familyOf(address);
  const bytes = Buffer.alloc(family === 'ipv4' ? 16 : 28);
  bytes.writeUInt16LE(ADDRESS_FAMILY[family]);
  bytes.writeUInt16BE(port, 2);
  bytes.set(parseIp(address), family === 'ipv4' ? 4 : 8);
  if (family === 'ipv6') bytes.writeUInt32LE(link, 24);
  return bytes;
}

export interface Destination extends Endpoint {
  readonly source?: string;
  readonly ttl?: number;
}

/** Everything of a message but its payload. Make it once, then send `{ ...envelope, payload }`. */
export type Envelope = Omit<Message, 'payload'>;

export function envelopeFor(destination: Destination): Envelope {
  const { source, link, ttl } = destination;
  const family = familyOf(destination.address);
  const { level, packetInfoMessage, ttlMessage } = IP_OPTIONS[family];
  const control: Buffer[] = [];
  if (source !== undefined || link !== undefined) {
    // struct in_pktinfo, struct in6_pktinfo.
    const info = Buffer.alloc(family === 'ipv4' ? 12 : 20);
    info.writeUInt32LE(link ?? 0, family === 'ipv4' ? 0 : 16);
    if (source !== undefined) info.set(parseIp(source), family === 'ipv4' ? 4 : 0);
    control.push(controlMessage(level, packetInfoMessage, info));
  }
  if (ttl !== undefined) control.push(controlMessage(level, ttlMessage, Buffer.of(ttl, 0, 0, 0)));
  return { address: socketAddress(destination), control: Buffer.concat(control) };
}

function controlMessage(level: number, type: number, data: Buffer): Buffer {
  const bytes = Buffer.alloc(CMSG_HEADER + alignControl(data.length));
  bytes.writeUInt32LE(CMSG_HEADER + data.length);
  bytes.writeInt32LE(level, 8);
  bytes.writeInt32LE(type, 12);
  bytes.set(data, CMSG_HEADER);
  return bytes;
}

/** A received datagram, valid only during the call that delivers it. Fields are read on demand. */
export class Datagram {
  constructor(
    readonly family: IpFamily,
    readonly payload: Buffer,
    private readonly message: Required<Message>,
  ) {}

  get source(): string {
    const { address } = this.message;
    return formatIp(this.family === 'ipv4' ? address.subarray(4, 8) : address.subarray(8, 24));
  }

  get sourcePort(): number {
    return this.message.address.readUInt16BE(2);
  }

  get destination(): string {
    const info = this.#find(IP_OPTIONS[this.family].packetInfoMessage);
    const [start, end] = this.family === 'ipv4' ? [8, 12] : [0, 16];
    return formatIp(this.message.control.subarray(info + start, info + end));
  }

  /** The index of the link that it arrived on. */
  get link(): number {
    const info = this.#find(IP_OPTIONS[this.family].packetInfoMessage);
    return this.message.control.readUInt32LE(info + (this.family === 'ipv4' ? 0 : 16));
  }

  /** The TTL, or the hop limit. */
  get ttl(): number {
    return this.message.control.readInt32LE(this.#find(IP_OPTIONS[this.family].ttlMessage));
  }

  /** The offset of a control message's data. */
  #find(type: number): number {
    const { control } = this.message;
    const { level } = IP_OPTIONS[this.family];
    for (let at = 0; at < control.length; at += alignControl(control.readUInt32LE(at))) {
      if (control.readInt32LE(at + 8) === level && control.readInt32LE(at + 12) === type) {
        return at + CMSG_HEADER;
      }
    }
    throw new Error(`The kernel attached no control message of type ${type}`);
  }
}
