import { ipv6Forwarding } from '../interfaces/ipv6-forwarding.js';
import { type IpFamily, isLinkLocal } from '../system/linux/addresses.js';
import type { IpPacket } from '../system/linux/ip-packet.js';
import { isVirtual } from '../system/linux/managed/virtual-addresses.js';
import { type Address, ADDRESS_FLAG, listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { ARPHRD_ETHER, findLink, type Link } from '../system/linux/rtnetlink/links.js';
import type { Socket } from '../system/linux/sockets/socket.js';
import { readSysctl } from '../system/linux/sysctl.js';
import { tolerating } from '../system/linux/system-error.js';
import { openRouterSocket } from '../system/nd/sockets.js';
import { isFromPeer } from './protocol/admission.js';
import { type Advertisement, decodeAdvertisement, vridOf, VRRP_GROUP } from './protocol/packet.js';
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
  receive(advertisement: Advertisement): void;
}

/** One address family on one interface: what its groups have in common. */
export class Lan<Group extends Member = Member> {
  readonly groups = new Map<number, Group>();
  /** Undefined while there is no link of this name. */
  link?: Link;
  realAddresses: readonly string[] = [];
  /** Those that can be sent from. */
  usableAddresses: readonly Address[] = [];
  /** The first IPv4 address, or the link-local IPv6 one (RFC 9568 1.7). */
  primaryAddress?: string;
  #socket?: VrrpSocket;
  /** Open while a group has Router Advertisements. */
  #solicitations?: Socket;

  constructor(
    readonly name: string,
    readonly family: IpFamily,
    private readonly reporter: Reporter,
    private readonly lowerLinks: ReadonlyMap<number, number>,
  ) {}

  /** Reads the link and its addresses afresh. */
  readonly survey = (): void => {
    const { family } = this;
    const link = findLink(this.name);
    if (link?.index !== this.link?.index) this.close();
    const all = link && tolerating(['ENODEV'], () => listAddresses({ family, link: link.index }));
    const real = (all ?? []).filter((address) => !isVirtual(address));
    this.usableAddresses = real.filter(isUsable);
    const usable = this.usableAddresses
      .map(({ ip }) => ip)
      .filter((ip) => family === 'ipv4' || isLinkLocal(ip));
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
    const isOn = (setting: string) => readSysctl(`ipv6/conf/${this.name}/${setting}`) === '1';
    return isOn('forwarding') || isOn('force_forwarding');
  }

  /** Why what the hosts send to a master would get no further, if it would not. */
  get whyNoForwarding(): string | undefined {
    const { name, family } = this;
    const off = (setting: string) =>
      `Hosts get no further than this router, since net.${family}.conf.${setting} is off`;
    const isOn =
      family === 'ipv4' ? readSysctl(`ipv4/conf/${name}/forwarding`) === '1' : this.forwardsIpv6;
    if (!isOn) return off(`${name}.forwarding`);
    if (family === 'ipv4' || ipv6Forwarding.isOnEverywhere() || ipv6Forwarding.isForcedOn(name))
      return undefined;
    return off('all.forwarding');
  }

  /** Throws if VRRP cannot run on the link. */
  open(link: Link): void {
    if (link.hardwareType !== ARPHRD_ETHER) throw new Error(`${link.name} is not an Ethernet link`);
    this.#socket ??= new VrrpSocket(this.family, link.index, {
      isOurMacvlan: (index) => this.lowerLinks.get(index) === link.index,
      onPacket: (packet) => this.#deliver(packet),
    });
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

  sendTo(peer: string, source: string, message: Buffer): boolean {
    return this.#socket?.sendTo(peer, source, message) ?? false;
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
    const { source, destination, payload } = packet;
    if (destination !== VRRP_GROUP[this.family] && !this.realAddresses.includes(destination))
      return;
    const vrid = vridOf(payload);
    const group = this.groups.get(vrid);
    const result =
      group && !isFromPeer(packet, group.spec)
        ? 'unexpected-sender'
        : decodeAdvertisement(packet, group?.spec.unicast?.minTtl);
    if (typeof result === 'string') group?.speaker.countError(result, source);
    else group?.receive(result);
    if (group) return;
    const error = typeof result === 'string' && isProtocolError(result) ? result : 'vrid-error';
    this.reporter.error({ interface: this.name, family: this.family, vrid }, error, source);
  }
}

function isUsable({ ip, flags = 0 }: Address): boolean {
  return !ip.includes(':') || (flags & (ADDRESS_FLAG.tentative | ADDRESS_FLAG.temporary)) === 0;
}
