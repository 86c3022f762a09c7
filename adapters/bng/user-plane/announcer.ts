import { parseIp, parseMac } from '../../system/linux/addresses.js';
import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import type { Link } from '../../system/linux/rtnetlink/links.js';
import { PacketSocket } from '../../system/linux/sockets/packet-socket.js';
import { ALL_NODES, encodeNeighborAdvertisement } from '../../system/nd/packet.js';
import { arpPacket, discoveryPacket } from '../service-interface/discovery.js';
import { encodeFrame } from '../service-interface/frame.js';
import type { User } from './model.js';
import { tagsOf } from './service.js';

/** So that a bulk load floods no link, and loses little of its own speed. */
const USERS_AT_ONCE = 100;
const PAUSE_MS = 50;

/**
 * Tells hosts their gateway's MAC address, as they may have had another user plane's. Each is told
 * alone, since its neighbours may still be served there.
 */
export class Announcer {
  /** The latest first, so that one move does not wait behind a bulk load. */
  readonly #due: User[] = [];
  #socket: PacketSocket | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    /** None for a user that is no longer served. */
    private readonly linkOf: (user: User) => Link | undefined,
    private readonly onFault: (error: unknown) => void,
  ) {}

  tell(user: User): void {
    if (user['access-type'] === 'pppoe') return;
    this.#due.push(user);
    this.#timer ??= setTimeout(this.#sendSome).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#socket?.close();
  }

  readonly #sendSome = (): void => {
    try {
      for (const user of this.#due.splice(-USERS_AT_ONCE)) this.#send(user);
    } catch (error) {
      this.onFault(error);
    }
    this.#timer = this.#due.length > 0 ? setTimeout(this.#sendSome, PAUSE_MS).unref() : undefined;
  };

  #send(user: User): void {
    const { index: link = 0, mac } = this.linkOf(user) ?? {};
    if (!mac) return;
    const socket = (this.#socket ??= new PacketSocket({ wholeFrames: true }));
    const send = (etherType: number, payload: Buffer) => {
      const frame = encodeFrame({
        destination: user['mac-address'],
        source: mac,
        tags: tagsOf(user),
        etherType,
        payload,
      });
      socket.sendFrame(frame, { link, etherType: frame.readUInt16BE(12) });
    };
    const { ipv4, ipv6 } = user;
    if (ipv4) {
      // RFC 5227 2.3.
      const ip = parseIp(ipv4.gateway);
      send(
        ETHERTYPE.arp,
        arpPacket('request', { mac: parseMac(mac), ip }, { mac: Buffer.alloc(6), ip }),
      );
    }
    if (ipv6)
      send(
        ETHERTYPE.ipv6,
        discoveryPacket(ipv6.gateway, ALL_NODES, encodeNeighborAdvertisement(ipv6.gateway, mac)),
      );
  }
}
