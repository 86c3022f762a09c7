import type { IpFamily } from '../system/linux/addresses.js';
import {
  decodeIpPacket,
  ETHERTYPE,
  type IpPacket,
  PROTOCOL_AT,
} from '../system/linux/ip-packet.js';
import { IpSocket } from '../system/linux/sockets/ip-socket.js';
import { PacketSocket } from '../system/linux/sockets/packet-socket.js';
import { ETHERNET_HEADER } from './protocol/frames.js';
import { VRRP_GROUP, VRRP_PROTOCOL } from './protocol/packet.js';

/** For several rounds of all 255 groups. */
const BUFFER_SIZE = 2 << 20;
const LONGEST_FRAME = 2048;

/**
 * VRRP on one link, below IP. A raw IP socket could not send from the virtual MAC, and a master
 * would never hear the returning owner, whose source address the kernel takes for one of its own.
 */
export class VrrpSocket {
  readonly #frames: PacketSocket;
  /** Only has the interface, and any switch that snoops, pass the multicast group. */
  readonly #membership: IpSocket;

  constructor(family: IpFamily, link: number, onPacket: (packet: IpPacket) => void) {
    this.#membership = new IpSocket({ family, protocol: VRRP_PROTOCOL, link }).setUp((socket) => {
      socket.setReceiveBuffer(0);
      socket.joinGroup(VRRP_GROUP[family], link);
    });
    try {
      this.#frames = openFrames(family, link, onPacket);
    } catch (thrown) {
      this.#membership.close();
      throw thrown;
    }
  }

  send(frame: Buffer): boolean {
    return this.#frames.send({ payload: frame });
  }

  close(): void {
    this.#frames.close({ inBackground: true });
    this.#membership.close();
  }
}

function openFrames(family: IpFamily, link: number, onPacket: (packet: IpPacket) => void) {
  const options = { etherType: ETHERTYPE[family], link, wholeFrames: true };
  return new PacketSocket(options).setUp((socket) => {
    socket.attachFilter([
      [0x30, 0, 0, ETHERNET_HEADER + PROTOCOL_AT[family]], // Load the protocol.
      [0x15, 0, 1, VRRP_PROTOCOL],
      [0x06, 0, 0, LONGEST_FRAME], // Accept.
      [0x06, 0, 0, 0], // Drop.
    ]);
    socket.setReceiveBuffer(BUFFER_SIZE);
    socket.setSendBuffer(BUFFER_SIZE);
    socket.receive((frame) => {
      // The frames of a VLAN on this link come here too, as another link's or another host's.
      if (frame.link !== link || frame.recipient !== 'multicast') return;
      const packet = decodeIpPacket(family, frame.payload.subarray(ETHERNET_HEADER));
      const isOurs =
        packet?.protocol === VRRP_PROTOCOL && packet.destination === VRRP_GROUP[family];
      if (isOurs) onPacket(packet);
    });
  });
}
