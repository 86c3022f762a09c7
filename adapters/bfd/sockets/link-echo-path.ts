import { randomBytes } from 'node:crypto';
import { messageOf } from '../../../yang/error.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { familyOf, isLinkLocal, parseIp, sharePrefix } from '../../system/linux/addresses.js';
import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import { listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import type { Link } from '../../system/linux/rtnetlink/links.js';
import { findNeighbour } from '../../system/linux/rtnetlink/neighbours.js';
import { linkAddress } from '../../system/linux/sockets/packet-socket.js';
import { readSysctl } from '../../system/linux/sysctl.js';
import { udpPacket } from '../../system/linux/udp-packet.js';
import type { EchoPath } from '../session/transport.js';
import { FULL_TTL, type SessionSpec } from '../spec.js';
import { ECHO_PORT, echoSockets } from './echo-sockets.js';

/** What the path reads from its session, as it is at the time. */
export interface EchoOwner {
  readonly spec: SessionSpec;
  readonly link?: Link;
  readonly sourcePort: number;
}

/**
 * Echo as RFC 5881 4 has it: a packet to our own address, in a frame to the peer, which forwards
 * it back. The payload is a random token that changes whenever the function starts.
 */
export class LinkEchoPath implements EchoPath {
  #open?: { send(): void; release(): void };
  #lastFault?: string;

  constructor(
    private readonly services: EngineServices,
    private readonly owner: EchoOwner,
  ) {}

  /** It is the kernel that loops the peer's packets back, if it forwards on this link. */
  get loopsBack(): boolean {
    const { spec, link } = this.owner;
    if (!link || !spec.requiredMinEchoRx) return false;
    const family = familyOf(spec.path.destination);
    return readSysctl(`${family}/conf/${family === 'ipv4' ? link.name : 'all'}/forwarding`) === '1';
  }

  open(onReturn: () => void): boolean {
    try {
      this.#open = this.#prepare(onReturn);
      this.#lastFault = undefined;
      return true;
    } catch (thrown) {
      const [{ path }, reason] = [this.owner.spec, messageOf(thrown)];
      const fields = { adapter: 'bfd', path, reason };
      if (reason !== this.#lastFault) this.services.log.warn(fields, 'echo cannot start');
      this.#lastFault = reason;
      return false;
    }
  }

  send(): void {
    this.#open?.send();
  }

  close(): void {
    this.#open?.release();
    this.#open = undefined;
  }

  #prepare(onReturn: () => void) {
    const { spec, link, sourcePort } = this.owner;
    if (!link) throw new Error('The interface is absent.');
    const peer = spec.path.destination;
    const family = familyOf(peer);
    const mac = link.hasNeighbours ? findNeighbour({ link: link.index, ip: peer })?.mac : '';
    if (mac === undefined) throw new Error("The peer's link-layer address is not known.");

    const destination = ownAddress(link, peer, spec.path.source);
    const source = spec.echoSource ?? destination;
    const token = randomBytes(16);
    const headers = { source, destination, sourcePort, destinationPort: ECHO_PORT, ttl: FULL_TTL };
    const message = {
      payload: udpPacket(headers, token),
      address: linkAddress({ link: link.index, etherType: ETHERTYPE[family], mac }),
    };
    const { sender, release } = this.services.shared(echoSockets).expect(family, token, (index) => {
      if (index === link.index) onReturn();
    });
    return { send: () => void sender.send(message), release };
  }
}

/** An address of the link that the peer can forward to. */
function ownAddress(link: Link, peer: string, preferred: string | undefined): string {
  const all = listAddresses({ family: familyOf(peer), link: link.index });
  const routable = all.filter(({ ip }) => !isLinkLocal(ip));
  const chosen =
    routable.find(({ ip }) => ip === preferred) ??
    routable.find(({ ip, prefixLength }) =>
      sharePrefix(parseIp(ip), parseIp(peer), prefixLength),
    ) ??
    routable[0];
  if (!chosen) throw new Error('The interface has no address that the peer could forward to.');
  return chosen.ip;
}
