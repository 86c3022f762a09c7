import { messageOf } from '../../../../yang/error.js';
import { BROADCAST_MAC, parseMac } from '../../../system/linux/addresses.js';
import {
  ARPHRD_ETHER,
  findLink,
  type Link,
  setPromiscuous,
} from '../../../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../../../system/linux/rtnetlink/rtnetlink.js';
import { PacketSocket } from '../../../system/linux/sockets/packet-socket.js';
import { arpPacket } from '../../service-interface/discovery.js';
import { encodeFrame } from '../../service-interface/frame.js';
import type { PortSpec, PortStatus, Tag } from '../../service-interface/messages.js';
import { whyNoUplink } from '../link-settings.js';
import type { OpenPorts } from '../shared-rules.js';
import type { Datapath } from './datapath.js';
import { encodePort, PORT, portKey, portNumberOf } from './layout.js';

const RARP = 0x8035;
const RARP_REQUEST = 3;

export interface PortSettings {
  /** The interfaces whose other traffic is filtered. */
  readonly basInterfaces: readonly string[];
  readonly markedDownDscp: number;
  readonly openPorts: OpenPorts;
}

export interface AccessPort {
  readonly spec: PortSpec;
  /** Only if it has the program. */
  readonly link?: Link;
  readonly fault?: string;
}

/** The interfaces on which subscribers sign on. */
export class AccessPorts {
  /** Until a session has IPv6, it does not matter whether that is forwarded. */
  hasHadIpv6 = false;
  #ports = new Map<string, AccessPort>();
  #byLink = new Map<number, AccessPort>();
  #byVni = new Map<number, AccessPort>();
  /** Until a control plane has spoken, those of an earlier run are left as they are. */
  #isTold = false;
  #uplink: ReturnType<typeof whyNoUplink>['ipv4'];
  readonly #socket = new PacketSocket({ wholeFrames: true });

  constructor(
    private readonly datapath: Datapath,
    public settings: PortSettings,
  ) {
    for (const [link] of this.#inKernel()) if (findLink(link)) datapath.attach(link);
  }

  get isEmpty(): boolean {
    return this.#isTold && this.#ports.size === 0;
  }

  /** Also those of an earlier run. */
  get activeNames(): string[] {
    return this.#inKernel().flatMap(([link, value]) =>
      value.readUInt32LE(PORT.isActive) ? (findLink(link)?.name ?? []) : [],
    );
  }

  all(): AccessPort[] {
    return [...this.#ports.values()];
  }

  named(name: string): AccessPort | undefined {
    return this.#ports.get(name);
  }

  onLink(link: number): AccessPort | undefined {
    return this.#byLink.get(link);
  }

  withVni(vni: number): AccessPort | undefined {
    return this.#byVni.get(vni);
  }

  set(specs: readonly PortSpec[]): void {
    this.#isTold = true;
    const before = new Map(this.#inKernel());
    this.#uplink = this.#whyNoUplink();
    const ports = specs.map((spec) => this.#install(spec, before));
    this.#ports = new Map(ports.map((port) => [port.spec.interface, port]));
    this.#byLink = new Map(ports.flatMap((port) => (port.link ? [[port.link.index, port]] : [])));
    this.#byVni = new Map(ports.map((port) => [port.spec.vni, port]));
    for (const [link, value] of before) if (!this.#byLink.has(link)) this.#uninstall(link, value);
  }

  /** After a change to links or settings. */
  refresh(): void {
    if (this.#isTold) this.set(this.all().map(({ spec }) => spec));
  }

  /** The kernel tells nobody when forwarding is switched on or off. */
  get hasUplinkChanged(): boolean {
    return this.#ports.size > 0 && this.#uplink?.reason !== this.#whyNoUplink()?.reason;
  }

  statuses(): PortStatus[] {
    return this.all().map(({ spec, link, fault }) => {
      const limited = limitedIn(link && this.datapath.maps.ports.get(portKey(link.index)));
      const warning = this.#uplink?.reason;
      return { interface: spec.interface, fault, warning, mtu: link?.mtu, limited };
    });
  }

  send({ link, spec }: AccessPort, frame: Buffer): void {
    if (link && spec.isActive)
      this.#socket.sendFrame(frame, { link: link.index, etherType: frame.readUInt16BE(12) });
  }

  /** Teaches the switches of a VLAN where the gateway's MAC address is now. Hosts ignore it. */
  announce(port: AccessPort, tags: readonly Tag[]): void {
    const source = port.spec.gatewayMac;
    const gateway = { mac: parseMac(source), ip: Buffer.alloc(4) };
    const payload = arpPacket('request', gateway, gateway).fill(RARP_REQUEST, 7, 8);
    this.send(
      port,
      encodeFrame({ destination: BROADCAST_MAC, source, tags, etherType: RARP, payload }),
    );
  }

  close(): void {
    this.#socket.close();
  }

  /** By the index of the link. */
  #inKernel(): [link: number, value: Buffer][] {
    const { ports } = this.datapath.maps;
    return ports.keys().flatMap((key) => {
      const [link, value] = [key.readInt32LE(), ports.get(key)];
      return link > 0 && value ? [[link, value]] : [];
    });
  }

  #install(spec: PortSpec, before: ReadonlyMap<number, Buffer>): AccessPort {
    const name = spec.interface;
    const link = findLink(name);
    const fault = this.#whyUnusable(name, link);
    if (!link || fault) return { spec, fault };
    try {
      const old = before.get(link.index);
      // The gateway's address and the subscribers' VLANs must pass the hardware's filters.
      const owesMode = Boolean(old?.readUInt8(PORT.madePromiscuous)) || !link.promiscuous;
      const value = encodePort(spec, link.index, this.settings.markedDownDscp, limitedIn(old));
      value.writeUInt8(Number(owesMode), PORT.madePromiscuous);
      for (const key of [link.index, portNumberOf(name)])
        this.datapath.maps.ports.set(portKey(key), value);
      if (!link.promiscuous) rtnetlink().execute(setPromiscuous(link, true));
      if (!this.#byLink.has(link.index)) this.datapath.attach(link.index);
    } catch (error) {
      return { spec, fault: `${messageOf(error)}.` };
    }
    return {
      spec,
      link,
      fault: link.running
        ? this.#uplink?.isDown
          ? this.#uplink.reason
          : undefined
        : `${name} ${link.up ? 'has no carrier' : 'is down'}.`,
    };
  }

  #uninstall(link: number, value: Buffer): void {
    const { ports } = this.datapath.maps;
    const number = portKey(value.readUInt32LE(PORT.number));
    if (ports.get(number)?.readUInt32LE(PORT.link) === link) ports.delete(number);
    ports.delete(portKey(link));
    this.datapath.detach(link);
    const found = value.readUInt8(PORT.madePromiscuous) ? findLink(link) : undefined;
    if (found) rtnetlink().executeAll([setPromiscuous(found, false)]);
  }

  #whyNoUplink() {
    const { ipv4, ipv6 } = whyNoUplink((name) => this.settings.basInterfaces.includes(name));
    // IPv4 still passes, so it is no fault.
    return ipv4 ?? (this.hasHadIpv6 && ipv6 ? { ...ipv6, isDown: false } : undefined);
  }

  #whyUnusable(name: string, link?: Link): string | undefined {
    if (!this.settings.basInterfaces.includes(name)) return `BAS is not enabled on ${name}.`;
    if (!link) return `There is no link ${name}.`;
    if (link.hardwareType !== ARPHRD_ETHER) return `${name} is not Ethernet.`;
    return link.master === undefined ? undefined : `${name} belongs to a bridge, a bond or a VRF.`;
  }
}

const limitedIn = (value?: Buffer) => Number(value?.readBigUInt64LE(PORT.limited) ?? 0);
