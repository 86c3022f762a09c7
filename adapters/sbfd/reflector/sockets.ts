import { LONGEST_PACKET } from '../../bfd/packet.js';
import { FULL_TTL } from '../../bfd/spec.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { type IpFamily, isLinkLocal } from '../../system/linux/addresses.js';
import { NETWORK_CONTROL } from '../../system/linux/ip-packet.js';
import { envelopeFor } from '../../system/linux/sockets/datagram.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import type { Socket } from '../../system/linux/sockets/socket.js';
import { tolerating } from '../../system/linux/system-error.js';
import { isLabelledDestination } from '../../system/mpls/packet.js';
import { type ReflectorSpec, SBFD_PORT } from '../spec.js';
import { AddressRules } from './address-rules.js';
import { listenForExpiry } from './expired-probes.js';
import { type Probe, Reflector, type ReturnPath } from './reflector.js';

const SOCKET_BUFFER = 4 << 20;

/** The node's one reflector, on port 7784 (RFC 7881 6). */
export class ReflectorPort {
  readonly reflector: Reflector;
  readonly #rules: AddressRules;
  readonly #sockets = new Map<IpFamily, IpSocket>();
  readonly #taps: Socket[] = [];

  constructor({ clock }: EngineServices) {
    this.reflector = new Reflector(clock);
    this.#rules = new AddressRules(clock);
  }

  get isOpen(): boolean {
    return this.#sockets.size > 0;
  }

  get answersInTransit(): boolean {
    return this.#taps.length > 0;
  }

  /** Throws if the port cannot be had. */
  configure(spec: ReflectorSpec): void {
    try {
      if (!this.isOpen) {
        this.#open('ipv4');
        tolerating(['EAFNOSUPPORT'], () => this.#open('ipv6'));
      }
    } catch (thrown) {
      this.close();
      throw thrown;
    }
    this.reflector.configure(spec);
  }

  /** Answers a probe that the kernel does not deliver: one that expired, or came under a label. */
  intercept(probe: Probe): void {
    if (this.isOpen) this.reflector.receive(probe, this.#intercepted);
  }

  close(): void {
    for (const socket of [...this.#sockets.values(), ...this.#taps.splice(0)]) socket.close();
    this.#sockets.clear();
    this.reflector.configure(undefined);
  }

  #open(family: IpFamily): void {
    const options = { port: SBFD_PORT, ttl: FULL_TTL, trafficClass: NETWORK_CONTROL };
    const socket = new IpSocket({ family, protocol: 'udp', ...options });
    this.#sockets.set(family, socket);
    socket.setReceiveBuffer(SOCKET_BUFFER);
    // Replies that wait for a dead neighbour count against it.
    socket.setSendBuffer(SOCKET_BUFFER);
    socket.receive((probe) => this.reflector.receive(probe, this.#delivered), {
      maxSize: LONGEST_PACKET,
    });
    const onExpired = (probe: Probe) => {
      const { destination } = probe;
      if (isLabelledDestination(destination) || this.#rules.isRemote(destination)) {
        this.intercept(probe);
      }
    };
    tolerating(['EPERM'], () => this.#taps.push(listenForExpiry(family, onExpired)));
  }

  readonly #delivered: ReturnPath = {
    faultOf: (probe) => {
      if (this.#rules.isMartian(probe)) return 'martian-source';
      return this.#rules.isOurs(probe.destination) ? undefined : 'bad-destination';
    },
    send: (probe, reply) => {
      const { destination } = probe;
      return this.#send(probe, reply, isLabelledDestination(destination) ? undefined : destination);
    },
  };

  /** The destination is not ours, so the kernel chooses the source of the reply. */
  readonly #intercepted: ReturnPath = {
    faultOf: (probe) => (this.#rules.isMartian(probe) ? 'martian-source' : undefined),
    send: (probe, reply) => this.#send(probe, reply),
  };

  #send(probe: Probe, payload: Buffer, source?: string): boolean {
    const { source: address, sourcePort: port } = probe;
    const link = isLinkLocal(address) || isLinkLocal(source ?? '') ? probe.link : undefined;
    const envelope = envelopeFor({ address, port, link, source });
    return this.#sockets.get(probe.family)?.send({ ...envelope, payload }) ?? false;
  }
}

/** For `services.shared`. */
export const reflectorPort = (services: EngineServices): ReflectorPort =>
  new ReflectorPort(services);
