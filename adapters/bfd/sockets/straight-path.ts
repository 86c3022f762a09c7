import type { Timer } from '../../runtime/engine/clock.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import type { Link } from '../../system/linux/rtnetlink/links.js';
import { findNeighbour, resolveNeighbour } from '../../system/linux/rtnetlink/neighbours.js';
import { lookUpRoute } from '../../system/linux/rtnetlink/routes.js';
import { rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import { PacketSocket } from '../../system/linux/sockets/packet-socket.js';
import { tolerating } from '../../system/linux/system-error.js';
import { udpPacket } from '../../system/linux/udp-packet.js';
import type { Session } from '../session/session.js';
import { FULL_TTL, type SessionSpec, SINGLE_HOP_PORT } from '../spec.js';

/** The mean time between checks. */
const CHECK_MS = 2000;

/** What the path reads from its session, as it is at the time. */
export interface StraightOwner {
  readonly spec: SessionSpec;
  readonly link?: Link;
  readonly sourcePort: number;
  readonly localAddress?: string;
  readonly session: Pick<Session, 'state' | 'followTransport'>;
}

/** Undefined without CAP_NET_RAW. */
const frameSocket = () => tolerating(['EPERM'], () => new PacketSocket());

/**
 * Sends to an IPv6 neighbour in frames, while the routes of its link lead through a gateway or nowhere
 * (RFC 5881 6). Linux has SO_DONTROUTE only for IPv4. A session that is Up by its socket is not checked.
 */
export class StraightPath {
  /** Present while it is needed. */
  send?: (bytes: Buffer) => boolean;
  readonly #timer: Timer;

  constructor(
    private readonly services: EngineServices,
    private readonly owner: StraightOwner,
  ) {
    this.#timer = services.clock.timer(() => this.check());
  }

  /** The session or its path has changed. */
  checkSoon(): void {
    this.#timer.setAfter(0);
  }

  check(): void {
    const { session } = this.owner;
    if (!this.send && session.state === 'up') return;
    const wasNeeded = Boolean(this.send);
    this.send = this.#find();
    if (wasNeeded !== Boolean(this.send)) session.followTransport();
    this.#timer.setAfter(CHECK_MS * (0.5 + this.services.random()));
  }

  close(): void {
    this.#timer.cancel();
  }

  #find(): StraightPath['send'] {
    const { spec, link, sourcePort, localAddress } = this.owner;
    const { destination } = spec.path;
    if (!link?.hasNeighbours) return undefined;
    const route = lookUpRoute({ to: destination, leavesBy: link.index });
    if (route && route.gateway === undefined) return undefined;
    const source = spec.path.source ?? localAddress ?? route?.preferredSource;
    const socket = this.services.shared(frameSocket);
    if (!socket || source === undefined) return undefined;

    const peer = { link: link.index, ip: destination };
    const known = findNeighbour(peer);
    const isStatic = known?.state === 'permanent' || known?.state === 'noarp';
    // No routed packet will have the kernel do it. If it is refused, an entry may come by other means.
    if (!isStatic) rtnetlink().executeAll([resolveNeighbour(peer)]);
    const headers = {
      source,
      destination,
      sourcePort,
      destinationPort: SINGLE_HOP_PORT,
      ttl: FULL_TTL,
    };
    let mac = known?.mac;
    return (bytes) => {
      mac ??= findNeighbour(peer)?.mac;
      const frame = { link: link.index, etherType: ETHERTYPE.ipv6, mac };
      return mac !== undefined && socket.sendFrame(udpPacket(headers, bytes), frame);
    };
  }
}
