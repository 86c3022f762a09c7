import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Changes, Configuration } from '../../index.js';
import { isLoopback } from '../../system/linux/addresses.js';
import { covers, lengthOf, prefixAround } from '../../system/linux/prefixes.js';
import { checkCollisions, collision, type Holding } from '../holdings.js';
import { type Model, SUBSCRIBER, USER_PLANE } from './model.js';

/** For how long this machine's addresses are taken to stay the same. */
const FRESH_MS = 5000;

/**
 * Refuses subscribers and segments with the addresses by which the planes reach each other. A user plane
 * knows more of its own network, but one of the first release does not defend it.
 */
export class ManagementNetwork {
  #holdings: readonly Holding[] = [];
  #freshUntil = 0;

  async check(changes: Changes<Model>): Promise<void> {
    const userPlanes = changes.of(USER_PLANE);
    if (userPlanes.length > 0 || performance.now() >= this.#freshUntil)
      this.#holdings = await holdingsIn(changes.after);
    // A commit that changes the user planes may yet fail.
    this.#freshUntil = userPlanes.length > 0 ? 0 : performance.now() + FRESH_MS;
    checkCollisions(changes.of(SUBSCRIBER), this.#holdings);
    for (const change of userPlanes) {
      const known = new Set(change.before?.['address-segment']?.map(({ prefix }) => prefix));
      for (const { name, prefix } of change.after?.['address-segment'] ?? []) {
        const holding =
          !known.has(prefix) && this.#holdings.find((each) => covers(each.prefix, prefix));
        if (holding)
          throw collision(
            change,
            `${prefix} collides with ${holding.title}.`,
            `address-segment=${encodeURIComponent(name)}/prefix`,
          );
      }
    }
  }
}

async function holdingsIn(configuration: Configuration<Model>): Promise<Holding[]> {
  const subnets = Object.values(networkInterfaces()).flatMap((addresses = []) =>
    addresses.flatMap(({ address, cidr }) => (cidr ? prefixAround(address, lengthOf(cidr)) : [])),
  );
  const holdings = new Map<string, string>();
  for (const {
    value: {
      name,
      connection: { address, port },
    },
  } of configuration.all(USER_PLANE)) {
    if (!isIP(address) || address.includes('%') || isLoopback(address)) continue;
    const subnet = subnets.find((each) => covers(each, address));
    if (subnet) holdings.set(subnet, `${subnet}, the subnet between the planes`);
    else {
      holdings.set(address, `the address of the user plane "${name}"`);
      const source = await sourceFor(address, port);
      if (source) holdings.set(source, "the control plane's own address");
    }
  }
  return Array.from(holdings, ([prefix, title]) => ({ prefix, title }));
}

/** To connect a UDP socket sends nothing. Undefined without a route. */
async function sourceFor(address: string, port: number): Promise<string | undefined> {
  const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4');
  try {
    socket.connect(port, address);
    await once(socket, 'connect');
    return socket.address().address;
  } catch {
    return undefined;
  } finally {
    socket.close();
  }
}
