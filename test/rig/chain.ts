import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';

/** On link `n`, the node to the west is host 1 and the node to the east is host 2. */
export const ADDRESS_ON = {
  ipv4: (link: number, host: 1 | 2) => `10.0.${link}.${host}`,
  ipv6: (link: number, host: 1 | 2) => `2001:db8:${link + 1}::${host}`,
};

/** Routers in a row, each joined by `east` to the next one's `west`, with routes end to end. */
export async function chain(rig: Rig, length: number): Promise<Namespace[]> {
  const nodes = await Promise.all(Array.from({ length }, () => rig.namespace()));
  const { ipv4, ipv6 } = ADDRESS_ON;
  const forwarding = ['ipv4/ip_forward', 'ipv6/conf/all/forwarding'];
  await Promise.all(nodes.flatMap((node) => forwarding.map((name) => node.setSysctl(name, 1))));
  const port = (link: number, host: 1 | 2) => ({
    in: nodes[link + host - 1]!,
    name: host === 1 ? 'east' : 'west',
    addresses: [`${ipv4(link, host)}/24`, `${ipv6(link, host)}/64`],
  });
  const links = nodes.slice(1).map((_, link) => link);
  await Promise.all(links.map((link) => rig.connect(port(link, 1), port(link, 2))));
  const routesOf = (at: number) =>
    links
      .filter((link) => link !== at && link !== at - 1)
      .flatMap((link) =>
        [ipv4, ipv6].map((on) => {
          const subnet = on(link, 1).replace(/1$/, on === ipv4 ? '0/24' : '/64');
          return `route add ${subnet} via ${link > at ? on(at, 2) : on(at - 1, 1)}`;
        }),
      );
  await Promise.all(nodes.map((node, at) => node.ip(...routesOf(at))));
  return nodes;
}
