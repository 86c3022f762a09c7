import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import { familyOf } from '../../system/linux/addresses.js';
import { type Demultiplexer, demultiplexer } from '../sockets/demultiplexer.js';
import { bindSourcePort, SourceSocket } from '../sockets/source-socket.js';
import { FULL_TTL, SINGLE_HOP_PORT } from '../spec.js';
import { Head, type HeadTimers } from './head.js';
import { Tail } from './tail.js';

/** From a head to a multicast group on one link. It is for the client to join that group. */
export interface MultipointPath {
  readonly link: number;
  readonly source: string;
  readonly destination: string;
  /** For a tail: whether another address is the head's too. */
  readonly isAlias?: (source: string) => boolean;
}

export interface OpenTail {
  readonly tail: Tail;
  close(): void;
}

/** The multipoint sessions of the process, over UDP. A tail exists only if a client asks for it. */
export class MultipointSessions {
  /** By the head's discriminator, which is unique only to its head (RFC 8562 5.7). */
  readonly #tails = new Map<number, Map<Tail, MultipointPath>>();
  readonly #demultiplexer: Demultiplexer;

  constructor(private readonly services: EngineServices) {
    this.#demultiplexer = services.shared(demultiplexer);
    this.#demultiplexer.multipoint = (packet, arrival, port) => {
      const candidates = port === SINGLE_HOP_PORT && this.#tails.get(packet.myDiscriminator);
      for (const [tail, { link, source, destination, isAlias }] of candidates || []) {
        if (arrival.link !== link) continue;
        if (arrival.source !== source && !isAlias?.(arrival.source)) continue;
        if (arrival.destination !== destination) return 'wrong-path';
        return arrival.ttl === FULL_TTL ? tail.receive(packet) : 'bad-ttl';
      }
      return 'multipoint';
    };
  }

  /** A new session, with a new discriminator. `retire` ends it. */
  openHead(
    { link, source, destination }: MultipointPath,
    timers: HeadTimers,
    inherited?: Saved<Head>,
  ): Head {
    const { clock, random } = this.services;
    const family = familyOf(source);
    const socket = new SourceSocket(family, bindSourcePort(family, inherited?.port));
    socket.aim({ address: destination, port: SINGLE_HOP_PORT, source, link, ttl: FULL_TTL });
    const discriminator = this.#demultiplexer.claimDiscriminator(
      () => 'multipoint',
      inherited?.packet.myDiscriminator,
    );
    const onClosed = () => {
      socket.close();
      this.#demultiplexer.releaseDiscriminator(discriminator);
    };
    const send = (bytes: Buffer) => socket.send(bytes);
    const { port } = socket;
    return new Head({ clock, random, discriminator, port, send, onClosed }, timers, inherited);
  }

  /** Throws if the port cannot be had. */
  openTail(
    path: MultipointPath,
    discriminator: number,
    onChange: (failed: boolean) => void,
  ): OpenTail {
    const listening = this.#demultiplexer.listen(familyOf(path.source), SINGLE_HOP_PORT);
    const tail = new Tail(this.services.clock, onChange);
    const alike = this.#tails.get(discriminator) ?? new Map<Tail, MultipointPath>();
    this.#tails.set(discriminator, alike.set(tail, path));
    const close = () => {
      tail.close();
      listening.release();
      alike.delete(tail);
      if (alike.size === 0) this.#tails.delete(discriminator);
    };
    return { tail, close };
  }
}

/** For `services.shared`. */
export const multipointSessions = (services: EngineServices): MultipointSessions =>
  new MultipointSessions(services);
