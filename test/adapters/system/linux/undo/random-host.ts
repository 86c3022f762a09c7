// A host that others have set up, and configurations that collide with what they made.
import type { Random } from '../../../../support/random.js';

/** mac0 is a macvlan on eth0. A link's addresses have its place in this list for their subnet. */
const LINKS = ['eth0', 'eth1', 'mac0'];

const v4 = (link: string, host: number) => `198.18.${2 * LINKS.indexOf(link)}.${host}`;
const v6 = (link: string, host: number) => `2001:db8:${LINKS.indexOf(link) + 1}::${host}`;
const mac = (last: number) => `02:00:00:00:01:${last}`;

const some = <T>(random: Random, chance: number, items: readonly T[]) =>
  items.filter(() => random.chance(chance));

/** Commands of ip(8), of which the kernel may refuse a few, and sysctls. */
export function randomHost(random: Random) {
  const maybe = (text: string) => (random.chance(0.4) ? text : '');
  const lifetime = () => maybe(`valid_lft ${2 + random.below(5)}000 preferred_lft 1000`);
  const extras = () =>
    [
      maybe(`table ${random.pick([7, 1000])}`),
      maybe(`metric ${random.pick([5, 100])}`),
      maybe(`proto ${random.pick(['static', 'dhcp', 'bird'])}`),
      maybe(random.pick(['mtu 1480', 'advmss 1200', 'mtu lock 1300'])),
    ].join(' ');

  const links = LINKS.flatMap((link, n) => [
    `address add ${v4(link, 1)}/24 dev ${link} ${lifetime()} ${maybe('brd +')} ${maybe('metric 9')}`,
    ...some(random, 0.4, [
      `address add ${v4(link, 7)}/24 dev ${link} label ${link}:x ${lifetime()}`,
      `address add ${v4(link, 8)}/24 dev ${link}`,
      `address add 203.0.113.${n + 1} peer 203.0.113.10${n} dev ${link}`,
      `address add ${v6(link, 7)}/64 dev ${link} nodad noprefixroute ${lifetime()}`,
      `address add fe80::${n + 1}/64 dev ${link} nodad`,
      `neigh add ${v4(link, 2)} lladdr ${mac(20)} dev ${link} ${maybe('proto static')}`,
      `neigh add ${v4(link, 3)} lladdr ${mac(30)} dev ${link} nud noarp`,
      `neigh add ${v6(link, 2)} lladdr ${mac(40)} dev ${link} router`,
      `neigh add proxy ${v4(link, 50)} dev ${link}`,
      `neigh add proxy ${v6(link, 50)} dev ${link}`,
      `link set ${link} alias theirs`,
    ]),
    `address add ${v6(link, 1)}/64 dev ${link} nodad ${lifetime()}`,
    `nexthop add id ${n + 1} via ${v4(link, 2)} dev ${link}`,
    `nexthop add id ${n + 11} via ${v6(link, 2)} dev ${link} proto zebra`,
  ]);

  const routes = LINKS.flatMap((link, n) => {
    const other = LINKS[(n + 1) % LINKS.length]!;
    return some(random, 0.5, [
      `route append default via ${v4(link, 2)}`,
      `route add 10.${n}.1.0/24 via ${v4(link, 2)} ${extras()}`,
      `route add 10.${n}.2.0/24 via ${v4(link, 2)} src ${v4(other, 1)} ${extras()}`,
      `route add 10.${n}.3.0/24 dev ${link}\nroute add 10.${n}.4.0/24 via 10.${n}.3.1`,
      `route add 10.${n}.5.0/24 via 100.64.0.1 dev ${link} onlink ${extras()}`,
      `route add 10.${n}.6.0/24 nexthop via ${v4(link, 2)} weight 3 nexthop via ${v4(other, 2)}`,
      `route add 10.${n}.7.0/24 nhid ${random.pick([n + 1, n + 11, 100, 101])}`,
      `route add 10.${n}.8.0/24 via inet6 fe80::99 dev ${link}`,
      `route add ::/0 via fe80::99 dev ${link} proto ra metric ${1024 + 2 * n} expires 3000 pref high`,
      `route add fd0${n}:1::/48 via ${v6(link, 2)} ${extras()} ${maybe('expires 2000')}`,
      `route add fd0${n}:2::/48 via ${v6(link, 2)} src ${v6(other, 1)} ${extras()}`,
      `route add fd0${n}:3::/48 from 2001:db8::/32 via ${v6(link, 2)}`,
      `route add fd0${n}:4::/48 nexthop via ${v6(link, 2)} weight 2 nexthop via ${v6(other, 2)}`,
      `route add fd0${n}:5::/48 nhid ${n + 11}`,
    ]);
  });

  const sysctls = LINKS.flatMap((link) =>
    some(random, 0.25, [
      [`ipv4/conf/${link}/forwarding`, 1],
      [`ipv4/conf/${link}/promote_secondaries`, 1],
      [`ipv4/conf/${link}/proxy_arp`, 1],
      [`ipv6/conf/${link}/mtu`, 1400],
      [`ipv6/conf/${link}/hop_limit`, 33],
      [`ipv6/conf/${link}/autoconf`, 0],
      [`ipv6/conf/${link}/keep_addr_on_down`, 1],
      [`ipv6/neigh/${link}/ucast_solicit`, 7],
    ] as const),
  );
  const groups = [
    'nexthop add id 100 group 1/2,3/3',
    'nexthop add id 101 group 1/2 type resilient buckets 8',
  ];
  const down = some(random, 0.1, ['link set eth1 down']);
  return { commands: [...links, ...groups, ...routes, ...down], sysctls };
}

export function randomConfiguration(random: Random): object {
  const maybe = <T>(value: T, chance = 0.4) => (random.chance(chance) ? value : undefined);
  const addresses = (ips: string[], lengths: number[]) =>
    some(random, 0.4, ips).map((ip) => ({ ip, 'prefix-length': random.pick(lengths) }));
  const neighbor = (ips: string[]) =>
    some(random, 0.3, ips).map((ip) => ({ ip, 'link-layer-address': mac(random.pick([20, 60])) }));
  const names = some(random, 0.7, LINKS);

  const entries = names.map((name) => ({
    name,
    type: 'iana-if-type:ethernetCsmacd',
    description: maybe('ours'),
    enabled: random.chance(0.7),
    'ietf-ip:ipv4': maybe(
      {
        enabled: random.chance(0.9),
        forwarding: random.chance(0.5),
        mtu: maybe(random.pick([1200, 1350, 1450, 9000]), 0.3),
        address: addresses([v4(name, 1), v4(name, 7), v4(name, 9)], [23, 24, 24, 25, 32]),
        neighbor: neighbor([v4(name, 2), v4(name, 3)]),
      },
      0.7,
    ),
    'ietf-ip:ipv6': maybe(
      {
        enabled: random.chance(0.6),
        forwarding: random.chance(0.3),
        mtu: maybe(1300, 0.2),
        'dup-addr-detect-transmits': 0,
        address: addresses([v6(name, 1), v6(name, 9)], [60, 64, 128]),
        neighbor: neighbor([v6(name, 2)]),
      },
      0.7,
    ),
  }));

  const routesVia = (prefix: string, gateway: string) => ({
    route: some(random, 0.5, [
      { 'destination-prefix': prefix, 'next-hop': { 'next-hop-address': gateway } },
    ]),
  });
  const statics = {
    'ietf-ipv4-unicast-routing:ipv4': routesVia('0.0.0.0/0', v4('eth0', 3)),
    // The second is the host's own.
    'ietf-ipv6-unicast-routing:ipv6': routesVia('fd09::/48', v6('eth1', random.pick([2, 2, 2, 1]))),
  };
  const instance = { type: 'ietf-routing:static', name: 'main', 'static-routes': statics };
  const arp = some(random, 0.3, names).map((name) => ({ 'if-name': name, 'expire-time': 600 }));
  const configuration = {
    'ietf-interfaces:interfaces': { interface: entries },
    'ietf-arp:arp': { 'arp-interfaces': { 'arp-interface': arp } },
    'ietf-routing:routing': { 'control-plane-protocols': { 'control-plane-protocol': [instance] } },
  };
  return JSON.parse(JSON.stringify(configuration));
}
