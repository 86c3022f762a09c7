import type { Clock } from '../../runtime/engine/clock.js';
import { ARPHRD_ETHER, type Link } from '../../system/linux/rtnetlink/links.js';
import { envelopeFor } from '../../system/linux/sockets/datagram.js';
import type { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { ALL_NODES } from '../../system/nd/packet.js';
import { openRouterSocket } from '../../system/nd/sockets.js';
import { Advertiser } from './advertiser.js';
import type { Offer } from './offer.js';
import { encodeAdvertisements } from './packet.js';

/** The routers that one link hears, by their link-local addresses. */
export class Lan {
  readonly advertisers = new Map<string, Advertiser>();
  readonly #socket: IpSocket;

  constructor(
    private link: Link,
    private readonly clock: Clock,
  ) {
    this.#socket = openRouterSocket(link.index, () => {
      for (const advertiser of this.advertisers.values()) advertiser.solicited();
    });
  }

  update(link: Link, offers: ReadonlyMap<string, Offer>): void {
    this.link = link;
    this.#withdrawAllBut(offers);
    for (const [source, offer] of offers) {
      const advertiser = this.advertisers.get(source);
      if (advertiser) advertiser.update(offer);
      else this.advertisers.set(source, this.#advertiserOf(source, offer));
    }
  }

  /** With `farewell`, hosts are told to stop using its routers. */
  close({ farewell }: { farewell: boolean }): void {
    if (farewell) this.#withdrawAllBut(new Map());
    for (const advertiser of this.advertisers.values()) advertiser.stop();
    this.#socket.close();
  }

  #withdrawAllBut(offers: ReadonlyMap<string, Offer>): void {
    for (const [source, advertiser] of this.advertisers) {
      if (offers.has(source)) continue;
      advertiser.withdraw();
      this.advertisers.delete(source);
    }
  }

  #advertiserOf(source: string, first: Offer): Advertiser {
    const envelope = envelopeFor({ address: ALL_NODES, link: this.link.index, source });
    return new Advertiser(first, this.clock, Math.random, (offer, withdrawn) => {
      const mac = this.link.hardwareType === ARPHRD_ETHER ? this.link.mac : undefined;
      const messages = encodeAdvertisements(offer, withdrawn, mac);
      this.#socket.sendAll(messages.map((payload) => ({ ...envelope, payload })));
    });
  }
}
