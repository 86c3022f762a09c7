import { randomInt } from 'node:crypto';
import type { IpFamily } from '../linux/addresses.js';
import { type Destination, envelopeFor } from '../linux/sockets/datagram.js';
import { IP_OPTIONS } from '../linux/sockets/ip-options.js';
import { IpSocket } from '../linux/sockets/ip-socket.js';
import { tolerating } from '../linux/system-error.js';

const FIRST_PORT = 49152;
const PORTS = 16384;
/** CS6, network control (RFC 4594). */
export const TRAFFIC_CLASS = 0xc0;

const EMPTY = Buffer.alloc(0);
let nextPort = randomInt(PORTS);

/**
 * Sends one session's packets from a port of its own (RFC 5881 4). A socket for each session also
 * means that packets which wait for a dead neighbour cannot fill the send buffer of the others.
 */
export class SourceSocket {
  readonly port: number;
  readonly #socket: IpSocket;
  #message?: { address?: Buffer; control?: Buffer; payload: Buffer };

  constructor(family: IpFamily) {
    this.#socket = bindFreePort(family);
    this.port = this.#socket.port;
  }

  /** Undefined while there is nowhere to send to. */
  aim(destination: Destination | undefined): void {
    // As an option the TTL costs nothing; as a second control message, an allocation in the kernel.
    const { level, unicastTtl } = IP_OPTIONS[this.#socket.family];
    if (destination?.ttl) this.#socket.setOption(level, unicastTtl, destination.ttl);
    const envelope = destination && envelopeFor({ ...destination, ttl: undefined });
    this.#message = envelope && { address: envelope.address, control: envelope.control, payload: EMPTY };
  }

  send(payload: Buffer): boolean {
    if (!this.#message) return false;
    this.#message.payload = payload;
    return this.#socket.send(this.#message);
  }

  close(): void {
    this.#socket.close();
  }
}

function bindFreePort(family: IpFamily): IpSocket {
  for (let tries = 0; tries < PORTS; tries++) {
    const port = FIRST_PORT + (nextPort++ % PORTS);
    const options = { family, protocol: 'udp', port, trafficClass: TRAFFIC_CLASS } as const;
    const socket = tolerating(['EADDRINUSE'], () => new IpSocket(options));
    // Nothing is read from it, so it should hold as little as the kernel allows.
    if (socket) return socket.setUp(() => socket.setReceiveBuffer(0));
  }
  throw new Error(`Every UDP port from ${FIRST_PORT} up is in use.`);
}
