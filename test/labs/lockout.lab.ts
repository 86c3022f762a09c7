import { Device, DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import type { Ncclient } from '../rig/ncclient.js';
import type { LabScript } from './lab.js';

const ROUTER = { IPv4: '192.0.2.1', IPv6: '2001:db8::1' };
const TIMEOUT_SECONDS = 8;

const interfaceWith = (content: string) =>
  `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
    <interface>
      <name>eth0</name>
      <type xmlns:t="urn:ietf:params:xml:ns:yang:iana-if-type">t:ethernetCsmacd</type>
      ${content}
    </interface>
  </interfaces>
</config>`;

const IP = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-ip"';
const LINK_DOWN = '<enabled>false</enabled>';
const IP_OFF = `<ipv4 ${IP}><enabled>false</enabled></ipv4>
      <ipv6 ${IP}><enabled>false</enabled></ipv6>`;

export const lab: LabScript = {
  summary: 'A bad confirmed commit cuts a router off, and undoes itself, also through a crash.',
  needs: [...DEVICE_NEEDS, NCCLIENT],

  async run(lab) {
    const { rig } = lab;
    lab.step('Join a router, its gateway, and an operator beyond the gateway');
    const namespaces = [rig.namespace(), rig.namespace(), rig.namespace()] as const;
    const [router, gateway, operator] = await Promise.all(namespaces);
    await rig.connect(
      { in: router, name: 'eth0', addresses: [`${ROUTER.IPv6}/64`] },
      { in: gateway, name: 'lan0', addresses: ['192.0.2.2/24', '2001:db8::2/64'] },
    );
    await rig.connect(
      { in: gateway, name: 'wan0', addresses: ['198.51.100.2/24', '2001:db8:1::2/64'] },
      { in: operator, name: 'eth0', addresses: ['198.51.100.9/24', '2001:db8:1::9/64'] },
    );
    for (const family of ['ipv4', 'ipv6']) {
      await gateway.setSysctl(`${family}/conf/all/forwarding`, 1);
    }
    await operator.ip('route add default via 198.51.100.2', 'route add ::/0 via 2001:db8:1::2');
    await router.ip(
      `address add ${ROUTER.IPv4}/24 dev eth0 valid_lft 3600 preferred_lft 3600`,
      'route add default via 192.0.2.2 proto dhcp',
      'route add ::/0 via 2001:db8::2 proto static',
    );
    const device = await Device.start(rig, router, 'interfaces');

    const ROUTES = 'ip -4 route; ip -6 route';
    const routes = () => router.run(['sh', '-c', ROUTES]);
    const before = await routes();
    lab.show(`The agent made none of the router's routes:\n$ ${ROUTES}\n${before}`);

    async function checkReachable() {
      for (const [family, ip] of Object.entries(ROUTER)) {
        await lab.eventually(`the operator reaches the router over ${family}`, () =>
          operator.reaches(ip),
        );
      }
      await lab.eventually('its routes are as they were', async () => (await routes()) === before);
    }

    async function checkCutOff() {
      const answers = await Promise.all(Object.values(ROUTER).map((ip) => operator.reaches(ip)));
      lab.check('the operator has lost the router over IPv4 and IPv6', answers, [false, false]);
    }

    /** It persists, so that only its timeout or a restart ends it. */
    async function commit(session: Ncclient, mistake: string, seconds: number) {
      const config = interfaceWith(mistake);
      lab.show(config);
      await session.call('edit_config', { target: 'candidate', config });
      const options = { confirmed: true, timeout: String(seconds), persist: 'lab' };
      const reply = await session.call('commit', options);
      lab.check(`it is committed, to be confirmed within ${seconds} s`, reply.includes('<ok/>'));
    }

    await checkReachable();

    lab.step('ncclient takes the link down in a confirmed commit');
    const session = await device.ncclient();
    await commit(session, LINK_DOWN, TIMEOUT_SECONDS);
    const displaced = 'ietf-interfaces:interfaces/yangway-interfaces:displaced';
    const [state] = await Promise.all([device.get<{ item: string[] }>(displaced), checkCutOff()]);
    lab.show(`$ curl …/restconf/data/${displaced}\n${JSON.stringify(state, null, 2)}`);
    lab.check('the state names what the commit has cost', state?.item, [
      'route 0.0.0.0/0 via 192.0.2.2 dev eth0',
      'route ::/0 via 2001:db8::2 dev eth0 metric 1024',
    ]);

    lab.step('Nobody confirms it');
    await checkReachable();

    lab.step('Make a worse mistake, with ten minutes to confirm it, and kill -9 the agent');
    await commit(session, `${LINK_DOWN}\n      ${IP_OFF}`, 600);
    await device.agent.kill('SIGKILL');
    await checkCutOff();

    lab.step('Start the agent again');
    await device.agent.start();
    await checkReachable();
    const lease = await router.ip('address show dev eth0 to 192.0.2.1');
    lab.show(`$ ip address show dev eth0 to 192.0.2.1\n${lease}`);
    lab.check('the lease is still a lease', /dynamic[^]*valid_lft 3[0-5]\d\dsec/.test(lease));
    lab.check('nothing is displaced any more', (await device.get(displaced)) ?? 'none', 'none');
  },
};
