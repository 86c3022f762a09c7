import { isDeepStrictEqual } from 'node:util';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import { familyOf, type IpFamily, isLinkLocal } from '../../system/linux/addresses.js';
import { type Link, LOOPBACK_LINK } from '../../system/linux/rtnetlink/links.js';
import { tolerating } from '../../system/linux/system-error.js';
import { type Authentication, NO_AUTHENTICATION } from '../authentication/authentication.js';
import { chooseAuthentication } from '../authentication/choose.js';
import { OptimizedAuthentication } from '../authentication/optimized.js';
import { type Absorber, absorber } from '../load/absorber.js';
import { governor, HEAVY } from '../load/governor.js';
import { repeater } from '../load/repeater.js';
import type { ControlPacket } from '../packet.js';
import { Session } from '../session/session.js';
import {
  FULL_TTL,
  MULTIHOP_PORT,
  type OptimizedStatus,
  type SessionSpec,
  SINGLE_HOP_PORT,
} from '../spec.js';
import {
  type Arrival,
  type Demultiplexer,
  demultiplexer,
  type DropReason,
  type Listening,
  type Receiver,
  selectors,
} from './demultiplexer.js';
import { LinkEchoPath } from './link-echo-path.js';
import { outlets } from './outlets.js';
import { type SourcePort, SourceSocket } from './source-socket.js';
import { StraightPath } from './straight-path.js';

/** A session over UDP: single-hop (RFC 5881) or multihop (RFC 5883). */
export class IpSession {
  readonly session: Session;
  readonly destinationPort: number;
  /** Of a single-hop session, while the interface exists. */
  link?: Link;
  /** The address that the peer last opened the session to. */
  localAddress?: string;
  readonly #family: IpFamily;
  readonly #demultiplexer: Demultiplexer;
  readonly #listening: Listening;
  readonly #absorption: ReturnType<Absorber['open']>;
  readonly #straight?: StraightPath;
  #socket: SourceSocket;
  /** The link that the socket was opened for. */
  #socketLink?: number;
  /** The link that the last packet came by, which may be one on top of the session's. */
  #arrivalLink = 0;
  #discriminator: number;
  #selectors: string[] = [];
  #lowestTtl = FULL_TTL;
  #authentication: Authentication = NO_AUTHENTICATION;

  constructor(
    private readonly services: EngineServices,
    public spec: SessionSpec,
    link: Link | undefined,
    onChange: (failed: boolean) => void,
  ) {
    const isSingleHop = spec.path.kind === 'single-hop';
    this.link = link;
    this.destinationPort = isSingleHop ? SINGLE_HOP_PORT : MULTIHOP_PORT;
    this.#family = familyOf(spec.path.destination);
    this.#demultiplexer = services.shared(demultiplexer);
    this.#listening = this.#demultiplexer.listen(this.#family, this.destinationPort);
    try {
      this.#socket = this.#openSocket();
    } catch (thrown) {
      this.#listening.release();
      throw thrown;
    }
    this.#discriminator = this.#demultiplexer.claimDiscriminator(this.#receive);
    this.#absorption = services.shared(absorber).open(() => ({
      ...{ family: this.#family, port: this.destinationPort },
      ...{ link: this.#arrivalLink, lowestTtl: this.#lowestTtl },
    }));
    if (isSingleHop && this.#family === 'ipv6' && !isLinkLocal(spec.path.destination)) {
      this.#straight = new StraightPath(services, this);
    }
    const transport = {
      repetition: services
        .shared(repeater)
        .open(() => (this.#straight?.send ? undefined : this.#socket)),
      absorption: this.#absorption,
      send: (bytes: Buffer) => this.#straight?.send?.(bytes) ?? this.#socket.send(bytes),
      echo: isSingleHop ? new LinkEchoPath(services, this) : undefined,
    };
    const { clock, random } = services;
    const discriminator = this.#discriminator;
    const onStateChange = (failed: boolean) => {
      if (this.session.state === 'down') this.#straight?.checkSoon();
      onChange(failed);
    };
    this.session = new Session({ clock, random, transport, discriminator, onStateChange }, spec);
    this.#route();
    this.configure(spec, link);
  }

  get sourcePort(): number {
    return this.#socket.port;
  }

  get optimized(): OptimizedStatus | undefined {
    const authentication = this.#authentication;
    return authentication instanceof OptimizedAuthentication ? authentication.status : undefined;
  }

  configure(spec: SessionSpec, link: Link | undefined): void {
    const { session } = this;
    const echoMoves =
      spec.echoSource !== this.spec.echoSource || spec.path.source !== this.spec.path.source;
    const pathMoves =
      link?.index !== this.link?.index || !isDeepStrictEqual(spec.path, this.spec.path);
    this.spec = spec;
    this.link = link;
    if (pathMoves) {
      this.#followLink();
      this.#route();
    }
    const { clock } = this.services;
    this.#authentication = chooseAuthentication(
      clock,
      session,
      this.#authentication,
      spec.authentication,
    );
    session.authentication = spec.extension?.(this.#authentication) ?? this.#authentication;
    const isPlain = session.authentication === NO_AUTHENTICATION;
    const weight = isPlain ? (this.#absorption ? 1 : (1 + HEAVY) / 2) : HEAVY;
    this.services.shared(governor).admit(session, spec, weight);
    if (echoMoves) session.stopEcho();
    session.configure(spec);
  }

  close(): void {
    this.session.close();
    this.#absorption?.close();
    this.#straight?.close();
    this.services.shared(governor).dismiss(this.session);
    this.#select([]);
    this.#demultiplexer.releaseDiscriminator(this.#discriminator);
    this.#listening.release();
    this.#socket.close();
  }

  save() {
    const { port, isShared } = this.#socket;
    return {
      source: { port, isShared },
      localAddress: this.localAddress,
      isStraight: Boolean(this.#straight?.send),
      authentication: this.#authentication.save?.(),
      session: this.session.save(),
    };
  }

  restore({ source, localAddress, isStraight, authentication, session }: Saved<IpSession>): void {
    this.#socket.close();
    this.#socket = this.#openSocket(source);
    this.#route();
    this.#demultiplexer.releaseDiscriminator(this.#discriminator);
    this.#discriminator = this.#demultiplexer.claimDiscriminator(
      this.#receive,
      session.discriminator,
    );
    this.localAddress = localAddress;
    if (isStraight) this.#straight?.check();
    this.#authentication.restore?.(authentication);
    this.session.restore(session);
  }

  #openSocket(inherited?: SourcePort): SourceSocket {
    const onRefused = () => {
      this.session.statistics.sent--;
      this.session.statistics.sendFailures++;
    };
    // Any link will do for one that is absent, since nothing is sent.
    const link =
      this.spec.path.kind === 'multihop' ? undefined : (this.link?.index ?? LOOPBACK_LINK);
    const outlet = this.services.shared(outlets).open(this.#family, onRefused, inherited, link);
    this.#socketLink = link;
    return new SourceSocket(this.#family, outlet);
  }

  /** An IPv6 socket is bound to its link. One for another link can have the same port. */
  #followLink(): void {
    if (this.#family === 'ipv4' || !this.link || this.link.index === this.#socketLink) return;
    const old = this.#socket;
    this.#socket = tolerating(['EADDRINUSE'], () => this.#openSocket(old)) ?? this.#openSocket();
    old.close();
  }

  #route(): void {
    this.#straight?.checkSoon();
    const { path } = this.spec;
    const { source, destination } = path;
    const target = { address: destination, port: this.destinationPort, source };
    if (path.kind === 'multihop') {
      this.#lowestTtl = path.rxTtl;
      this.#socket.aim({ ...target, ttl: path.txTtl === FULL_TTL ? undefined : path.txTtl });
      this.#select([selectors.addressPair(path.source, destination)]);
    } else if (this.link) {
      const { index, hasNeighbours } = this.link;
      const anySource = hasNeighbours ? [] : [selectors.pointToPoint(index, this.#family)];
      this.#socket.aim({ ...target, link: index });
      this.#select([selectors.neighbour(index, destination), ...anySource]);
    } else {
      this.#socket.aim(undefined);
      this.#select([]);
    }
  }

  #select(wanted: string[]): void {
    const { bySelector } = this.#demultiplexer;
    for (const old of this.#selectors) {
      if (bySelector.get(old) === this.#receive) bySelector.delete(old);
    }
    for (const selector of wanted) bySelector.set(selector, this.#receive);
    this.#selectors = wanted;
  }

  readonly #receive: Receiver = (packet, arrival, port) => {
    const reason = this.#take(packet, arrival, port);
    if (reason) this.session.statistics.invalid++;
    return reason;
  };

  #take(packet: ControlPacket, arrival: Arrival, port: number): DropReason | undefined {
    if (port !== this.destinationPort || arrival.family !== this.#family) return 'wrong-path';
    if (port === SINGLE_HOP_PORT) {
      if (this.#demultiplexer.linkOf(arrival) !== this.link?.index) return 'wrong-path';
      this.#arrivalLink = arrival.link;
    }
    if (arrival.ttl < this.#lowestTtl) return 'bad-ttl';
    const { session, localAddress } = this;
    // Before the session acts, so that the change which it announces has the address.
    if (session.state === 'down') this.localAddress = arrival.destination;
    if (session.receive(packet, arrival.payload)) return undefined;
    this.localAddress = localAddress;
    return 'authentication-failed';
  }
}
