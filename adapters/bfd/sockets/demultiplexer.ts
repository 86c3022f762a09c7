import { randomInt } from 'node:crypto';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import type { IpFamily } from '../../system/linux/addresses.js';
import type { Datagram } from '../../system/linux/sockets/datagram.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { type Absorber, absorber } from '../load/absorber.js';
import { type Repeater, repeater } from '../load/repeater.js';
import { ControlPacket, decodeControl, LONGEST_PACKET, type PacketFault } from '../packet.js';
import { MULTIHOP_PORT } from '../spec.js';

/** Holds a fifth of a second of packets from several thousand fast sessions. */
const RECEIVE_BUFFER = 16 << 20;
/** Lower ones stand in while a predecessor's are yet to come, and so cannot collide with those. */
const LOWEST_DISCRIMINATOR = 2 ** 20;

export type DropReason =
  | PacketFault
  | 'multipoint'
  | 'unknown-session'
  | 'bad-state'
  | 'wrong-path'
  | 'bad-ttl'
  | 'unsolicited-not-allowed'
  | 'unsolicited-limit'
  | 'authentication-failed';

export type Arrival = Pick<
  Datagram,
  'family' | 'payload' | 'source' | 'destination' | 'link' | 'ttl'
>;

/** Takes a packet, or says why not. Its arguments are valid only during the call. */
export type Receiver = (
  packet: ControlPacket,
  arrival: Arrival,
  port: number,
) => DropReason | undefined;

/** What selects a session while Your Discriminator is zero: RFC 5881 3 and 6, RFC 5883 4.1. */
export const selectors = {
  neighbour: (link: number, source: string) => `${link} ${source}`,
  pointToPoint: (link: number, family: IpFamily) => `${link} ${family}`,
  addressPair: (local: string, remote: string) => `${local} ${remote}`,
};

export interface Listening {
  /** For joining a multicast group. */
  readonly socket: IpSocket;
  release(): void;
}

/** Owns the control ports and the discriminators, for every kind of BFD in the process. */
export class Demultiplexer {
  readonly dropped = new Map<DropReason, number>();
  /** For Your Discriminator zero, by one of the `selectors`. */
  readonly bySelector = new Map<string, Receiver>();
  /** Gets the packets that have the M bit (RFC 8562). Without it they are dropped. */
  multipoint?: Receiver;
  /** Gets the packets with Your Discriminator zero that select no session (RFC 9468). */
  unsolicited?: Receiver;
  /** For a link that receives on behalf of another, as that of a virtual MAC does: the other. */
  readonly lowerLinks = new Map<number, number>();
  readonly #byDiscriminator = new Map<number, Receiver>();
  readonly #ports = new Map<string, { socket: IpSocket; users: number }>();
  readonly #packet = new ControlPacket();

  constructor(
    private readonly isInheriting = () => false,
    private readonly relief?: { readonly absorber: Absorber; readonly repeater: Repeater },
  ) {}

  /** A discriminator that is unique in this system and hard to guess (RFC 5880 6.8.1). */
  claimDiscriminator(receiver: Receiver, inherited?: number): number {
    const discriminator = inherited ?? this.#unusedDiscriminator();
    this.#byDiscriminator.set(discriminator, receiver);
    return discriminator;
  }

  releaseDiscriminator(discriminator: number): void {
    this.#byDiscriminator.delete(discriminator);
  }

  /** A port is open for as long as anyone listens on it. */
  listen(family: IpFamily, port: number): Listening {
    const key = `${family} ${port}`;
    const open = this.#ports.get(key) ?? { socket: this.#open(family, port), users: 0 };
    this.#ports.set(key, open);
    open.users++;
    const release = () => {
      if (--open.users > 0) return;
      open.socket.close();
      this.#ports.delete(key);
    };
    return { socket: open.socket, release };
  }

  linkOf({ link }: Arrival): number {
    return this.lowerLinks.get(link) ?? link;
  }

  deliver(arrival: Arrival, port: number): void {
    const reason = decodeControl(arrival.payload, this.#packet) ?? this.#dispatch(arrival, port);
    if (reason) this.dropped.set(reason, (this.dropped.get(reason) ?? 0) + 1);
  }

  save() {
    return { dropped: this.dropped };
  }

  restore({ dropped }: Saved<Demultiplexer>): void {
    for (const [reason, count] of dropped) this.dropped.set(reason, count);
  }

  #unusedDiscriminator(): number {
    for (;;) {
      // V8 keeps integers below 2^31 unboxed.
      const discriminator = this.isInheriting()
        ? randomInt(1, LOWEST_DISCRIMINATOR)
        : randomInt(LOWEST_DISCRIMINATOR, 2 ** 31);
      if (!this.#byDiscriminator.has(discriminator)) return discriminator;
    }
  }

  /** RFC 5880 6.8.6, up to the selection of the session. */
  #dispatch(arrival: Arrival, port: number): DropReason | undefined {
    const packet = this.#packet;
    const { yourDiscriminator, state } = packet;
    if (packet.multipoint) {
      return this.multipoint ? this.multipoint(packet, arrival, port) : 'multipoint';
    }
    if (yourDiscriminator === 0 && state !== 'down' && state !== 'adminDown') return 'bad-state';
    const receiver =
      yourDiscriminator === 0
        ? (this.#select(arrival, port) ?? this.unsolicited)
        : this.#byDiscriminator.get(yourDiscriminator);
    if (!receiver) return 'unknown-session';
    // A session with an address of this host would come Up with itself.
    const isOwn =
      arrival.source === arrival.destination &&
      receiver === this.#byDiscriminator.get(packet.myDiscriminator);
    return isOwn ? 'wrong-path' : receiver(packet, arrival, port);
  }

  #select(arrival: Arrival, port: number): Receiver | undefined {
    const { family, source, destination } = arrival;
    const link = this.linkOf(arrival);
    const { bySelector } = this;
    if (port === MULTIHOP_PORT) return bySelector.get(selectors.addressPair(destination, source));
    return (
      bySelector.get(selectors.neighbour(link, source)) ??
      bySelector.get(selectors.pointToPoint(link, family))
    );
  }

  #open(family: IpFamily, port: number): IpSocket {
    return new IpSocket({ family, protocol: 'udp', port }).setUp((socket) => {
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      this.relief?.absorber.attach(socket, family, port);
      const onDatagram = (datagram: Datagram) => {
        this.deliver(datagram, port);
        // A turn's worth of news can take longer than the peers of the other sessions wait.
        this.relief?.repeater.sendDue();
      };
      socket.receive(onDatagram, { maxSize: LONGEST_PACKET });
    });
  }
}

/** For `services.shared`. */
export const demultiplexer = (services: EngineServices): Demultiplexer =>
  services.carry(
    'bfd-demultiplexer',
    new Demultiplexer(() => services.isInheriting(), {
      absorber: services.shared(absorber),
      repeater: services.shared(repeater),
    }),
  );
