import type { Clock } from '../runtime/engine/clock.js';
import type { Saved } from '../runtime/engine/engine.js';
import { familyOf, isLinkLocal, parseIp } from '../system/linux/addresses.js';
import { covers } from '../system/linux/prefixes.js';
import type { Address } from '../system/linux/rtnetlink/addresses.js';
import type { Lan } from './lan.js';
import { type Advertisement, encodeAdvertisement } from './protocol/packet.js';
import type { UnicastPeer, UnicastSpec } from './spec.js';

type Traffic = { -readonly [Field in keyof UnicastPeer]: UnicastPeer[Field] };

/** A group's exchange with listed peers, in place of multicast. */
export class Unicast {
  /** Why a peer, or every peer, can get no advertisement. */
  fault?: string;
  /** The source is missing, and may yet come. */
  hindrance?: string;
  #traffic = new Map<string, Traffic>();
  #source?: string;

  constructor(
    private readonly lan: Lan,
    private readonly clock: Clock,
  ) {}

  /** Returns the primary address, if the interface has one that suits. */
  configure({ peers, source }: UnicastSpec): string | undefined {
    const { name, realAddresses, usableAddresses } = this.lan;
    // The routers of a group can all be given one list.
    const others = peers.filter((peer) => !realAddresses.includes(peer));
    const trafficWith = (address: string) =>
      this.#traffic.get(address) ?? { address, received: 0, sent: 0 };
    this.#traffic = new Map(others.map((peer) => [peer, trafficWith(peer)]));
    this.fault = this.#faultOf(others);
    this.hindrance =
      source && !realAddresses.includes(source)
        ? `The source-address ${source} is not an address of ${name}`
        : undefined;

    const [first = ''] = peers;
    const inScope = usableAddresses.filter(({ ip }) => isLinkLocal(ip) === isLinkLocal(first));
    const preferences = source
      ? [usableAddresses.filter(({ ip }) => ip === source)]
      : [
          inScope.filter(({ ip }) => peers.includes(ip)),
          inScope.filter(({ ip, prefixLength }) => covers(`${ip}/${prefixLength}`, first)),
          inScope,
        ];
    const best = preferences.find(({ length }) => length > 0)?.map(({ ip }) => ip);
    // Peers know us by it, so it stays for as long as it can.
    return (this.#source = best?.find((ip) => ip === this.#source) ?? best?.[0]);
  }

  /** Whether any copy went. The checksum covers each one's destination. */
  send(advertisement: Advertisement): boolean {
    let isSent = false;
    for (const [destination, traffic] of this.#traffic) {
      const message = encodeAdvertisement(advertisement, destination);
      if (!this.lan.sendTo(destination, advertisement.source, message)) continue;
      traffic.sent++;
      isSent = true;
    }
    return isSent;
  }

  hear({ source }: Advertisement): void {
    const traffic = this.#traffic.get(source);
    if (!traffic) return;
    traffic.received++;
    traffic.lastHeard = this.clock.date();
  }

  status() {
    return { source: this.#source, peers: [...this.#traffic.values()] };
  }

  save() {
    return { source: this.#source, traffic: this.#traffic };
  }

  restore({ source, traffic }: Saved<Unicast>): void {
    [this.#source, this.#traffic] = [source, traffic];
  }

  #faultOf(others: readonly string[]): string | undefined {
    const { name, usableAddresses } = this.lan;
    if (others.length === 0) return `Every unicast peer is an address of ${name} itself`;
    const broadcast = others.find((peer) => usableAddresses.some((own) => isBroadcast(peer, own)));
    return broadcast && `The unicast peer ${broadcast} is a broadcast address of ${name}`;
  }
}

/** A subnet of two addresses has none (RFC 3021). */
function isBroadcast(peer: string, { ip, prefixLength }: Address): boolean {
  if (familyOf(peer) === 'ipv6' || prefixLength > 30) return false;
  const hostBits = 0xffff_ffff >>> prefixLength;
  return parseIp(peer).readInt32BE() === (parseIp(ip).readInt32BE() | hostBits);
}
