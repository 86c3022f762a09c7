import { bfdConfig, bfdSessions, bfdStates, keyChainConfig, keyEntry } from '../rig/bfd.js';
import { BIRD, Bird } from '../rig/bird.js';
import { Device } from '../rig/device.js';
import { enginesIn, otherRelease } from '../rig/engine.js';
import { FRR, Frr } from '../rig/frr.js';
import { KEEPALIVED, Keepalived } from '../rig/keepalived.js';
import { waitFor } from '../rig/wait.js';
import { group, VRRP_NEEDS, vrrpConfig, VrrpLan, VrrpRouter } from '../rig/vrrp.js';
import type { LabScript } from './lab.js';

const [OURS, BIRD_IP, FRR_IP, VIP] = ['192.0.2.1', '192.0.2.2', '2001:db8::3', '192.0.2.254'];
const ADAPTERS = 'auto';

const BIRD_CONFIG = `protocol bfd {
  debug { events };
  interface "eth0" {
    interval 100 ms; multiplier 10;
    authentication meticulous keyed sha1; password "a shared secret" { id 1; };
  };
  neighbor ${OURS};
}`;
const FRR_CONFIG = `bfd
 peer 2001:db8::1 interface eth0
  receive-interval 100
  transmit-interval 100
  detect-multiplier 10
 exit
exit`;

const session = (peer: string, more = {}) => ({
  ...{ interface: 'eth0', 'dest-addr': peer, 'min-interval': 100_000, 'local-multiplier': 5 },
  ...more,
});

export const lab: LabScript = {
  summary:
    'A restart, a kill -9 and an upgrade that BIRD, FRR, keepalived and a host do not notice.',
  needs: [...VRRP_NEEDS, BIRD, FRR, KEEPALIVED],

  async run(lab) {
    const { rig } = lab;
    lab.step('Put yangway with --keep-engines 60, BIRD, FRR, keepalived and a host on a bridge');
    const lan = await VrrpLan.create(rig, 4);
    await lan
      .station(1)
      .ip(`address del ${OURS}/24 dev eth0`, 'address del 2001:db8::1/64 dev eth0');
    const [device, bird, frr] = await Promise.all([
      Device.start(rig, lan.station(1), ADAPTERS, { args: ['--keep-engines', '60'] }),
      Bird.start(rig, lan.station(2), BIRD_CONFIG),
      Frr.start(rig, lan.station(3), { bfdd: FRR_CONFIG }),
    ]);
    const { agent } = device;
    const eth0 = {
      ...{ name: 'eth0', type: 'iana-if-type:ethernetCsmacd' },
      'ietf-ip:ipv4': { forwarding: true, address: [{ ip: OURS, 'prefix-length': 24 }] },
      'ietf-ip:ipv6': { address: [{ ip: '2001:db8::1', 'prefix-length': 64 }] },
    };
    await device.merge({ 'ietf-interfaces:interfaces': { interface: [eth0] } });
    const authentication = { 'key-chain': 'lan', meticulous: true };
    await device.merge({
      ...vrrpConfig([
        group(1, [VIP], { priority: 200, 'accept-mode': true, 'advertise-interval-centi-sec': 20 }),
      ]),
      ...keyChainConfig('lan', keyEntry('a shared secret')),
      ...bfdConfig({ sessions: [session(BIRD_IP, { authentication }), session(FRR_IP)] }),
    });
    const router = new VrrpRouter(device);
    await router.becomes('master');
    const keepalived = await Keepalived.start(rig, lan.station(4), [
      { vrid: 1, priority: 100, addresses: [VIP], interval: 0.2 },
    ]);
    await lab.eventually(
      'both BFD sessions are Up, and keepalived is the backup',
      async () =>
        Object.values(await bfdStates(device)).join() === 'up,up' &&
        (await bird.bfdStates())[OURS] === 'Up' &&
        (await frr.bfdStates())['2001:db8::1'] === 'up' &&
        keepalived.state(1) === 'backup',
    );

    const ping = lan.host.spawn(['ping', '-n', '-i', '0.01', '-w', '600', VIP]);
    rig.defer(() => ping.stop());
    const answered = () =>
      Array.from(ping.stdout.matchAll(/icmp_seq=(\d+) ttl/g), ([, n]) => Number(n));

    async function peersView() {
      const [counters] = JSON.parse(await frr.vtysh('show bfd peers counters json')) as [
        Record<string, number>,
      ];
      return {
        bird: bird.daemon.stderr.match(/changed state.*/g),
        frr: { up: counters['session-up'], down: counters['session-down'] },
        keepalived: keepalived.history(1),
      };
    }
    async function ourView() {
      const sessions = Object.values(await bfdSessions(device)).map((each) => ({
        state: each['session-running']?.['local-state'],
        discriminator: each['local-discriminator'],
        port: each['source-port'],
        upSince: each['session-statistics']?.['last-up-time'],
      }));
      const { state, 'up-datetime': upSince } = (await router.group(1)) ?? {};
      return { sessions, vrrp: { state, upSince } };
    }
    const [peers, ours] = [await peersView(), await ourView()];
    lab.show(JSON.stringify({ peers, ours }, null, 2));

    /** A hundred pings take longer than any of the peers waits. */
    async function pingsGoOn() {
      const wanted = answered().length + 100;
      await waitFor('the pings to be answered', () => answered().length >= wanted);
      // Or a stale entry would hide that ARP is no longer answered.
      await lan.host.ip('neigh flush dev eth0');
    }
    async function nobodyNoticed() {
      await pingsGoOn();
      lab.check('BIRD, FRR and keepalived have seen no change of state', await peersView(), peers);
      lab.check('discriminators, ports and roles are the same', await ourView(), ours);
      const numbers = new Set(answered());
      const lost = Math.max(...numbers) - numbers.size;
      lab.check(`none of ${numbers.size} pings to ${VIP} is lost`, lost, 0);
    }
    const engines = () => enginesIn(lan.station(1));
    const [first] = engines();

    for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
      lab.step(`End the agent with ${signal}, and start it again`);
      await agent.kill(signal);
      await pingsGoOn();
      await agent.start();
      await nobodyNoticed();
      lab.check('the engine process is the same', engines(), [first]);
    }

    lab.step('Restart it from an installation with other code');
    await agent.restart({ cli: otherRelease(rig.folder()) });
    lab.show(agent.log().match(/.*handed over.*/)?.[0] ?? '');
    await nobodyNoticed();
    lab.check(
      'one new engine process has replaced the old',
      engines().map((pid) => pid === first),
      [false],
    );

    lab.step('Restart it with --keep-engines 1, and stop it for good');
    await agent.restart({ args: ['--adapters', ADAPTERS, '--keep-engines', '1'] });
    await nobodyNoticed();
    await agent.kill('SIGTERM');
    await lab.eventually('the engine process ends', () => engines().length === 0);
    await lab.eventually('keepalived takes over', () => keepalived.state(1) === 'master');
    await lab.eventually('FRR has been told that it is on purpose', async () =>
      /"remote-diagnostic":\s*"administratively down"/.test(await frr.vtysh('show bfd peers json')),
    );
  },
};
