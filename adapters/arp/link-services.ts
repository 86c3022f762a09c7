import { messageOf } from '../../yang/error.js';
import type { AdapterContext } from '../index.js';
import { BROADCAST_MAC } from '../system/linux/addresses.js';
import { ETHERTYPE } from '../system/linux/ip-packet.js';
import type { Upkeep } from '../system/linux/managed/upkeep.js';
import { PacketSocket } from '../system/linux/sockets/packet-socket.js';
import { ArpFilter } from './filter.js';
import { type Model, THRESHOLD_REACHED, type ThresholdAlarm } from './model.js';
import { type ArpPacket, encodeArp } from './packet.js';
import { ArpStatistics } from './statistics.js';

/** What the links of the adapter share. */
export class LinkServices {
  /** Static entries and the kernel's own settings work without it. */
  readonly filter?: ArpFilter;
  readonly whyNoFilter?: string;
  readonly statistics: ArpStatistics;
  readonly #socket = new PacketSocket();

  constructor(
    private readonly context: AdapterContext<Model>,
    private readonly upkeep: Upkeep,
  ) {
    try {
      this.filter = new ArpFilter();
    } catch (thrown) {
      this.whyNoFilter = messageOf(thrown);
      const fields = { reason: this.whyNoFilter };
      context.log.warn(
        fields,
        'without nftables, ARP packets are not counted nor learning limited',
      );
    }
    this.statistics = new ArpStatistics(this.filter);
  }

  /** Sends a reply or an announcement. A packet socket goes past nftables, so it is counted here. */
  send(link: number, packet: ArpPacket): void {
    const isReply = packet.operation === 'reply';
    const mac = isReply ? packet.targetMac : BROADCAST_MAC;
    if (!this.#socket.sendFrame(encodeArp(packet), { link, etherType: ETHERTYPE.arp, mac })) return;
    this.statistics.count(link, isReply ? 'replies-sent' : 'gratuitous-sent');
  }

  raiseAlarm(alarm: ThresholdAlarm): void {
    this.context.log.warn(alarm, 'learned ARP entries have reached their threshold');
    this.context.notify(THRESHOLD_REACHED, alarm);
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
    this.filter?.close();
  }
}
