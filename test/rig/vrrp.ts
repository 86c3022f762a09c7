// What the tests, the lab and the benchmark of VRRP have in common.
import type { Ipv4InstanceState } from '../../adapters/vrrp/model.js';
import { program } from '../support/needs.js';
import { cut } from './cut.js';
import { Device, DEVICE_NEEDS } from './device.js';
import type { Namespace } from './namespace.js';
import type { Lan, Rig } from './rig.js';
import { waitFor } from './wait.js';
import { WIRE_NEEDS } from './wire.js';

export const VRRP_NEEDS = [...DEVICE_NEEDS, ...WIRE_NEEDS, program('nft', 'nftables')];

type Family = 'ipv4' | 'ipv6';

/** Station `n` of the LAN has 192.0.2.n, 2001:db8::n and fe80::n, and this MAC. */
export const macOf = (n: number): string => `02:00:00:00:00:${n.toString(16).padStart(2, '0')}`;
export const HOST = 99;

/** A version 3 `vrrp-instance`, unless `members` say otherwise. */
export function group(vrid: number, addresses: readonly string[], members: object = {}): object {
  const family = addresses[0]?.includes(':') ? 'ipv6' : 'ipv4';
  const list = addresses.map((ip) => ({ [`${family}-address`]: ip }));
  const virtual = { [`virtual-${family}-addresses`]: { [`virtual-${family}-address`]: list } };
  return { vrid, version: 'ietf-vrrp:vrrp-v3', ...virtual, ...members };
}

export const withBfd = (kind: 'point-to-point' | 'multipoint', ms: number, multiplier = 3) => ({
  'yangway-vrrp:bfd': {
    [kind]: {
      enabled: true,
      'local-multiplier': multiplier,
      [kind === 'multipoint' ? 'desired-min-tx-interval' : 'min-interval']: 1000 * ms,
    },
  },
});

/** For `Device.merge`. A group is taken for IPv4 unless it has IPv6 addresses. */
export function vrrpConfig(groups: readonly object[]): object {
  const of = (isIpv6: boolean) => ({
    'ietf-vrrp:vrrp': {
      'vrrp-instance': groups.filter((each) => 'virtual-ipv6-addresses' in each === isIpv6),
    },
  });
  const eth0 = { name: 'eth0', type: 'iana-if-type:ethernetCsmacd' };
  const entry = { ...eth0, 'ietf-ip:ipv4': of(false), 'ietf-ip:ipv6': of(true) };
  return { 'ietf-interfaces:interfaces': { interface: [entry] } };
}

export const groupsPath = (family: Family = 'ipv4'): string =>
  `ietf-interfaces:interfaces/interface=eth0/ietf-ip:${family}/ietf-vrrp:vrrp`;

/** An agent that runs VRRP on its eth0. */
export class VrrpRouter {
  constructor(readonly device: Device) {}

  static async start(rig: Rig, namespace: Namespace, adapters = 'interfaces,bfd,vrrp') {
    return new VrrpRouter(await Device.start(rig, namespace, adapters));
  }

  configure(...groups: object[]): Promise<void> {
    return this.device.merge(vrrpConfig(groups));
  }

  async clear(): Promise<void> {
    await this.device.curl('DELETE', 'data/ietf-interfaces:interfaces');
  }

  async groups(family?: Family): Promise<Ipv4InstanceState[]> {
    type Groups = { 'vrrp-instance'?: Ipv4InstanceState[] };
    return (await this.device.get<Groups>(groupsPath(family)))?.['vrrp-instance'] ?? [];
  }

  async group(vrid: number, family?: Family): Promise<Ipv4InstanceState | undefined> {
    const path = `${groupsPath(family)}/vrrp-instance=${vrid}`;
    return (await this.device.get<Ipv4InstanceState[]>(path))?.[0];
  }

  /** Waits until all the groups of a family are as `holds` wants them. */
  until(what: string, holds: (each: Ipv4InstanceState) => unknown, family?: Family) {
    const probe = async () => {
      const groups = await this.groups(family);
      return groups.length > 0 && groups.every(holds) && groups;
    };
    return waitFor(`every group to be ${what}`, probe, { intervalMs: 100 });
  }

  becomes(state: 'initialize' | 'backup' | 'master', family?: Family) {
    return this.until(state, (each) => each.state?.endsWith(state), family);
  }

  /** Waits until it is a backup that has heard from the master. */
  follows(master: string, family?: Family) {
    const holds = (each: Ipv4InstanceState) =>
      each.state?.endsWith('backup') && each['yangway-vrrp:master-address'] === master;
    return this.until(`a backup of ${master}`, holds, family);
  }

  /** Waits until BFD of either kind is Up. */
  isProtected(family?: Family) {
    const holds = ({ 'yangway-vrrp:bfd': bfd }: Ipv4InstanceState) =>
      (bfd?.['point-to-point']?.['critical-session'] ?? bfd?.multipoint?.session)?.state === 'up';
    return this.until('protected by BFD', holds, family);
  }
}

/** Stations 1, 2… and a host, each in a namespace, on a bridge. */
export class VrrpLan {
  private constructor(
    readonly bridge: Lan,
    private readonly stations: readonly Namespace[],
    readonly host: Namespace,
  ) {}

  static async create(rig: Rig, count: number): Promise<VrrpLan> {
    const numbers = [...Array.from({ length: count }, (_, index) => index + 1), HOST];
    const ports = await Promise.all(
      numbers.map(async (n) => {
        const namespace = await rig.namespace();
        await namespace.setSysctl('ipv6/conf/default/addr_gen_mode', 1);
        const addresses = [`192.0.2.${n}/24`, `2001:db8::${n}/64`, `fe80::${n}/64`];
        return { in: namespace, name: 'eth0', mac: macOf(n), addresses };
      }),
    );
    const stations = ports.map((port) => port.in);
    return new VrrpLan(await rig.lan(...ports), stations, stations.pop()!);
  }

  station(n: number): Namespace {
    return this.stations[n - 1]!;
  }

  /** Has the bridge silently drop all to and from one station. Returns what mends it. */
  cut(n: number): Promise<() => Promise<unknown>> {
    return cut(this.bridge.namespace, `port${n - 1}`);
  }

  /** The MAC that the host has for an address. */
  async neighbour(ip: string): Promise<string | undefined> {
    return (await this.host.show<{ lladdr?: string }>(`neigh show to ${ip}`))[0]?.lladdr;
  }
}

/** `count` groups, each with one address of 198.51.100.0/24, which the host must reach on-link. */
export const manyAddresses = (count: number): string[] =>
  Array.from({ length: count }, (_, index) => `198.51.100.${index + 1}`);
