import { randomInt } from 'node:crypto';
import type { IpFamily } from '../../system/linux/addresses.js';
import { NETWORK_CONTROL } from '../../system/linux/ip-packet.js';
import { type Destination, envelopeFor } from '../../system/linux/sockets/datagram.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import type { Message } from '../../system/linux/sockets/message-vector.js';
import { tolerating } from '../../system/linux/system-error.js';
import { FULL_TTL, SOURCE_PORTS, sourcePort } from '../spec.js';

const NO_BYTES = Buffer.alloc(0);

let nextPort = randomInt(SOURCE_PORTS);

export interface SourcePort {
  readonly port: number;
  readonly isShared?: boolean;
}

/** A bound socket, or a share in one. */
export interface Outlet extends SourcePort {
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

  close(): void {
    this.outlet.close();
  }
}

/** `inherited` is the port that a predecessor of this process had for the same purpose. */
export function bindSourcePort(family: IpFamily, inherited?: number): IpSocket {
  const options = {
    family,
    protocol: 'udp',
    ttl: FULL_TTL,
    trafficClass: NETWORK_CONTROL,
  } as const;
  // Nothing is read from it, so it should hold as little as the kernel allows.
  const bind = (port: number) =>
    new IpSocket({ ...options, port, isInherited: port === inherited }).setUp((socket) =>
      socket.setReceiveBuffer(0),
    );
  if (inherited !== undefined) return bind(inherited);
  for (let tries = 0; tries < SOURCE_PORTS; tries++) {
    const socket = tolerating(['EADDRINUSE'], () => bind(sourcePort(nextPort++)));
    if (socket) return socket;
  }
  throw new Error(`Every UDP port from ${sourcePort(0)} up is in use.`);
}
