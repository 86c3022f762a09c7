// Refuses what the schema allows and could never work.
import { timersFault } from '../../bfd/faults.js';
import { timersOf } from '../../bfd/timers.js';
import type { Configuration } from '../../index.js';
import { isUnicast } from '../../system/linux/addresses.js';
import {
  addressIn,
  ANYWHERE,
  covers,
  isUniqueLocal,
  lengthOf,
} from '../../system/linux/prefixes.js';
import { nextHopFault } from '../check.js';
import { type Model, PROVIDER, SCOPED_ROUTE, SUBNET, UPLINK } from '../model.js';
import { routeKey } from '../spec.js';

/** RFC 4291 2.5.1: what hosts need to form addresses. */
const SUBNET_LENGTH = 64;
/** The kernel's routes from a /1 are the stand-ins for unscoped ones. */
const SHORTEST_SCOPE = 2;

export function checkSite(configuration: Configuration<Model>): void {
  const prefixes = checkProviders(configuration);
  checkRoutes(configuration, checkUplinks(configuration, prefixes));
  checkSubnets(configuration, prefixes);
}

/** Returns their prefixes, by name. */
function checkProviders(configuration: Configuration<Model>): Map<string, string> {
  const prefixes = new Map<string, string>();
  for (const provider of configuration.all(PROVIDER)) {
    const { name, prefix, 'dns-server': servers = [], 'dns-search': domains = [] } = provider.value;
    if (!isUnicast(addressIn(prefix)) || lengthOf(prefix) < SHORTEST_SCOPE) {
      throw provider.refusal(`${prefix} is not a prefix of unicast addresses.`, 'prefix');
    }
    for (const [other, theirs] of prefixes) {
      if (covers(theirs, prefix) || covers(prefix, theirs)) {
        throw provider.refusal(`${prefix} overlaps ${theirs} of "${other}".`, 'prefix');
      }
    }
    const server = servers.find((address) => !isUnicast(address));
    if (server) throw provider.refusal(`The DNS server ${server} is not a unicast address.`);
    if (domains.includes('.')) throw provider.refusal('The root cannot be a search domain.');
    prefixes.set(name, prefix);
  }
  return prefixes;
}

/** Returns the uplinks' names, by the keys of the routes that they originate. */
function checkUplinks(configuration: Configuration<Model>, prefixes: ReadonlyMap<string, string>) {
  const originated = new Map<string, string>();
  for (const uplink of configuration.all(UPLINK)) {
    const { name, provider, destination, bfd, 'next-hop-address': address } = uplink.value;
    const source = prefixes.get(provider);
    if (source && isUniqueLocal(source)) {
      throw uplink.refusal(`"${provider}" has ULAs, which must not leave the site.`, 'provider');
    }
    if (!isUnicast(address)) {
      throw uplink.refusal(`${address} is not a unicast address.`, 'next-hop-address');
    }
    const fault = bfd && timersFault(timersOf(bfd));
    if (fault) throw uplink.refusal(fault, 'bfd');
    for (const to of destination) originated.set(routeKey({ source, destination: to }), name);
  }
  return originated;
}

function checkRoutes(configuration: Configuration<Model>, originated: ReadonlyMap<string, string>) {
  for (const route of configuration.all(SCOPED_ROUTE)) {
    const { 'source-prefix': source, 'destination-prefix': destination } = route.value;
    if (lengthOf(source) < SHORTEST_SCOPE) {
      throw route.refusal(`${source} is too wide a source. For every source, use a static route.`);
    }
    if (isUniqueLocal(source) && destination === ANYWHERE) {
      throw route.refusal('ULAs cannot have a default route: they must not leave the site.');
    }
    const uplink = originated.get(routeKey({ source, destination }));
    if (uplink) throw route.refusal(`The uplink "${uplink}" already gives this route.`);
    const fault = nextHopFault(route.value);
    if (fault) throw route.refusal(fault);
  }
}

function checkSubnets(configuration: Configuration<Model>, prefixes: ReadonlyMap<string, string>) {
  const lans = new Map<string, string>();
  for (const subnet of configuration.all(SUBNET)) {
    const { provider, prefix } = subnet.value;
    const whole = prefixes.get(provider) ?? ANYWHERE;
    if (lengthOf(prefix) !== SUBNET_LENGTH || !covers(whole, prefix)) {
      throw subnet.refusal(`${prefix} is not a /${SUBNET_LENGTH} within ${whole}.`, 'prefix');
    }
    const other = lans.get(prefix);
    if (other) throw subnet.refusal(`${prefix} is already on ${other}.`, 'prefix');
    lans.set(prefix, String(subnet.keys[0]));
  }
}
