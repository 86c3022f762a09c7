import { isDeepStrictEqual } from 'node:util';
import type { Clock, RandomSource } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import { AdvertisementTimer } from '../../system/nd/advertisement-timer.js';
import {
  dnsServerOption,
  encodeRouterAdvertisement,
  mtuOption,
  prefixOption,
  type RouterAdvertisement,
} from '../../system/nd/packet.js';
import type { RouterAdvertisementSpec } from '../spec.js';
import { allNodesFrame } from './frames.js';

/** The virtual router, as hosts are to know it. */
export interface Offer extends RouterAdvertisementSpec {
  /** The virtual link-local address. */
  readonly source: string;
  readonly mac: string;
  readonly forwards: boolean;
}

/** The Router Advertisements of an IPv6 master: RFC 5798 6.4.3, step 630, and 8.2.3. */
export class RouterAdvertiser {
  readonly #timer: AdvertisementTimer;
  #offer?: Offer;

  constructor(
    { clock, random }: { readonly clock: Clock; readonly random: RandomSource },
    private readonly sendFrame: (frame: Buffer) => void,
  ) {
    this.#timer = new AdvertisementTimer(clock, random, () => {
      if (this.#offer) this.#send(this.#offer, contentOf(this.#offer));
    });
  }

  /** As master. Hosts are told if the router that they knew is offered no more (RFC 4861 6.2.5). */
  offer(offer: Offer | undefined): void {
    const old = this.#offer;
    if (isDeepStrictEqual(offer, old)) return;
    if (old && old.source !== offer?.source) this.#send(old, { lifetime: 0, options: [] });
    this.#offer = offer;
    if (offer) this.#timer.start(offer.maxInterval);
    else this.#timer.stop();
  }

  solicited(): void {
    this.#timer.solicited();
  }

  /** With no last advertisement: the virtual router lives on in the next master. */
  resign(): void {
    this.#offer = undefined;
    this.#timer.stop();
  }

  save() {
    return { offer: this.#offer, timer: this.#timer.save() };
  }

  restore({ offer, timer }: Saved<RouterAdvertiser>): void {
    this.#offer = offer;
    this.#timer.restore(timer);
  }

  #send({ source, mac, managed, otherConfig }: Offer, content: Content): void {
    for (const message of encodeRouterAdvertisement({ ...content, managed, otherConfig, mac })) {
      this.sendFrame(allNodesFrame(mac, source, message));
    }
  }
}

type Content = Pick<RouterAdvertisement, 'lifetime' | 'options'>;

function contentOf({ maxInterval, forwards, mtu, prefixes, dnsServers }: Offer): Content {
  const lifetime = 3 * maxInterval;
  return {
    // RFC 4861 6.2.5: a router that does not forward is no default router.
    lifetime: forwards ? lifetime : 0,
    options: [
      ...(mtu === undefined ? [] : [mtuOption(mtu)]),
      ...prefixes.map(prefixOption),
      ...dnsServers.map((server) => dnsServerOption(server, lifetime)),
    ],
  };
}
