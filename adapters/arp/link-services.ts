import { messageOf } from '../../yang/error.js';
import { BROADCAST_MAC } from '../system/linux/addresses.js';
import { ETHERTYPE } from '../system/linux/ip-packet.js';
import type { Upkeep } from '../system/linux/managed/upkeep.js';
import { PacketSocket } from '../system/linux/sockets/packet-socket.js';
import type { Counter } from './filter.js';
import { GateFilter } from './gate-filter.js';
import type { ThresholdAlarm } from './model.js';
import { type ArpPacket, encodeArp } from './packet.js';
import type { Tally } from './spec.js';

/** What the links of the worker share. */
export class LinkServices {
  readonly #socket = new PacketSocket();
  readonly #tallies = new Map<string, Tally>();
  #filter?: GateFilter;

  constructor(
    private readonly upkeep: Upkeep,
    readonly raiseAlarm: (alarm: ThresholdAlarm) => void,
  ) {}

  /** Made on demand, since ageing and announcements work without nftables. */
  get filter(): GateFilter {
    return (this.#filter ??= new GateFilter());
  }

  /** Sends a reply or an announcement. A packet socket goes past nftables, so it is counted here. */
  send(link: number, packet: ArpPacket): void {
    const isReply = packet.operation === 'reply';
    const mac = isReply ? packet.targetMac : BROADCAST_MAC;
    if (!this.#socket.sendFrame(encodeArp(packet), { link, etherType: ETHERTYPE.arp, mac })) return;
    this.count(link, isReply ? 'replies-sent' : 'gratuitous-sent');
  }

  count(link: number, counter: Counter): void {
    const key = `${link} ${counter}`;
    this.#tallies.set(key, [link, counter, (this.#tallies.get(key)?.[2] ?? 0) + 1]);
  }

  takeTallies(): Tally[] {
    const tallies = [...this.#tallies.values()];
    this.#tallies.clear();
    return tallies;
  }

  /** For the work of timers and packets, whose link can vanish at any moment. */
  guarded<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (thrown) {
      this.upkeep.warn({ reason: messageOf(thrown) }, 'ARP upkeep failed');
      return undefined;
    }
  }

  close(): void {
    this.#socket.close();
    this.#filter?.close();
  }
}
