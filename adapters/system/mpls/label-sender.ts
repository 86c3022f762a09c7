import type { Clock } from '../../runtime/engine/clock.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { familyOf } from '../linux/addresses.js';
import { ETHERTYPE } from '../linux/ip-packet.js';
import { findLink } from '../linux/rtnetlink/links.js';
import { findNeighbour, resolveNeighbour } from '../linux/rtnetlink/neighbours.js';
import { lookUpRoute } from '../linux/rtnetlink/routes.js';
import { rtnetlink } from '../linux/rtnetlink/rtnetlink.js';
import { PacketSocket } from '../linux/sockets/packet-socket.js';
import { encodeLabelled, type LabelledDatagram, MPLS_ETHERTYPE } from './packet.js';

const REMEMBER_MS = 1000;

export interface LabelPath {
  /** Top first. */
  readonly labels: readonly number[];
  /** A neighbour, or an address whose route names one. */
  readonly toward: string;
  readonly interface?: string;
}

interface NextHop {
  readonly link: number;
  readonly mac?: string;
  /** The address that the kernel would send from. */
  readonly source?: string;
}

/** Sends labelled frames on a packet socket, so that the kernel need not know MPLS. */
export class LabelSender {
  readonly #nextHops = new Map<string, NextHop | undefined>();
  #forgetAt = 0;
  #socket?: PacketSocket;
  #users = 0;

  constructor(private readonly clock: Clock) {}

  /** The socket is open for as long as anyone holds it. Returns what lets go. */
  hold(): () => void {
    this.#socket ??= new PacketSocket();
    this.#users++;
    return () => {
      if (--this.#users > 0) return;
      this.#socket?.close();
      this.#socket = undefined;
    };
  }

  /** By the kernel's tables, as they were up to a second ago. */
  nextHop(path: LabelPath): NextHop | undefined {
    const now = this.clock.now();
    if (now >= this.#forgetAt) {
      this.#nextHops.clear();
      this.#forgetAt = now + REMEMBER_MS;
    }
    const key = `${path.toward} ${path.interface ?? ''}`;
    const hop = this.#nextHops.get(key) ?? findNextHop(path);
    this.#nextHops.set(key, hop);
    return hop;
  }

  send(path: LabelPath, datagram: LabelledDatagram): boolean {
    const hop = this.nextHop(path);
    if (!hop || !this.#socket) return false;
    const { labels, source } = datagram;
    const etherType = labels.length > 0 ? MPLS_ETHERTYPE : ETHERTYPE[familyOf(source)];
    return this.#socket.sendFrame(encodeLabelled(datagram), { ...hop, etherType });
  }
}

function findNextHop({ toward, interface: name }: LabelPath): NextHop | undefined {
  const found = lookUpRoute({ to: toward });
  const best = found?.type === 'unicast' ? found : undefined;
  const nameOrIndex = name ?? best?.link;
  const link = nameOrIndex === undefined ? undefined : findLink(nameOrIndex);
  if (!link) return undefined;
  const route = best?.link === link.index ? best : undefined;
  const hop = { link: link.index, source: route?.preferredSource };
  if (!link.hasNeighbours) return hop;

  const key = { link: link.index, ip: route?.gateway ?? toward };
  const { mac, state } = findNeighbour(key) ?? {};
  // The kernel does not see our frames as traffic, and would let the entry lapse.
  if (!mac || state === 'stale') rtnetlink().executeAll([resolveNeighbour(key)]);
  return mac ? { ...hop, mac } : undefined;
}

/** For `services.shared`. */
export const labelSender = ({ clock }: EngineServices): LabelSender => new LabelSender(clock);
