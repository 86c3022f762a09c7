import { outlets } from '../../bfd/sockets/outlets.js';
import { SourceSocket } from '../../bfd/sockets/source-socket.js';
import { FULL_TTL, MULTIHOP_PORT } from '../../bfd/spec.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { familyOf, type IpFamily, isLinkLocal } from '../../system/linux/addresses.js';
import { ETHERTYPE, NETWORK_CONTROL } from '../../system/linux/ip-packet.js';
import { lookUpRoute } from '../../system/linux/rtnetlink/routes.js';
import { envelopeFor } from '../../system/linux/sockets/datagram.js';
import { IP_OPTIONS } from '../../system/linux/sockets/ip-options.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { PacketSocket } from '../../system/linux/sockets/packet-socket.js';
import { tolerating } from '../../system/linux/system-error.js';
import { decodeLabelled, MPLS_ETHERTYPE, ROUTER_ALERT } from '../../system/mpls/packet.js';
import { LOOPBACK_LINK } from '../../system/linux/rtnetlink/links.js';
import { AddressRules } from '../../sbfd/reflector/address-rules.js';
import { reflectorPort } from '../../sbfd/reflector/sockets.js';
import type {
  EgressNetwork,
  ReceivedDatagram,
  ReplyOptions,
  ReturnAddress,
  ReturnPath,
} from '../environment.js';
import { LSP_PING_PORT } from '../packet/echo-message.js';

const RECEIVE_BUFFER = 4 << 20;
const LONGEST_FRAME = 9216;
const DEEPEST_STACK = 20;
/** IP_OPTIONS and IPV6_HOPOPTS. */
const HEADER_OPTIONS = { ipv4: 4, ipv6: 54 };

/** With X at an IP header, accepts what could be for 127/8 or ::ffff:127.0.0.0/104. */
const FOR_LOOPBACK = [
  [0x50, 0, 0, 16], // Load the first octet of an IPv4 destination.
  [0x15, 2, 0, 127],
  [0x40, 0, 0, 33], // Load octets 9 to 12 of an IPv6 destination.
  [0x15, 0, 1, 0xffff7f],
  [0x06, 0, 0, LONGEST_FRAME], // Accept.
  [0x06, 0, 0, 0], // Drop.
] as const;

/** Puts X after the bottom label, so that the traffic of the LSPs never leaves the kernel. */
const SKIP_LABELS = Array.from({ length: DEEPEST_STACK }, (_, at) => [
  [0x01, 0, 0, 4 * (at + 1)] as const,
  [0x30, 0, 0, 4 * at + 2] as const,
  [0x45, 3 * (DEEPEST_STACK - at - 1), 0, 1] as const, // The bottom: leave the rest out.
]).flat();

/** The kernel knows no MPLS and drops 127/8 as a martian, so both are taken below IP. */
export class EgressSockets implements EgressNetwork {
  readonly #rules: AddressRules;
  readonly #replies = new Map<IpFamily, IpSocket>();
  readonly #taps = new Map<number, PacketSocket>();

  constructor(
    private readonly services: EngineServices,
    private readonly onDatagram: (datagram: ReceivedDatagram) => void,
  ) {
    this.#rules = new AddressRules(services.clock);
  }

  /** `unlabelled`: a FEC has Implicit NULL. Throws if a socket cannot be had. */
  open(unlabelled: boolean): void {
    this.#bind('ipv4');
    tolerating(['EAFNOSUPPORT'], () => this.#bind('ipv6'));
    this.#tap(MPLS_ETHERTYPE, true);
    for (const etherType of Object.values(ETHERTYPE)) this.#tap(etherType, unlabelled);
  }

  close(): void {
    for (const socket of [...this.#replies.values(), ...this.#taps.values()]) socket.close();
    this.#replies.clear();
    this.#taps.clear();
  }

  isMartian(request: ReceivedDatagram): boolean {
    const { source } = request;
    const family = familyOf(source);
    if (!this.#replies.has(family) || isLinkLocal(source)) return true;
    return this.#rules.isMartian(request);
  }

  reply(request: ReceivedDatagram, payload: Buffer, { routerAlert, tos }: ReplyOptions): boolean {
    const { source: address, sourcePort: port } = request;
    const family = familyOf(address);
    const socket = this.#replies.get(family);
    if (!socket) return false;
    const { level, trafficClass } = IP_OPTIONS[family];
    const options = routerAlert ? ROUTER_ALERT[family] : Buffer.alloc(0);
    socket.setOption(level, trafficClass, tos ?? NETWORK_CONTROL);
    socket.setOption(level, HEADER_OPTIONS[family], options);
    return socket.send({ ...envelopeFor({ address, port }), payload });
  }

  /** The source is chosen once, because it may not change while Up (RFC 5884 7). */
  openReturnPath(ingress: string, inherited?: ReturnAddress): ReturnPath | undefined {
    const family = familyOf(ingress);
    const source = inherited ? inherited.source : lookUpRoute({ to: ingress })?.preferredSource;
    const outlet = tolerating(['EMFILE', 'ENFILE'], () =>
      this.services.shared(outlets).open(family, () => undefined, inherited),
    );
    if (!outlet) return undefined;
    const socket = new SourceSocket(family, outlet);
    socket.aim({ address: ingress, port: MULTIHOP_PORT, source });
    const { port, isShared } = socket;
    return {
      source,
      port,
      isShared,
      send: (bytes) => socket.send(bytes),
      close: () => socket.close(),
    };
  }

  reflect(probe: ReceivedDatagram): void {
    this.services.shared(reflectorPort).intercept({ ...probe, family: familyOf(probe.source) });
  }

  #bind(family: IpFamily): void {
    if (this.#replies.has(family)) return;
    const socket = new IpSocket({ family, protocol: 'udp', port: LSP_PING_PORT, ttl: FULL_TTL });
    this.#replies.set(family, socket);
    // A request that was routed here did not come along an LSP, and is never read.
    socket.setReceiveBuffer(0);
  }

  #tap(etherType: number, isWanted: boolean): void {
    if (!isWanted) {
      this.#taps.get(etherType)?.close();
      this.#taps.delete(etherType);
    }
    if (!isWanted || this.#taps.has(etherType)) return;
    const hasLabels = etherType === MPLS_ETHERTYPE;
    const tap = new PacketSocket({ etherType }).setUp((socket) => {
      socket.attachFilter([
        ...(hasLabels ? SKIP_LABELS : [[0x01, 0, 0, 0] as const]),
        ...FOR_LOOPBACK,
      ]);
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      socket.receive(
        ({ payload, link, recipient }) => {
          if (recipient !== 'host' || link === LOOPBACK_LINK) return;
          const datagram = decodeLabelled(payload, hasLabels);
          if (datagram) this.onDatagram({ ...datagram, link });
        },
        { maxSize: LONGEST_FRAME },
      );
    });
    this.#taps.set(etherType, tap);
  }
}
