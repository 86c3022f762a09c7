import { cut } from '../rig/cut.js';
import { Device } from '../rig/device.js';
import {
  multihomedSite,
  MULTIHOMING_NEEDS,
  preferredAddresses,
  SERVER,
} from '../rig/multihoming.js';
import { dissect } from '../rig/tshark.js';
import { Wire } from '../rig/wire.js';
import { projectText } from '../support/manual.js';
import { program } from '../support/needs.js';
import type { Lab, LabScript } from './lab.js';

const MULTIHOMING = 'yangway-multihoming:multihoming';
const [A, B, ULA] = ['2001:db8:0:a010:', '2001:db8:0:b010:', 'fd00:db8:1:10:'];
/** In a frame: Next Header, and the type and code of ICMPv6. */
const isCode5 = (frame: Buffer) => frame[20] === 58 && frame[54] === 1 && frame[55] === 5;

const OFFICE = {
  'ietf-interfaces:interfaces': {
    interface: [
      { name: 'lan1', type: 'iana-if-type:ethernetCsmacd', 'ietf-ip:ipv6': { forwarding: true } },
    ],
  },
  [MULTIHOMING]: {
    lan: [{ interface: 'lan1', subnet: [{ provider: 'site', prefix: 'fd00:db8:1:20::/64' }] }],
  },
};

export const lab: LabScript = {
  summary: 'A Linux host behind two providers keeps connecting when either of them fails.',
  needs: [...MULTIHOMING_NEEDS, program('tshark')],

  async run(lab) {
    lab.step('Put a router between two LANs and two providers that drop foreign sources');
    const site = await multihomedSite(lab.rig);
    const { router, host, office } = site;
    const device = await Device.start(lab.rig, router, 'interfaces,routing');
    const wire = await Wire.open(host, 'eth0', 0x86dd);

    const prefers = (claim: string, ...prefixes: string[]) =>
      lab.eventually(claim, async () => {
        const addresses = await preferredAddresses(host);
        return (
          addresses.length === prefixes.length &&
          prefixes.every((prefix, at) => addresses[at]?.startsWith(prefix))
        );
      });
    const connectsFrom = (name: string, prefix: string) =>
      lab.eventually(`a new connection comes from ${name}'s prefix`, async () =>
        (await site.connect()).startsWith(prefix),
      );
    const ping = (source: string) =>
      host.spawn(['ping', '-n', '-c1', '-W1', '-I', source, SERVER]).exited;
    const uplinkIs = (name: string, state: string) =>
      lab.eventually(
        `${name} is ${state}`,
        async () => (await device.get<string>(`${MULTIHOMING}/uplink=${name}/state`)) === state,
      );

    lab.step('curl configures it (examples/multihoming.json, and a second LAN with only ULAs)');
    await device.merge(JSON.parse(projectText('examples/multihoming.json')) as object);
    await device.merge(OFFICE);
    await prefers('the host has an address of each provider, and a ULA', A, B, ULA);
    const [fromA = '', fromB = ''] = await preferredAddresses(host);
    lab.show(`host$ ip -6 route\n${await host.run(['ip', '-6', 'route'])}`);
    lab.show(
      `router$ ip -6 route\n${await router.run(['ip', '-6', 'route', 'show', 'proto', '127'])}`,
    );
    for (const source of [fromA, fromB]) {
      await lab.eventually(`${source} reaches the outside`, async () => (await ping(source)) === 0);
    }

    lab.step('Provider a silently drops everything, which only BFD can notice');
    const mend = await cut(site.a, 'site');
    await uplinkIs('fibre', 'bfd-down');
    await prefers("a's prefix is deprecated", B, ULA);
    await connectsFrom('b', B);
    await lab.eventually("a packet from a's prefix gets ICMPv6 code 5", async () => {
      await ping(fromA);
      return wire.frames.some(({ bytes }) => isCode5(bytes));
    });
    const refused = await device.get<string>(`${MULTIHOMING}/forwarding/wrong-source-packets`);
    lab.check('the router has counted it', Number(refused) > 0);

    lab.step("Provider a returns, and b's link loses its carrier");
    await mend();
    await site.b.ip('link set site down');
    await uplinkIs('cable', 'link-down');
    await prefers("a's prefix is restored, and b's deprecated", A, ULA);
    await connectsFrom('a', A);

    lab.step('Both fail');
    await site.a.ip('link set site down');
    await prefers('only the ULA is left', ULA);
    lab.check('the host has no default router', await host.show('-6 route show default'), []);
    await lab.eventually('it reaches the other LAN', async () => {
      const [address] = await preferredAddresses(office);
      return address && host.reaches(address);
    });

    lab.step('Provider b returns');
    await site.restoreB();
    await prefers("b's prefix is restored", B, ULA);
    await connectsFrom('b', B);

    lab.step('curl deletes the configuration');
    await device.delete(MULTIHOMING);
    await prefers('a final advertisement deprecates every prefix');
    lab.check('the routes are gone', await router.show('-6 route show proto 127'), []);

    lab.step('tshark decodes what the host heard');
    await wire.close();
    await checkAdvertisements(lab, wire);
  },
};

async function checkAdvertisements(lab: Lab, { frames }: Wire): Promise<void> {
  const fields = [
    ...['ipv6.src', 'icmpv6.opt.prefix', 'icmpv6.nd.ra.flag.prf', 'icmpv6.nd.ra.router_lifetime'],
    ...['icmpv6.opt.rdnss', 'icmpv6.opt.dnssl', '_ws.expert'],
  ];
  const rows = await dissect(lab.rig, frames, { filter: 'icmpv6.type == 134', fields });
  const lines = new Set(rows.map((row) => Object.values(row).join(' ').trim()));
  lab.show([...lines].join('\n'));
  const heard = (text: string) => [...lines].some((line) => line.endsWith(` ${text}`));
  lab.check('three routers spoke', new Set(rows.map((row) => row['ipv6.src'])).size, 3);
  lab.check(
    'a had high preference, and its resolver with a route to it',
    heard(`${A}:,2001:db8:0:5555::51 1 1800 2001:db8:0:5555::51 a.example`),
  );
  lab.check('b had low preference, and a route', heard(`${B}:,2001:db8:0:6666:: 3 1800`));
  lab.check('the ULAs had a route, and no default router', heard(`${ULA}:,fd00:db8:1:: 0 0`));
  lab.check(
    'it calls nothing malformed',
    rows.filter((row) => row['_ws.expert']),
    [],
  );
}
