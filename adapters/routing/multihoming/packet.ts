// A provider's offer, as Router Advertisements.
import {
  dnsServerOption,
  encodeRouterAdvertisement,
  prefixOption,
  routeOption,
  searchDomainOption,
} from '../../system/nd/packet.js';
import type { Offer, Options } from './offer.js';

export function encodeAdvertisements(offer: Offer, withdrawn: Options, mac?: string): Buffer[] {
  const { subnet, isDefaultRouter, isDeprecated } = offer;
  const { preference } = subnet.provider;
  const lifetime = 3 * subnet.maxInterval;
  const preferredLifetime = isDeprecated ? 0 : subnet.preferredLifetime;
  const optionsFor = ({ routes, dnsServers, searchDomains }: Options, seconds: number) => [
    ...routes.map((prefix) => routeOption(prefix, preference, seconds)),
    ...dnsServers.map((server) => dnsServerOption(server, seconds)),
    ...searchDomains.map((domain) => searchDomainOption(domain, seconds)),
  ];
  const options = [
    prefixOption({ ...subnet, onLink: true, autonomous: true, preferredLifetime }),
    ...optionsFor(offer, lifetime),
    ...optionsFor(withdrawn, 0),
  ];
  return encodeRouterAdvertisement({
    lifetime: isDefaultRouter ? lifetime : 0,
    preference,
    mac,
    options,
  });
}
