import { join } from 'node:path';
import { encodeFrame, type Frame } from '../../adapters/bng/service-interface/frame.js';
import { type Need, program, PYTHON } from '../support/needs.js';
import { DEVICE_NEEDS } from './device.js';
import type { Namespace } from './namespace.js';
import type { Lan, Rig } from './rig.js';
import { Subscriber } from './subscriber.js';

export const BNG_NEEDS: readonly Need[] = [
  ...DEVICE_NEEDS,
  program('nft', 'nftables'),
  program(PYTHON, 'python3'),
];

export const ACCESS_PORT = 'access0';

type Family = 'ipv4' | 'ipv6';

/** A subscriber's host, set up with the addresses of `user`. */
export interface Host extends Readonly<Record<Family, string>> {
  readonly namespace: Namespace;
  /** One of its addresses within the delegated prefix. */
  readonly delegated: string;
  readonly user: ReturnType<typeof userEntry>;
}

export interface Flow {
  /** Up is from the host. */
  readonly direction?: 'up' | 'down';
  readonly family?: Family;
  /** The host's address, if not the usual one of the family. */
  readonly address?: string;
  readonly packets: number;
  /** Of each IP packet. */
  readonly size?: number;
  /** Spreads the packets over this time. */
  readonly seconds?: number;
  readonly dscp?: number;
}

/** What arrived. */
export interface Passed {
  readonly packets: number;
  readonly bytes: number;
  /** How long the sending took. */
  readonly seconds: number;
  readonly byDscp: Readonly<Record<number, number>>;
}

/** The RFC 7951 entry of host `n`, from 2 to 99, in the network with this index. */
export function userEntry(n: number, index = 0) {
  return {
    id: `user-${index}-${n}`,
    interface: ACCESS_PORT,
    'mac-address': `02:00:00:00:0${index}:${String(n).padStart(2, '0')}`,
    ipv4: { address: `100.64.${index}.${n}`, 'mask-length': 24, gateway: `100.64.${index}.1` },
    ipv6: {
      address: `2001:db8:a${index}::${n}`,
      'delegated-prefix': `2001:db8:d${index}:${n}00::/56`,
    },
  };
}

/** hosts — bridge — access0 [router] uplink0 — core. The router is ready for a user plane's agent. */
export class AccessNetwork {
  private constructor(
    private readonly rig: Rig,
    readonly router: Namespace,
    readonly core: Namespace,
    readonly lan: Lan,
    readonly index: number,
  ) {}

  /** Up to ten networks can share a `core`, each with an `index` of its own. */
  static async create(rig: Rig, { core, index = 0 }: { core?: Namespace; index?: number } = {}) {
    const router = await rig.namespace();
    core ??= await rig.namespace();
    const end = (host: number) => [`198.18.${index}.${host}/24`, `2001:db8:c${index}::${host}/64`];
    // Duplicate detection would hold up the first packets on every new link.
    await Promise.all(
      [router, core].map((each) => each.setSysctl('ipv6/conf/default/accept_dad', 0)),
    );
    const [lan] = await Promise.all([
      rig.lan({ in: router, name: ACCESS_PORT }),
      rig.connect(
        { in: router, name: 'uplink0', addresses: end(2) },
        { in: core, name: `plane${index}`, addresses: end(1) },
      ),
    ]);
    await Promise.all([
      router.setSysctl('ipv4/conf/uplink0/forwarding', 1),
      router.setSysctl('ipv6/conf/all/forwarding', 1),
      core.ip(
        `route add 100.64.${index}.0/24 via 198.18.${index}.2`,
        ...['a', 'd'].map(
          (block) => `route add 2001:db8:${block}${index}::/48 via 2001:db8:c${index}::2`,
        ),
      ),
    ]);
    return new AccessNetwork(rig, router, core, lan, index);
  }

  /** The addresses of the core, and of the router as the core sees it. */
  get server(): Record<Family, string> {
    return { ipv4: `198.18.${this.index}.1`, ipv6: `2001:db8:c${this.index}::1` };
  }

  get uplink(): Record<Family, string> {
    return { ipv4: `198.18.${this.index}.2`, ipv6: `2001:db8:c${this.index}::2` };
  }

  async addHost(n: number): Promise<Host> {
    const user = userEntry(n, this.index);
    const { ipv4, ipv6 } = user;
    const delegated = ipv6['delegated-prefix'].replace('00::/56', 'ff::1');
    const namespace = await this.rig.namespace();
    await namespace.setSysctl('ipv6/conf/default/accept_dad', 0);
    const addresses = [`${ipv4.address}/24`, `${ipv6.address}/128`, `${delegated}/128`];
    await this.lan.attach({ in: namespace, name: 'eth0', mac: user['mac-address'], addresses });
    await namespace.ip(
      `route add default via ${ipv4.gateway}`,
      'route add ::/0 via fe80::1 dev eth0',
    );
    return { namespace, user, ipv4: ipv4.address, ipv6: ipv6.address, delegated };
  }

  /** One behind VLAN tags, in a PPPoE session that is up already, or both. It has no delegated address. */
  async addWrappedHost(
    n: number,
    tags: number[],
    session?: { id: number; peer: string },
  ): Promise<Host> {
    const entry = userEntry(n, this.index);
    const equipment = { mac: entry['mac-address'], tags };
    const subscriber = await Subscriber[session ? 'forPppoe' : 'forDhcp'](
      this.rig,
      this.lan,
      equipment,
    );
    if (session) await subscriber.resume(session);
    const { namespace } = subscriber;
    const [ipv4, ipv6] = [entry.ipv4.address, entry.ipv6.address];
    await namespace.ip(
      `address add ${ipv4}/24 dev eth0`,
      `address add ${ipv6}/128 dev eth0`,
      `route add default via ${entry.ipv4.gateway}`,
      'route add ::/0 via fe80::1 dev eth0',
    );
    const user = {
      ...entry,
      'outer-vlan-id': tags[0],
      'inner-vlan-id': tags[1],
      ...(session && { 'access-type': 'pppoe', 'session-id': session.id }),
    };
    return { namespace, user, ipv4, ipv6, delegated: '' };
  }

  /** Whether a ping from the host to the core is answered in time. */
  async passes(host: Host, family: Family = 'ipv4', { address = host[family], seconds = 1 } = {}) {
    const ping = ['ping', '-n', '-c1', `-W${seconds}`, '-I', address, this.server[family]];
    return (await host.namespace.spawn(ping).exited) === 0;
  }

  /** Sends UDP datagrams between a host and the core. */
  measure(host: Host, flow: Flow): Promise<Passed> {
    const { direction = 'up', family = 'ipv4', address = host[family], ...rest } = flow;
    const near = { namespace: host.namespace, address };
    const far = { namespace: this.core, address: this.server[family] };
    return sendUdp(direction === 'up' ? [near, far] : [far, near], rest);
  }
}

interface End {
  readonly namespace: Namespace;
  readonly address: string;
}

/** Sends datagrams from one end to the other. */
export async function sendUdp(
  [from, to]: readonly [End, End],
  flow: Omit<Flow, 'direction' | 'family' | 'address'>,
): Promise<Passed> {
  const job = JSON.stringify({
    size: 1000,
    seconds: 0,
    dscp: 0,
    ...flow,
    from: from.address,
    to: to.address,
  });
  const command = (role: string) => [
    PYTHON,
    '-IS',
    join(import.meta.dirname, 'traffic.py'),
    role,
    job,
  ];
  const receiver = to.namespace.spawn(command('receive'));
  await receiver.printed(/ready/);
  const seconds = Number(await from.namespace.run(command('send')));
  return { ...(JSON.parse(await receiver.output()) as Omit<Passed, 'seconds'>), seconds };
}

export async function sendFrames(
  namespace: Namespace,
  link: string,
  frames: readonly (Frame | Buffer)[],
): Promise<void> {
  const lines = frames.map(
    (each) => `${(Buffer.isBuffer(each) ? each : encodeFrame(each)).toString('hex')}\n`,
  );
  await namespace.run(
    [PYTHON, '-IS', join(import.meta.dirname, 'frames.py'), link],
    lines.join(''),
  );
}
