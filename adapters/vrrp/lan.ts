import { type IpFamily, isLinkLocal } from '../system/linux/addresses.js';
import type { IpPacket } from '../system/linux/ip-packet.js';
import { isVirtual } from '../system/linux/managed/virtual-addresses.js';
import { type Address, ADDRESS_FLAG, listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { ARPHRD_ETHER, findLink, type Link } from '../system/linux/rtnetlink/links.js';
import type { Socket } from '../system/linux/sockets/socket.js';
import { readSysctl } from '../system/linux/sysctl.js';
import { tolerating } from '../system/linux/system-error.js';
import { openRouterSocket } from '../system/nd/sockets.js';
import { decodeAdvertisement, vridOf } from './protocol/packet.js';
import type { RouterAdvertiser } from './protocol/router-advertiser.js';
import type { Speaker } from './protocol/speaker.js';
import type { Reporter } from './reporter.js';
import { VrrpSocket } from './sockets.js';
import { type GroupSpec, isProtocolError } from './spec.js';

/** What a LAN needs of a group. */
interface Member {
  readonly spec: GroupSpec;
  readonly speaker: Speaker;
  readonly advertiser: RouterAdvertiser;
}

/** One address family on one interface: what its groups have in common. */
export class Lan<Group extends Member = Member> {
  readonly groups = new Map<number, Group>();
  /** Undefined while there is no link of this name. */
  link?: Link;
  realAddresses: readonly string[] = [];
  /** The first IPv4 address, or the link-local IPv6 one (RFC 9568 1.7). */
  primaryAddress?: string;
  #socket?: VrrpSocket;
  /** Open while a group has Router Advertisements. */
  #solicitations?: Socket;

  constructor(
    readonly name: string,
    readonly family: IpFamily,
    private readonly reporter: Reporter,
  ) {}

  /** Reads the link and its addresses afresh. */
  readonly survey = (): void => {
    const { family } = this;
    const link = findLink(this.name);
    if (link?.index !== this.link?.index) this.close();
    const all = link && tolerating(['ENODEV'], () => listAddresses({ family, link: link.index }));
    const real = (all ?? []).filter((address) => !isVirtual(address));
    const usable = real.filter(canBePrimary).map(({ ip }) => ip);
    this.link = link;
    this.realAddresses = real.map(({ ip }) => ip);
    // Peers know us by it, so it stays for as long as it can.
    this.primaryAddress = usable.find((ip) => ip === this.primaryAddress) ?? usable[0];
  };

  /** The primary address, unless it is virtual too. */
  get sender(): string | undefined {
    const { primaryAddress = '' } = this;
    for (const { spec } of this.groups.values()) {
      if (spec.addresses.includes(primaryAddress)) return undefined;
    }
    return this.primaryAddress;
  }

  get forwardsIpv6(): boolean {
    return readSysctl(`ipv6/conf/${this.name}/forwarding`) === '1';
  }

  /** Throws if VRRP cannot run on the link. */
  open(link: Link): void {
    if (link.hardwareType !== ARPHRD_ETHER) throw new Error(`${link.name} is not an Ethernet link`);
    this.#socket ??= new VrrpSocket(this.family, link.index, (packet) => this.#deliver(packet));
    if (this.family === 'ipv4') return;
    if (![...this.groups.values()].some(({ spec }) => spec.routerAdvertisements)) {
      return this.#ignoreSolicitations();
    }
    this.#solicitations ??= openRouterSocket(link.index, () => {
      for (const { advertiser } of this.groups.values()) advertiser.solicited();
    });
  }

  send(frame: Buffer): boolean {
    return this.#socket?.send(frame) ?? false;
  }

  close(): void {
    this.#socket?.close();
    this.#socket = undefined;
    this.#ignoreSolicitations();
  }

  #ignoreSolicitations(): void {
    this.#solicitations?.close();
    this.#solicitations = undefined;
  }

  #deliver(packet: IpPacket): void {
    const vrid = vridOf(packet.payload);
    const speaker = this.groups.get(vrid)?.speaker;
    const result = decodeAdvertisement(packet);
    if (typeof result === 'string') speaker?.countError(result, packet.source);
    else speaker?.receive(result);
    if (speaker) return;
    const error = typeof result === 'string' && isProtocolError(result) ? result : 'vrid-error';
    this.reporter.error({ interface: this.name, family: this.family, vrid }, error, packet.source);
  }
}

function canBePrimary({ ip, flags = 0 }: Address): boolean {
  return !ip.includes(':') || (isLinkLocal(ip) && (flags & ADDRESS_FLAG.tentative) === 0);
}
