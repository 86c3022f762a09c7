import { sendUdp } from '../rig/bng.js';
import { DEVICE_NEEDS, invoke } from '../rig/device.js';
import { ETCD } from '../rig/etcd.js';
import { FREERADIUS } from '../rig/freeradius.js';
import { Subscriber, SUBSCRIBER_NEEDS } from '../rig/subscriber.js';
import { waitFor } from '../rig/wait.js';
import { ebpf } from '../support/ebpf.js';
import { program } from '../support/needs.js';
import type { Lab, LabScript } from './lab.js';
import {
  buildNetwork,
  configurationOf,
  leaderAmong,
  type Machine,
  SERVER,
  SIGN_ON,
  type SignOnNetwork,
} from './sign-on-network.js';

const ALICE = '100.64.9.9';

interface Options {
  /** How long traffic may stop when a user plane fails. */
  readonly limitMs: number;
  readonly takeoverMs: number;
  readonly controlPlaneArgs: readonly string[];
}

interface Home {
  readonly title: string;
  readonly host: Subscriber;
  readonly ipv4: string;
  /** Its own address, and one in its delegated prefix. */
  readonly ipv6: readonly string[];
}

export const signOnLab = (options: Options): LabScript => ({
  summary: 'Subscribers sign on to a BNG by DHCP and PPPoE, through FreeRADIUS',
  needs: [
    ...DEVICE_NEEDS,
    ...SUBSCRIBER_NEEDS,
    ...FREERADIUS,
    ETCD,
    program('nft', 'nftables'),
    ebpf,
  ],
  run: (lab) => run(lab, options),
});

export const lab = signOnLab({ limitMs: 2000, takeoverMs: 1000, controlPlaneArgs: [] });

const groupOn = async ({ device }: Machine) =>
  (await device.get<{ serving?: string; reason?: string }>(`${SIGN_ON}/group=town/state`)) ?? {};

const isServedBy = async (machine: Machine, role: string) => {
  const { serving, reason } = await groupOn(machine);
  return serving === role && reason === undefined;
};

async function run(lab: Lab, options: Options): Promise<void> {
  lab.step('Two control planes on etcd, a user plane with a standby, and FreeRADIUS');
  const network = await buildNetwork(lab.rig, options.controlPlaneArgs);
  const { radius, core } = network;
  let leader = await leaderAmong(network.controlPlanes);
  await leader.device.merge(configurationOf(network, options.takeoverMs));
  await lab.eventually('up0 serves the group', () => isServedBy(leader, 'primary'));
  const standby = { 'user-plane': 'up1', interface: 'access0' };
  await leader.device.merge({ [SIGN_ON]: { group: [{ name: 'town', standby }] } });
  await lab.eventually('up1 stands by', () => isServedBy(leader, 'primary'));
  await core.nft(`table ip witness {
    counter up { }
    counter down { }
    chain in { type filter hook prerouting priority 0; ip saddr ${ALICE} counter name up; }
    chain out { type filter hook postrouting priority 0; ip daddr ${ALICE} counter name down; }
  }`);

  const { homes, client } = await signOn(lab, network);
  const [plain, tagged, , alice] = homes as [Home, Home, Home, Home];
  await allPass(lab, homes);
  lab.check(
    'a packet of 1,492 bytes passes PPPoE whole',
    await alice.host.reaches(SERVER.ipv4, '-Mdo', '-s1464'),
  );
  await lab.eventually(
    'FreeRADIUS has a Start for each',
    () => radius.records({ 'Acct-Status-Type': 'Start' }).length === homes.length,
  );

  lab.step('FreeRADIUS changes two rates');
  for (const who of ['User-Name = alice', `Framed-IP-Address = ${tagged.ipv4}`]) {
    const { Answer } = await radius.ask('coa', leader.address, `${who}, Filter-Id = slow`);
    lab.check(`the request for ${who} is acknowledged`, Answer, 'CoA-ACK');
  }
  await checkRate(lab, network, alice, 'up', 400);
  await checkRate(lab, network, tagged, 'down', 800);

  await failUserPlane(lab, network, leader, plain, options.limitMs);
  await allPass(lab, homes);

  lab.step(`The leading control plane, ${leader.name}, is killed`);
  await leader.device.agent.kill();
  await allPass(lab, homes);
  leader = await leaderAmong(network.controlPlanes.filter((each) => each !== leader));
  await lab.eventually(`${leader.name} leads, and leaves the group on up1`, () =>
    isServedBy(leader, 'standby'),
  );
  const { session } = await invoke<{ session: Record<string, string>[] }>(
    leader.device,
    'yangway-bng-sign-on:find-sessions',
    {},
  );
  lab.check(
    'it has every session',
    session.map((each) => each['ipv4-address']).sort(),
    homes.map(({ ipv4 }) => ipv4).sort(),
  );

  lab.step('The sessions end');
  const stopOf = (name: string) =>
    waitFor(
      `the Stop of ${name}`,
      () => radius.records({ 'Acct-Status-Type': 'Stop', 'User-Name': name })[0],
    );
  client.process.stdin.end();
  const stop = await stopOf('alice');
  const counted = async (name: string) => {
    const text = await core.run(['nft', 'list', 'counter', 'ip', 'witness', name]);
    return /packets (\d+) bytes (\d+)/.exec(text)!.slice(1);
  };
  lab.show(
    Object.entries(stop)
      .map((pair) => pair.join(' = '))
      .join('\n'),
  );
  // The core sees only IPv4 by that address, and alice has sent nothing else.
  lab.check(
    "alice's input, over both user planes, is what the core received",
    [stop['Acct-Input-Packets'], stop['Acct-Input-Octets']],
    await counted('up'),
  );
  lab.check(
    'her output is what the core sent',
    [stop['Acct-Output-Packets'], stop['Acct-Output-Octets']],
    await counted('down'),
  );
  lab.check('she hung up herself', stop['Acct-Terminate-Cause'], 'User-Request');

  await Promise.all([plain.host.release('-4'), plain.host.release('-6')]);
  lab.check(
    'releasing both families ends a session',
    (await stopOf(plain.host.equipment.mac))['Acct-Terminate-Cause'],
    'User-Request',
  );
  const { Answer } = await radius.ask(
    'disconnect',
    leader.address,
    `Framed-IP-Address = ${tagged.ipv4}`,
  );
  lab.check('a Disconnect-Request is acknowledged', Answer, 'Disconnect-ACK');
  lab.check('that subscriber is cut off', await tagged.host.reaches(SERVER.ipv4), false);
  lab.check(
    'its Stop says why',
    (await stopOf(tagged.host.equipment.mac))['Acct-Terminate-Cause'],
    'Admin-Reset',
  );
}

async function signOn(lab: Lab, { access }: SignOnNetwork) {
  lab.step('Three subscribers run dhclient in both families, and one dials by PPPoE');
  const byDhcp = async (title: string, number: number, tags?: number[]): Promise<Home> => {
    const host = await Subscriber.forDhcp(lab.rig, access, {
      mac: `02:00:00:00:00:0${number}`,
      tags,
    });
    const [ipv4, { address, prefix, delegated }] = await Promise.all([
      host.leaseIpv4(),
      host.leaseIpv6(),
    ]);
    lab.show(`${title}: ${ipv4}, ${address} and ${prefix}`);
    return { title, host, ipv4, ipv6: [address, delegated] };
  };
  const byPppoe = async () => {
    const host = await Subscriber.forPppoe(lab.rig, access, {
      mac: '02:00:00:00:01:01',
      tags: [7],
    });
    return { host, ...(await host.dial({ username: 'alice', password: 'wonderland' })) };
  };
  const [{ host, address, mtu, client }, ...homes] = await Promise.all([
    byPppoe(),
    byDhcp('untagged', 1),
    byDhcp('VLAN 100', 2, [100]),
    byDhcp('QinQ 200.30', 3, [200, 30]),
  ]);
  lab.check(`alice has the address from RADIUS, and PPPoE's MTU`, [address, mtu], [ALICE, 1492]);
  return { homes: [...homes, { title: 'PPPoE on VLAN 7', host, ipv4: address, ipv6: [] }], client };
}

async function allPass(lab: Lab, homes: readonly Home[]): Promise<void> {
  for (const { title, host, ipv4, ipv6 } of homes) {
    await lab.eventually(`${title}: traffic passes`, async () => {
      const pings = [ipv4, ...ipv6].map((from) =>
        host.reaches(SERVER[from === ipv4 ? 'ipv4' : 'ipv6'], '-I', from),
      );
      return (await Promise.all(pings)).every(Boolean);
    });
  }
}

/** The bounds hold however slowly a busy machine sends. */
async function checkRate(
  lab: Lab,
  { core }: SignOnNetwork,
  home: Home,
  direction: 'up' | 'down',
  kbps: number,
) {
  const ends = [
    { namespace: home.host.namespace, address: home.ipv4 },
    { namespace: core, address: SERVER.ipv4 },
  ] as const;
  const started = performance.now();
  const { bytes } = await sendUdp(direction === 'up' ? ends : [ends[1], ends[0]], {
    packets: 900,
    seconds: 0.6,
  });
  const most = 20_000 + (kbps * (performance.now() - started)) / 8;
  lab.show(`${home.title}: of 900 kB ${direction} in 0.6 s, ${bytes / 1000} kB passed`);
  lab.check(`that is a burst of 20 kB and ${kbps} kbit/s`, bytes > 20_000 && bytes <= most);
}

async function failUserPlane(
  lab: Lab,
  network: SignOnNetwork,
  leader: Machine,
  { host }: Home,
  limitMs: number,
) {
  lab.step('All the cables of up0 are pulled');
  const { namespace } = network.userPlanes[0]!.device;
  const pinger = host.namespace.spawn(['ping', '-n', '-D', '-i0.02', '-w60', SERVER.ipv4]);
  await pinger.printed(/bytes from/);
  await namespace.ip(...['mgmt0', 'access0', 'uplink0'].map((link) => `link set ${link} down`));
  await lab.eventually('up1 takes over', async () => (await groupOn(leader)).serving === 'standby');
  const heard = pinger.stdout.length;
  await waitFor('an answer through up1', () => pinger.stdout.slice(heard).includes('bytes from'));
  await pinger.stop();
  const times = Array.from(
    pinger.stdout.matchAll(/^\[([\d.]+)\] \d+ bytes from/gm),
    ([, time]) => Number(time) * 1000,
  );
  const gap = Math.max(...times.slice(1).map((time, at) => time - times[at]!));
  lab.show(`traffic stopped for ${(gap / 1000).toFixed(2)} s`);
  if (limitMs < Infinity) lab.check(`that is within ${limitMs / 1000} s`, gap <= limitMs);

  await namespace.ip('link set mgmt0 up');
  await waitFor('up0 to be reached', async () =>
    (await groupOn(leader)).reason?.includes('access0 is down'),
  );
  // As a routing daemon would, since a standby has no segments to announce.
  await network.core.ip(
    'route del 100.64.0.0/16 metric 1',
    'route del 2001:db8:8000::/33 metric 1',
  );
  await namespace.ip('link set access0 up', 'link set uplink0 up');
  await lab.eventually('up0 is back, as the one that stands by', () =>
    isServedBy(leader, 'standby'),
  );
}
