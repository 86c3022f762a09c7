import { formatMac, parseMac } from '../addresses.js';
import { type ListenOptions, SOCK_DGRAM, SOCK_RAW, Socket } from './socket.js';
import { succession } from './succession.js';

const AF_PACKET = 17;

/** `sll_pkttype`, by value. */
const RECIPIENTS = ['host', 'broadcast', 'multicast', 'other-host', 'outgoing'] as const;

export interface PacketSocketOptions {
  /** What to receive. A socket without one only sends. */
  readonly etherType?: number;
  /** The index of the only link to receive on. */
  readonly link?: number;
  /** Payloads include the link-layer header, so that the sender chooses its source address. */
  readonly wholeFrames?: boolean;
}

export interface FrameDestination {
  readonly link: number;
  readonly etherType: number;
  /** Not needed for a whole frame. */
  readonly mac?: string;
}

export interface Frame {
  /** Valid only during the call that delivers it. */
  readonly payload: Buffer;
  readonly link: number;
  readonly sourceMac: string;
  readonly recipient: (typeof RECIPIENTS)[number];
}

/** Frames below IP: packet(7). */
export class PacketSocket extends Socket {
  constructor({ etherType = 0, link = 0, wholeFrames = false }: PacketSocketOptions = {}) {
    // Protocol 0 receives nothing, so no other link's frame slips in before the bind.
    super(AF_PACKET, wholeFrames ? SOCK_RAW : SOCK_DGRAM, 0);
    const bind = () => this.bind(linkAddress({ link, etherType }), `link ${link}`);
    this.setUp(() => succession.bind(this, bind));
  }

  sendFrame(payload: Buffer, destination: FrameDestination): boolean {
    return this.send({ payload, address: linkAddress(destination) });
  }

  /** As `listen`, with each message decoded. */
  receive(onFrame: (frame: Frame) => void, options?: ListenOptions): () => void {
    return this.listen(({ payload, address }) => {
      onFrame({
        payload,
        link: address.readInt32LE(4),
        recipient: RECIPIENTS[address.readUInt8(10)] ?? 'other-host',
        sourceMac: formatMac(address.subarray(12, 12 + address.readUInt8(11))),
      });
    }, options);
  }
}

/** struct sockaddr_ll. */
export function linkAddress({ link, etherType, mac = '' }: FrameDestination): Buffer {
  const address = Buffer.alloc(20);
  address.writeUInt16LE(AF_PACKET);
  address.writeUInt16BE(etherType, 2);
  address.writeInt32LE(link, 4);
  address.writeUInt8(parseMac(mac).copy(address, 12), 11);
  return address;
}
