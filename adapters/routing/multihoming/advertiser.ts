import { isDeepStrictEqual } from 'node:util';
import type { Clock, RandomSource } from '../../runtime/engine/clock.js';
import { AdvertisementTimer } from '../../system/nd/advertisement-timer.js';
import { emptyOffer, NO_OPTIONS, type Offer, type Options } from './offer.js';

/** One of the routers that a LAN hears. What it no longer offers, it withdraws a few times. */
export class Advertiser {
  readonly #timer: AdvertisementTimer;
  #withdrawn = NO_OPTIONS;

  constructor(
    public offer: Offer,
    clock: Clock,
    random: RandomSource,
    private readonly send: (offer: Offer, withdrawn: Options) => void,
  ) {
    this.#timer = new AdvertisementTimer(clock, random, (willRepeat) => {
      send(this.offer, this.#withdrawn);
      if (!willRepeat) this.#withdrawn = NO_OPTIONS;
    });
    this.#timer.start(offer.subnet.maxInterval);
  }

  update(offer: Offer): void {
    if (isDeepStrictEqual(offer, this.offer)) return;
    this.#replace(offer);
    this.#timer.start(offer.subnet.maxInterval);
  }

  solicited(): void {
    this.#timer.solicited();
  }

  /** Takes everything back, in a final advertisement. */
  withdraw(): void {
    this.stop();
    this.#replace(emptyOffer(this.offer.subnet));
    this.send(this.offer, this.#withdrawn);
  }

  stop(): void {
    this.#timer.stop();
  }

  #replace(offer: Offer): void {
    const gone = (kind: keyof Options) =>
      [...this.#withdrawn[kind], ...this.offer[kind]].filter((one) => !offer[kind].includes(one));
    this.#withdrawn = {
      routes: gone('routes'),
      dnsServers: gone('dnsServers'),
      searchDomains: gone('searchDomains'),
    };
    this.offer = offer;
  }
}
