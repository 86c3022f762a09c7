import type { DelegateContext } from '../../runtime/delegation/delegate.js';
import { formatIp } from '../../system/linux/addresses.js';
import type { Monitor } from '../../system/linux/netlink/monitor.js';
import { listenToLog, type LoggedPacket } from '../../system/linux/nftables/packet-log.js';
import { type Model, SETTINGS, UNKNOWN_USER } from './model.js';
import type { Ports } from './ports.js';
import { LOG_GROUP } from './rules.js';
import { TRIGGERS } from './sets.js';
import { TriggerLimiter } from './trigger-limiter.js';

/** Where the source address lies in ARP, IPv4 and IPv6, by EtherType. */
const SOURCE: Readonly<Record<number, [start: number, end: number]>> = {
  0x0806: [14, 18],
  0x0800: [12, 16],
  0x86dd: [8, 24],
};

/** Turns the packets that the rules log into notifications. */
export class Triggers {
  readonly #limiter = new TriggerLimiter();
  #log?: Monitor;

  constructor(
    private readonly context: DelegateContext<Model>,
    private readonly ports: Ports,
  ) {}

  listen(wanted: boolean): void {
    if (wanted) {
      this.#log ??= listenToLog(LOG_GROUP, this.#onPacket, ({ message }) => {
        this.context.log.error({ reason: message }, 'unknown users are not reported');
      });
    } else {
      this.#log?.close();
      this.#log = undefined;
    }
  }

  readonly #onPacket = ({ prefix, link, sourceMac, etherType, payload }: LoggedPacket): void => {
    const trigger = TRIGGERS.find((each) => each === prefix);
    const port = this.ports.at(link);
    const settings = this.context.configuration.get(SETTINGS);
    const range = SOURCE[etherType];
    if (!trigger || !port || !settings || !range || payload.length < range[1]) return;
    const source = payload.subarray(...range);
    const address = source.some((octet) => octet !== 0) ? formatIp(source) : undefined;
    const sighting = { interface: port.name, 'mac-address': sourceMac, trigger, address };
    if (this.#limiter.admits(sighting, settings, performance.now()))
      this.context.notify(UNKNOWN_USER, sighting);
  };
}
