import { ControlPacket, decodeControl, LONGEST_PACKET } from '../../bfd/packet.js';
import { type Demultiplexer, demultiplexer } from '../../bfd/sockets/demultiplexer.js';
import { bindSourcePort } from '../../bfd/sockets/source-socket.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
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
  readonly #socket: IpSocket;
  readonly #pool: Demultiplexer;
  readonly #transport: ReturnType<OpenTransport>;
  #discriminator = 0;

  constructor(services: EngineServices, target: Target) {
    const open = target.labels ? labelledTransport : routedTransport;
    this.#pool = services.shared(demultiplexer);
    this.#socket = bindSourcePort(familyOf(target.destination));
    try {
      this.port = this.#socket.port;
      this.#socket.setReceiveBuffer(RECEIVE_BUFFER);
      this.#socket.receive((datagram) => this.#deliver(datagram), { maxSize: LONGEST_PACKET });
      this.#transport = open(services, target, this.#socket);
    } catch (thrown) {
      this.#socket.close();
      throw thrown;
    }
  }

  claimDiscriminator(): number {
    const previous = this.#discriminator;
    this.#discriminator = this.#pool.claimDiscriminator(() => 'wrong-path');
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

  #deliver(datagram: Datagram): void {
    const isReply = datagram.sourcePort === SBFD_PORT && !decodeControl(datagram.payload, reply);
    if (isReply) this.onReply?.(reply, datagram);
    else this.onInvalid?.();
  }
}
