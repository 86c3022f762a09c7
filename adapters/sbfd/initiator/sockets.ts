import { ControlPacket, decodeControl, LONGEST_PACKET } from '../../bfd/packet.js';
import { type Demultiplexer, demultiplexer } from '../../bfd/sockets/demultiplexer.js';
import { bindSourcePort } from '../../bfd/sockets/source-socket.js';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import { familyOf } from '../../system/linux/addresses.js';
import type { Datagram } from '../../system/linux/sockets/datagram.js';
import type { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { SBFD_PORT, type Target } from '../spec.js';
import { labelledTransport } from './labelled-transport.js';
import type { OpenTransport, ProbeTransport } from './probe.js';
import { routedTransport } from './routed-transport.js';

const RECEIVE_BUFFER = 64 << 10;

/** Valid only during the call. */
export type ReplyListener = (
  reply: ControlPacket,
  arrival: Pick<Datagram, 'payload' | 'source'>,
) => void;

/** What an initiator, with a session or without, needs of the network. */
export interface ProbeChannel extends ProbeTransport {
  /** From the pool that classical BFD uses too (RFC 7880 4.2). It replaces the one before. */
  claimDiscriminator(): number;
  onReply?: ReplyListener;
}

const reply = new ControlPacket();

/** A source port of one initiator's own (RFC 7881 2), with a transport for its probes. */
export class InitiatorPort implements ProbeChannel {
  onReply?: ReplyListener;
  /** Hears of what is no S-BFD reply at all. */
  onInvalid?: () => void;
  readonly port: number;
  /** What the transport's choice among equal paths follows from. */
  readonly #chance: number;
  readonly #socket: IpSocket;
  readonly #pool: Demultiplexer;
  readonly #transport: ReturnType<OpenTransport>;
  #discriminator = 0;

  constructor(services: EngineServices, target: Target, inherited?: Saved<InitiatorPort>) {
    const open = target.labels ? labelledTransport : routedTransport;
    this.#pool = services.shared(demultiplexer);
    this.#chance = inherited?.chance ?? services.random();
    this.#socket = bindSourcePort(familyOf(target.destination), inherited?.port);
    try {
      this.port = this.#socket.port;
      this.#listen(this.#socket);
      this.#transport = open(
        { ...services, random: () => this.#chance },
        target,
        this.#socket,
        this.#listen,
      );
    } catch (thrown) {
      this.#socket.close();
      throw thrown;
    }
  }

  claimDiscriminator(inherited?: number): number {
    const previous = this.#discriminator;
    this.#discriminator = this.#pool.claimDiscriminator(() => 'wrong-path', inherited);
    this.#pool.releaseDiscriminator(previous);
    return this.#discriminator;
  }

  send(bytes: Buffer, ttl: number): boolean {
    return this.#transport.send(bytes, ttl);
  }

  close(): void {
    this.#pool.releaseDiscriminator(this.#discriminator);
    this.#transport.close?.();
    this.#socket.close();
  }

  save() {
    return { port: this.port, chance: this.#chance, discriminator: this.#discriminator };
  }

  readonly #listen = (socket: IpSocket): void => {
    socket.setReceiveBuffer(RECEIVE_BUFFER);
    socket.receive((datagram) => this.#deliver(datagram), { maxSize: LONGEST_PACKET });
  };

  #deliver(datagram: Datagram): void {
    const isReply = datagram.sourcePort === SBFD_PORT && !decodeControl(datagram.payload, reply);
    if (isReply) this.onReply?.(reply, datagram);
    else this.onInvalid?.();
  }
}
