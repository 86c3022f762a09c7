import { randomInt } from 'node:crypto';
import type { IpFamily } from '../../system/linux/addresses.js';
import { NETWORK_CONTROL } from '../../system/linux/ip-packet.js';
import {
  type Destination,
  type Envelope,
  envelopeFor,
} from '../../system/linux/sockets/datagram.js';
import { IP_OPTIONS } from '../../system/linux/sockets/ip-options.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import type { Message } from '../../system/linux/sockets/message-vector.js';
import { SOL_SOCKET } from '../../system/linux/sockets/socket.js';
import { tolerating } from '../../system/linux/system-error.js';
import { FULL_TTL, SOURCE_PORTS, sourcePort } from '../spec.js';

const SO_DONTROUTE = 5;
const IP_MTU_DISCOVER = 10;
const IP_PMTUDISC_DO = 2;
const NO_BYTES = Buffer.alloc(0);

let nextPort = randomInt(SOURCE_PORTS);

export interface SourcePort {
  readonly port: number;
  readonly isShared?: boolean;
}

/** A bound socket, or a share in one. */
export interface Outlet extends SourcePort {
  readonly fd: number;
  send(message: Message): boolean;
  close(): void;
}

/** Sends one session's packets, always from the same port (RFC 5881 4). */
export class SourceSocket {
  readonly port: number;
  readonly isShared?: boolean;
  #message?: { address?: Buffer; control?: Buffer; payload: Buffer };

  constructor(
    family: IpFamily,
    private readonly outlet: Outlet = bindSourcePort(family),
  ) {
    this.port = outlet.port;
    this.isShared = outlet.isShared;
  }

  /** Undefined while there is nowhere to send to. The TTL is 255 unless it says otherwise. */
  aim(destination: Destination | undefined): void {
    const envelope = destination && envelopeFor(destination);
    const { address, control } = envelope ?? {};
    this.#message = envelope && { address, control, payload: NO_BYTES };
  }

  send(payload: Buffer): boolean {
    if (!this.#message) return false;
    this.#message.payload = payload;
    return this.outlet.send(this.#message);
  }

  get fd(): number {
    return this.outlet.fd;
  }

  get envelope(): Envelope | undefined {
    return this.#message;
  }

  close(): void {
    this.outlet.close();
  }
}

/**
 * `inherited` is the port that a predecessor of this process had for the same purpose. With a `link`,
 * packets go straight to a neighbour on it, whatever other routes there are (RFC 5881 6).
 */
export function bindSourcePort(family: IpFamily, inherited?: number, link?: number): IpSocket {
  const options = {
    family,
    protocol: 'udp',
    ttl: FULL_TTL,
    trafficClass: NETWORK_CONTROL,
    // To IPv6, the link in a message that has a source address is only a hint.
    link: family === 'ipv6' ? link : undefined,
  } as const;
  // Nothing is read from it, so it should hold as little as the kernel allows.
  const bind = (port: number) =>
    new IpSocket({ ...options, port, isInherited: port === inherited }).setUp((socket) => {
      socket.setReceiveBuffer(0);
      if (link === undefined || family === 'ipv6') return;
      socket.setOption(SOL_SOCKET, SO_DONTROUTE, 1);
      // A packet that is never fragmented needs no identification, which is slow to choose.
      socket.setOption(IP_OPTIONS.ipv4.level, IP_MTU_DISCOVER, IP_PMTUDISC_DO);
    });
  if (inherited !== undefined) return bind(inherited);
  for (let tries = 0; tries < SOURCE_PORTS; tries++) {
    const socket = tolerating(['EADDRINUSE'], () => bind(sourcePort(nextPort++)));
    if (socket) return socket;
  }
  throw new Error(`Every UDP port from ${sourcePort(0)} up is in use.`);
}
