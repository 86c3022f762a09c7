import type { Clock } from '../../runtime/engine/clock.js';
import { isLinkLocal, isLoopback, isUnicast } from '../../system/linux/addresses.js';
import { LOOPBACK_LINK } from '../../system/linux/rtnetlink/links.js';
import { lookUpRoute, type Route } from '../../system/linux/rtnetlink/routes.js';
import type { Probe } from './reflector.js';

const REMEMBER_MS = 1000;
const MOST_REMEMBERED = 16_384;

/** Judges addresses by the forwarding table, as it was up to a second ago. */
export class AddressRules {
  readonly #types = new Map<string, Route['type']>();
  #forgetAt = 0;

  constructor(private readonly clock: Clock) {}

  /** Whether a reply would not be routed back to whoever sent the probe (RFC 7881 7). */
  isMartian({ source, link }: Pick<Probe, 'source' | 'link'>): boolean {
    if (!isUnicast(source)) return true;
    if (isLoopback(source)) return link !== LOOPBACK_LINK;
    return !isLinkLocal(source) && this.#typeOf(source) !== 'unicast';
  }

  /** For a probe that the kernel delivered, or would: not so for a broadcast or a multicast. */
  isOurs(destination: string): boolean {
    return isLinkLocal(destination) || this.#typeOf(destination) === 'local';
  }

  /** Whether it is one other node's, with or without a route to it. */
  isRemote(destination: string): boolean {
    if (!isUnicast(destination) || isLinkLocal(destination)) return false;
    const type = this.#typeOf(destination);
    return type !== 'local' && type !== 'broadcast' && type !== 'anycast';
  }

  #typeOf(address: string): Route['type'] {
    const now = this.clock.now();
    if (now >= this.#forgetAt || this.#types.size >= MOST_REMEMBERED) {
      this.#types.clear();
      this.#forgetAt = now + REMEMBER_MS;
    }
    const type = this.#types.get(address) ?? lookUpRoute({ to: address })?.type;
    this.#types.set(address, type);
    return type;
  }
}
