import type { IpFamily } from '../system/linux/addresses.js';
import {
  decodeIpPacket,
  ETHERTYPE,
  type IpPacket,
  NETWORK_CONTROL,
  PROTOCOL_AT,
} from '../system/linux/ip-packet.js';
import { envelopeFor } from '../system/linux/sockets/datagram.js';
import { IpSocket } from '../system/linux/sockets/ip-socket.js';
import { PacketSocket } from '../system/linux/sockets/packet-socket.js';
import { ETHERNET_HEADER } from './protocol/frames.js';
import { FULL_TTL, VRRP_GROUP, VRRP_PROTOCOL } from './protocol/packet.js';

/** For several rounds of all 255 groups. */
const BUFFER_SIZE = 2 << 20;
const LONGEST_FRAME = 2048;

interface Listener {
  /** Whether frames that arrive on this link are addressed to a virtual MAC of ours. */
  isOurMacvlan(link: number): boolean;
  onPacket(packet: IpPacket): void;
}

/**
 * VRRP on one link, below IP. A raw IP socket could not send from the virtual MAC, and a master
 * would never hear the returning owner, whose source address the kernel takes for one of its own.
 */
export class VrrpSocket {
  readonly #frames: PacketSocket;
  /** Sends to unicast peers, and has the interface and any switch pass the multicast group. */
  readonly #ip: IpSocket;

  constructor(
    family: IpFamily,
    private readonly link: number,
    listener: Listener,
  ) {
    const header = { protocol: VRRP_PROTOCOL, ttl: FULL_TTL, trafficClass: NETWORK_CONTROL };
    this.#ip = new IpSocket({ family, link, ...header }).setUp((socket) => {
      // It drops everything. With a full buffer, the kernel would answer that nobody listens.
      socket.attachFilter([[0x06, 0, 0, 0]]);
      // What waits for a dead peer's MAC must leave room for the other peers.
      socket.setSendBuffer(2 * BUFFER_SIZE);
      socket.joinGroup(VRRP_GROUP[family], link);
    });
    try {
      this.#frames = openFrames(family, link, listener);
    } catch (thrown) {
      this.#ip.close();
      throw thrown;
    }
  }

  send(frame: Buffer): boolean {
    return this.#frames.send({ payload: frame });
  }

  sendTo(peer: string, source: string, payload: Buffer): boolean {
    return this.#ip.send({ ...envelopeFor({ address: peer, source, link: this.link }), payload });
  }

  close(): void {
    this.#frames.close({ inBackground: true });
    this.#ip.close();
  }
}

function openFrames(family: IpFamily, link: number, listener: Listener) {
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
      const isHere =
        frame.recipient === 'host'
          ? frame.link === link || listener.isOurMacvlan(frame.link)
          : frame.link === link && frame.recipient === 'multicast';
      if (!isHere) return;
      const packet = decodeIpPacket(family, frame.payload.subarray(ETHERNET_HEADER));
      if (packet?.protocol === VRRP_PROTOCOL) listener.onPacket(packet);
    });
  });
}
