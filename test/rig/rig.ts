import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Need, program, root } from '../support/needs.js';
import { Namespace } from './namespace.js';
import { waitFor } from './wait.js';

export const RIG_NEEDS: readonly Need[] = [
  root,
  program('ip', 'iproute2'),
  program('ping', 'iputils-ping'),
];

/** One end of a veth pair. */
export interface Port {
  readonly in: Namespace;
  readonly name: string;
  readonly mac?: string;
  /** With prefix lengths. IPv6 addresses skip duplicate detection, and are usable at once. */
  readonly addresses?: readonly string[];
  /** Leave the link down, for the product to bring up. */
  readonly down?: boolean;
}

/** A bridge in a namespace of its own, with ports named `port0`, `port1`… in the order given. */
export interface Lan {
  readonly namespace: Namespace;
  /** Returns the name of the bridge's port. */
  attach(port: Port): Promise<string>;
}

/** A small network for a test, a lab or a benchmark. It never touches the machine's own. */
export class Rig {
  readonly #cleanUps: (() => unknown)[] = [];

  async namespace(): Promise<Namespace> {
    const namespace = await Namespace.create();
    this.defer(() => namespace.close());
    return namespace;
  }

  /** Joins two ports with a veth pair. If both are up, it passes packets when this returns. */
  async connect(a: Port, b: Port): Promise<void> {
    await a.in.ip(`link add name ${a.name} type veth peer name ${b.name} netns ${b.in.path}`);
    await Promise.all([a, b].map(configure));
    if (a.down || b.down) return;
    await Promise.all([a, b].map((port) => untilRunning(port.in, port.name)));
  }

  async lan(...ports: Port[]): Promise<Lan> {
    const namespace = await this.namespace();
    await namespace.setSysctl('ipv6/conf/default/disable_ipv6', 1);
    await namespace.ip('link add name br0 up type bridge mcast_snooping 0');
    let count = 0;
    const attach = async (port: Port) => {
      const name = `port${count++}`;
      await this.connect(port, { in: namespace, name });
      await namespace.ip(`link set ${name} master br0`);
      return name;
    };
    await Promise.all(ports.map(attach));
    return { namespace, attach };
  }

  /** A new temporary folder, removed with the rig. */
  folder(): string {
    const folder = mkdtempSync(join(tmpdir(), 'yangway-rig-'));
    this.defer(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
    return folder;
  }

  /** Adds to what `close` does, last first. */
  defer(cleanUp: () => unknown): void {
    this.#cleanUps.push(cleanUp);
  }

  /** Runs every clean-up, also after one fails. The rig can then be used again. */
  async close(): Promise<void> {
    const failures: unknown[] = [];
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) {
      try {
        await cleanUp();
      } catch (thrown) {
        failures.push(thrown);
      }
    }
    if (failures.length > 0) throw new AggregateError(failures, 'The rig did not close cleanly');
  }
}

export async function untilRunning(namespace: Namespace, link: string): Promise<void> {
  await waitFor(`${link} to come up`, async () => {
    const [shown] = await namespace.show(`link show dev ${link}`);
    return shown?.operstate === 'UP';
  });
}

function configure({ in: namespace, name, mac, addresses = [], down }: Port) {
  return namespace.ip(
    ...(mac ? [`link set ${name} address ${mac}`] : []),
    ...addresses.map((ip) => `address add ${ip} dev ${name}${ip.includes(':') ? ' nodad' : ''}`),
    `link set ${name} ${down ? 'down' : 'up'}`,
  );
}
