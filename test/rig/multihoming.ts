import { type Need, program, PYTHON } from '../support/needs.js';
import { Bird, BIRD } from './bird.js';
import { DEVICE_NEEDS } from './device.js';
import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';
import { WIRE_NEEDS } from './wire.js';

export const MULTIHOMING_NEEDS: readonly Need[] = [
  ...DEVICE_NEEDS,
  ...WIRE_NEEDS,
  BIRD,
  program('nft', 'nftables'),
];

export const SERVER = '2001:db8:0:1234::101';

const SERVE = `
import socket
server = socket.create_server(('::', 8080), family=socket.AF_INET6)
print('ready', flush=True)
while True:
    client, peer = server.accept()
    with client: client.send(peer[0].encode())`;
const CONNECT = `
import socket
print(socket.create_connection(('${SERVER}', 8080), 2).recv(64).decode())`;

/**
 * The network of examples/multihoming.json, but for the router's own configuration.
 *
 *     host   — lan0 [router] wan0 — provider a — outside
 *     office — lan1          wan1 — provider b —
 */
export async function multihomedSite(rig: Rig) {
  const node = async (settings: Record<string, number> = {}) => {
    const namespace = await rig.namespace();
    for (const [name, value] of Object.entries({ 'default/accept_dad': 0, ...settings })) {
      await namespace.setSysctl(`ipv6/conf/${name}`, value);
    }
    return namespace;
  };
  const [routes, takesRoutes] = [
    { 'all/forwarding': 1 },
    { 'default/accept_ra_rt_info_max_plen': 128 },
  ];
  const [router, a, b, outside, host, office] = await Promise.all([
    node(routes),
    node(routes),
    node(routes),
    node(),
    node(takesRoutes),
    node(takesRoutes),
  ]);

  /** Also after its link to the site was down, which takes away the address and the route. */
  const serveSite = (provider: Namespace, id: string) =>
    provider.ip(
      'link set site up',
      `address replace 2001:db8:${id}::1/64 dev site nodad`,
      `route replace 2001:db8:0:${id}000::/52 via 2001:db8:${id}::2`,
    );
  async function addProvider(provider: Namespace, id: string, wan: string) {
    await rig.connect({ in: router, name: wan }, { in: provider, name: 'site' });
    await rig.connect(
      { in: provider, name: 'transit', addresses: [`2001:db8:${id}1::1/64`] },
      { in: outside, name: `to-${id}`, addresses: [`2001:db8:${id}1::2/64`] },
    );
    await serveSite(provider, id);
    await provider.ip(`route add default via 2001:db8:${id}1::2`);
    await outside.ip(`route add 2001:db8:0:${id}000::/52 via 2001:db8:${id}1::1`);
    // BCP 38.
    await provider.nft(`table ip6 bcp38 { chain sources { type filter hook forward priority 0;
      iifname "site" ip6 saddr != 2001:db8:0:${id}000::/52 drop; }; }`);
  }
  await Promise.all([
    addProvider(a, 'a', 'wan0'),
    addProvider(b, 'b', 'wan1'),
    rig.connect({ in: router, name: 'lan0' }, { in: host, name: 'eth0' }),
    rig.connect({ in: router, name: 'lan1' }, { in: office, name: 'eth0' }),
    outside.ip(`address add ${SERVER}/128 dev lo`),
    outside.spawn([PYTHON, '-IS', '-c', SERVE]).printed(/ready/),
  ]);
  const bfd =
    'interface "*" { interval 300 ms; multiplier 5; }; neighbor 2001:db8:a::2 dev "site";';
  await Bird.start(rig, a, `protocol bfd { ${bfd} }`);

  return {
    router,
    a,
    b,
    host,
    office,
    restoreB: () => serveSite(b, 'b'),
    /** Opens a TCP connection from the host. Returns the address that the server saw. */
    connect: async () => (await host.run([PYTHON, '-IS', '-c', CONNECT])).trim(),
  };
}

/** The addresses that a host has formed and still prefers, in order. */
export async function preferredAddresses(host: Namespace): Promise<string[]> {
  const shown = await host.run('ip -6 -oneline address show scope global -deprecated'.split(' '));
  return (shown.match(/(?<=inet6 )[^/]+/g) ?? []).sort();
}
