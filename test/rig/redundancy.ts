// What the tests and the lab of service redundancy have in common.
import { isDeepStrictEqual } from 'node:util';
import type { ReportedRedundancy } from '../../adapters/redundancy/model.generated.js';
import { Device, interfacesConfig } from './device.js';
import type { Rig } from './rig.js';
import { VrrpLan } from './vrrp.js';
import { waitFor } from './wait.js';

export const REDUNDANCY_PATH = 'yangway-redundancy:redundancy';

/** The sets of section 2.1 of the draft, with one service in each. */
export const SETS = {
  A: { id: 0, backup: 'node2', revertive: false, address: ['192.0.2.100', '2001:db8::100'] },
  B: { id: 1, backup: 'node3', revertive: false, address: ['192.0.2.101'] },
  C: { id: 2, backup: 'node2', revertive: true, address: ['192.0.2.102'] },
  D: { id: 3, backup: 'node3', revertive: true, address: ['192.0.2.103'] },
};

/** Nodes 1, 2 and 3 and a host, on a bridge. */
export class ServiceGroup {
  private constructor(
    readonly lan: VrrpLan,
    readonly devices: readonly Device[],
  ) {}

  static async start(rig: Rig): Promise<ServiceGroup> {
    const lan = await VrrpLan.create(rig, 3);
    const start = (n: number) => Device.start(rig, lan.station(n), 'bfd,redundancy');
    return new ServiceGroup(lan, await Promise.all([1, 2, 3].map(start)));
  }

  node(n: number): Device {
    return this.devices[n - 1]!;
  }

  /** Merges the same members into each node's `redundancy`. */
  async merge(members: object): Promise<void> {
    await Promise.all(this.devices.map((each) => each.merge({ [REDUNDANCY_PATH]: members })));
  }

  /** Node 1 is the primary of every set. BFD runs at 100 ms. */
  async configure(multiplier: number): Promise<void> {
    const common = {
      'startup-wait': 120,
      bfd: { interface: 'eth0', 'min-interval': 100_000, 'local-multiplier': multiplier },
      node: [1, 2, 3].map((n) => ({ name: `node${n}`, address: `192.0.2.${n}` })),
      service: Object.values(SETS).map((set) => ({ ...set, primary: 'node1', interface: 'eth0' })),
    };
    const configOf = (n: number) => ({
      ...interfacesConfig('eth0'),
      [REDUNDANCY_PATH]: { ...common, 'local-node': `node${n}` },
    });
    await Promise.all(this.devices.map((each, index) => each.merge(configOf(index + 1))));
  }

  async state(n: number): Promise<ReportedRedundancy> {
    return (await this.node(n).get<ReportedRedundancy>(REDUNDANCY_PATH)) ?? {};
  }

  async addresses(n: number): Promise<string[]> {
    type Row = { addr_info: { local: string }[] };
    const rows = await this.lan.station(n).show<Row>('address show');
    return rows.flatMap((row) => row.addr_info.map(({ local }) => local));
  }

  /** For each node, the sets of which its kernel has an address, such as `['CD', 'A', 'B']`. */
  async holders(): Promise<string[]> {
    const all = await Promise.all([1, 2, 3].map((n) => this.addresses(n)));
    return all.map((held) =>
      Object.entries(SETS)
        .filter(([, { address }]) => address.some((ip) => held.includes(ip)))
        .map(([name]) => name)
        .join(''),
    );
  }

  async until(...wanted: string[]): Promise<void> {
    const probe = async () => {
      const holders = await this.holders();
      if (isDeepStrictEqual(holders, wanted)) return true;
      throw new Error(`they hold ${JSON.stringify(holders)}`);
    };
    await waitFor(`the nodes to hold ${JSON.stringify(wanted)}`, probe, { intervalMs: 200 });
  }

  /** Waits until node 1 and its two backups have heard each other. */
  async untilAcquainted(): Promise<void> {
    const probe = async () => {
      const states = await Promise.all([1, 2, 3].map((n) => this.state(n)));
      const nodes = states.flatMap(({ node = [] }) => node);
      return nodes.filter(({ peer }) => peer?.status === 'up').length === 4;
    };
    await waitFor('every peer to be up', probe, { intervalMs: 200 });
  }
}
