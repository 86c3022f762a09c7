import { afterAll, beforeAll, beforeEach } from 'vitest';
import type { ReportedUser } from '../../../../adapters/bng/user-plane/model.js';
import { ACCESS_PORT, AccessNetwork, type Host } from '../../../rig/bng.js';
import { Device } from '../../../rig/device.js';
import { Rig } from '../../../rig/rig.js';

export const ROOT = 'yangway-bng-user-plane:user-plane';

/** One user plane with two hosts for a suite. Each test starts with BAS enabled and no users. */
export class Testbed {
  readonly rig = new Rig();
  net!: AccessNetwork;
  device!: Device;
  ann!: Host;
  bob!: Host;

  constructor(args: string[] = []) {
    beforeAll(async () => {
      const { rig } = this;
      const net = (this.net = await AccessNetwork.create(rig));
      [this.device, this.ann, this.bob] = await Promise.all([
        Device.start(rig, net.router, 'bng-user-plane', { args }),
        net.addHost(2),
        net.addHost(3),
      ]);
    });
    beforeEach(async () => {
      const tables = { interface: [{ name: ACCESS_PORT, 'bas-enable': true }] };
      const { status, text } = await this.device.curl('PUT', `data/${ROOT}`, { [ROOT]: tables });
      if (status >= 300) throw new Error(text);
      await Promise.all(
        [this.ann, this.bob].map(({ namespace }) => namespace.ip('neigh flush dev eth0')),
      );
    });
    afterAll(() => this.rig.close());
  }

  merge(tables: object): Promise<void> {
    return this.device.merge({ [ROOT]: tables });
  }

  provision(...user: object[]): Promise<void> {
    return this.merge({ user });
  }

  async stateOf(id: string): Promise<ReportedUser> {
    return (await this.device.get<ReportedUser[]>(`${ROOT}/user=${id}?content=nonconfig`))![0]!;
  }

  /** Without a time limit that a busy machine could miss. */
  passes(host: Host, family?: 'ipv4' | 'ipv6', address?: string): Promise<boolean> {
    return this.net.passes(host, family, { address, seconds: 20 });
  }

  /** What the adapter has put in the kernel, beside nftables. */
  async routing(): Promise<string[]> {
    const { router } = this.net;
    const shown = await Promise.all(
      ['-4', '-6'].map((family) =>
        router.run(
          ['ip', family, '-force', '-oneline', '-batch', '-'],
          'route show proto 131\nroute show proto 132\nneigh show nud permanent\n',
        ),
      ),
    );
    const lines = shown.join('').split('\n').filter(Boolean);
    return lines.map((line) => line.replace(/ (scope|metric|proto) .*/, '')).sort();
  }
}
