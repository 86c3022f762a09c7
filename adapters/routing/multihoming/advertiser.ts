import { isDeepStrictEqual } from 'node:util';
import type { Clock, RandomSource, Timer } from '../../engine/clock.js';
import { emptyOffer, NO_OPTIONS, type Offer, type Options } from './offer.js';

// RFC 4861 10, with times in milliseconds.
const MAX_INITIAL_RTR_ADVERT_INTERVAL = 16_000;
const MAX_INITIAL_RTR_ADVERTISEMENTS = 3;
const MIN_DELAY_BETWEEN_RAS = 3000;
const MAX_RA_DELAY_TIME = 500;

/** When one of the routers that a LAN hears speaks: RFC 4861 6.2.4 to 6.2.6. */
export class Advertiser {
  readonly #timer: Timer;
  #withdrawn = NO_OPTIONS;
  #initialLeft = MAX_INITIAL_RTR_ADVERTISEMENTS;
  #lastSent = -Infinity;
  #due = Infinity;

  constructor(
    public offer: Offer,
    private readonly clock: Clock,
    private readonly random: RandomSource,
    private readonly send: (offer: Offer, withdrawn: Options) => void,
  ) {
    this.#timer = clock.timer(() => this.#advertise());
    this.#hasten(0);
  }

  /** A change goes out as soon as it may, and is repeated as a first advertisement is. */
  update(offer: Offer): void {
    if (isDeepStrictEqual(offer, this.offer)) return;
    this.#replace(offer);
    this.#initialLeft = MAX_INITIAL_RTR_ADVERTISEMENTS;
    this.#hasten(0);
  }

  solicited(): void {
    this.#hasten(this.random() * MAX_RA_DELAY_TIME);
  }

  /** Takes everything back, in a final advertisement. */
  withdraw(): void {
    this.stop();
    this.#replace(emptyOffer(this.offer.subnet));
    this.send(this.offer, this.#withdrawn);
  }

  stop(): void {
    this.#timer.cancel();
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

  #hasten(delay: number): void {
    const earliest = Math.max(this.clock.now(), this.#lastSent + MIN_DELAY_BETWEEN_RAS);
    this.#due = Math.min(this.#due, earliest + delay);
    this.#timer.setAt(this.#due);
  }

  #advertise(): void {
    this.send(this.offer, this.#withdrawn);
    this.#lastSent = this.clock.now();
    const longest = this.offer.subnet.maxInterval * 1000;
    const shortest = Math.max(longest / 3, MIN_DELAY_BETWEEN_RAS);
    let interval = shortest + this.random() * (longest - shortest);
    if (--this.#initialLeft > 0) interval = Math.min(interval, MAX_INITIAL_RTR_ADVERT_INTERVAL);
    else this.#withdrawn = NO_OPTIONS;
    this.#due = this.#lastSent + interval;
    this.#timer.setAt(this.#due);
  }
}
