import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { Device } from '../rig/device.js';
import type { Namespace } from '../rig/namespace.js';
import { type Port, Rig } from '../rig/rig.js';

export const OUR_MAC = '02:00:00:00:00:01';
export const PEER_MAC = '02:00:00:00:00:02';

export const ETH0 = 'ietf-interfaces:interfaces/interface=eth0';

/** The configuration of an Ethernet interface, named eth0 unless `members` say otherwise. */
export const interfaces = (...members: object[]) => ({
  'ietf-interfaces:interfaces': {
    interface: members.map((m) => ({ name: 'eth0', type: 'iana-if-type:ethernetCsmacd', ...m })),
  },
});

/** One agent for a suite. Each test gets an empty configuration, and a new eth0 with a new peer. */
export class Testbed {
  /** Closed after each test. */
  readonly rig = new Rig();
  device!: Device;
  router!: Namespace;
  peer!: Namespace;

  constructor(eth0: Partial<Port> = {}) {
    const suiteRig = new Rig();
    beforeAll(async () => {
      this.router = await suiteRig.namespace();
      this.device = await Device.start(suiteRig, this.router, 'interfaces,arp');
    });
    beforeEach(async () => {
      const addresses = ['192.0.2.2/24', '2001:db8::2/64'];
      this.peer = await this.plug({ mac: OUR_MAC, ...eth0 }, { mac: PEER_MAC, addresses });
    });
    afterEach(async () => {
      for (const top of ['ietf-arp:arp', 'ietf-interfaces:interfaces']) {
        await this.device.curl('DELETE', `data/${top}`);
      }
      // A namespace is dismantled in the background, so its veth could still be there for the next test.
      const links = await this.router.show<{ ifname: string }>('link show');
      await this.router.ip(
        ...links
          .slice(1)
          .reverse()
          .map(({ ifname }) => `link del ${ifname}`),
      );
      await this.rig.close();
    });
    afterAll(() => suiteRig.close());
  }

  /** Adds a link to the router, and returns the new namespace at its far end. */
  async plug(near: Partial<Port>, far: Partial<Port> = {}): Promise<Namespace> {
    const namespace = await this.rig.namespace();
    await this.rig.connect(
      { in: this.router, name: 'eth0', ...near },
      { in: namespace, name: 'eth0', ...far },
    );
    return namespace;
  }

  /** The resolved neighbours, as ip(8) prints them. */
  async neighbours(link = 'eth0'): Promise<string[]> {
    const lines = (await this.router.ip(`neigh show dev ${link}`)).split('\n');
    return lines
      .filter((line) => /^(?!fe80).* lladdr /.test(line))
      .map((line) => line.trim())
      .sort();
  }
}
