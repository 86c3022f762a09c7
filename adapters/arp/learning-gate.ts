import { ETHERTYPE } from '../system/linux/ip-packet.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import {
  deleteNeighbour,
  findNeighbour,
  isDynamic,
  listNeighbours,
  type Neighbour,
  setNeighbour,
} from '../system/linux/rtnetlink/neighbours.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import { type Frame, PacketSocket } from '../system/linux/sockets/packet-socket.js';
import type { GateFilter } from './gate-filter.js';
import type { LinkServices } from './link-services.js';
import { decodeArp } from './packet.js';
import type { Limit } from './spec.js';
import { kernelWouldAnswer } from './would-answer.js';

/**
 * Linux cannot limit learning, nor answer a request without learning from it. So the filter shows
 * the kernel only the packets of known senders, and this does the kernel's part for the rest.
 */
export class LearningGate {
  /** The senders that the filter lets through. */
  readonly #known = new Set<string>();
  readonly #learned = new Set<string>();
  readonly #socket: PacketSocket;
  #alarmed = false;

  constructor(
    private link: Link,
    private rule: 'off' | Limit,
    private readonly filter: GateFilter,
    private readonly services: LinkServices,
  ) {
    this.#socket = new PacketSocket({ etherType: ETHERTYPE.arp, link: link.index }).setUp(
      (socket) => {
        socket.setReceiveBuffer(1 << 20);
        socket.receive((frame) => services.guarded(() => this.#receive(frame)));
        this.reread();
        filter.setGated(link.index, true);
      },
    );
  }

  update(link: Link, rule: 'off' | Limit): void {
    this.link = link;
    if (JSON.stringify(rule) === JSON.stringify(this.rule)) return;
    this.rule = rule;
    this.#alarmed = false;
    this.reread();
  }

  /** Takes the kernel's cache as it is, also where that is beyond the limit. */
  reread(): void {
    const entries = listNeighbours({ family: 'ipv4', link: this.link.index });
    const admitted = entries.filter((entry) => this.#letsThrough(entry));
    const known = new Set(admitted.map(({ ip }) => ip));
    this.#setKnown(
      [...this.#known].filter((ip) => !known.has(ip)),
      false,
    );
    this.#setKnown([...known], true);
    this.#learned.clear();
    for (const { ip } of admitted.filter(isDynamic)) this.#learned.add(ip);
    this.#checkThreshold();
  }

  /** The kernel's entry for this address has changed. */
  observe(ip: string): void {
    const key = { link: this.link.index, ip };
    // Not the event's own word, which may be older than what was done here since.
    const entry = findNeighbour(key);
    let passes = entry !== undefined && this.#letsThrough(entry);
    if (!passes || entry?.state === 'permanent') {
      this.#learned.delete(ip);
    } else if (this.#learned.has(ip) || this.#hasRoom()) {
      this.#learned.add(ip);
    } else {
      // The kernel learned it in the moment before the filter knew that an old entry had gone.
      rtnetlink().executeAll([deleteNeighbour(key)]);
      passes = false;
    }
    this.#setKnown([ip], passes);
    this.#checkThreshold();
  }

  close(): void {
    this.#socket.close();
    this.filter.setGated(this.link.index, false);
    this.#setKnown([...this.#known], false);
  }

  #receive({ payload, link, recipient }: Frame): void {
    // A socket on a link also gets the frames of the VLANs and macvlans above it.
    const packet = link === this.link.index && recipient !== 'other-host' && decodeArp(payload);
    if (!packet) return;
    const { senderIp: ip, senderMac: mac, targetIp } = packet;
    if (this.#known.has(ip) || ip === '0.0.0.0' || ip === targetIp) return;

    const answers = packet.operation === 'request' && kernelWouldAnswer(this.link, packet);
    // RFC 826: learn from a request that is for us, and from anyone that we were asking for.
    if (!answers && !findNeighbour({ link, ip })) return;
    if (this.#hasRoom()) {
      const state = packet.operation === 'reply' && recipient === 'host' ? 'reachable' : 'stale';
      this.#learn(ip, mac, state);
    } else if (!answers) {
      this.services.count(link, 'drops-received');
    }
    if (answers && this.link.mac) {
      const us = { senderMac: this.link.mac, senderIp: targetIp };
      this.services.send(link, { operation: 'reply', ...us, targetMac: mac, targetIp: ip });
    }
  }

  #learn(ip: string, mac: string, state: 'reachable' | 'stale'): void {
    const key = { link: this.link.index, ip };
    // A static entry may be newer than its event.
    if (findNeighbour(key)?.state !== 'permanent') {
      rtnetlink().executeAll([setNeighbour({ ...key, mac, state })]);
    }
    this.observe(ip);
  }

  #letsThrough(entry: Neighbour): boolean {
    return entry.state === 'permanent' || (this.rule !== 'off' && isDynamic(entry));
  }

  #hasRoom(): boolean {
    return this.rule !== 'off' && this.#learned.size < this.rule['limit-number'];
  }

  #setKnown(ips: readonly string[], known: boolean): void {
    const changed = ips.filter((ip) => this.#known.has(ip) !== known);
    this.filter.setKnown(this.link.index, changed, known);
    for (const ip of changed) this.#known[known ? 'add' : 'delete'](ip);
  }

  #checkThreshold(): void {
    if (this.rule === 'off') return;
    const learned = this.#learned.size;
    const reached = learned * 100 >= this.rule['limit-number'] * this.rule['threshold-value'];
    if (reached && !this.#alarmed) this.services.raiseAlarm({ ...this.rule, learned });
    this.#alarmed = reached;
  }
}
