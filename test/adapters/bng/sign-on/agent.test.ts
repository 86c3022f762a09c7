import { afterAll, beforeAll, expect, it } from 'vitest';
import { connectionTo, CONTROL_PLANE, USER_PLANE } from '../../../rig/control-plane.js';
import { Device, DEVICE_NEEDS, errorOf, invoke } from '../../../rig/device.js';
import { workerPids } from '../../../rig/engine.js';
import { enter } from '../../../rig/enter.js';
import { type Lan, Rig } from '../../../rig/rig.js';
import { Subscriber, SUBSCRIBER_NEEDS } from '../../../rig/subscriber.js';
import { waitFor } from '../../../rig/wait.js';
import { runCli } from '../../../support/cli.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { ebpf } from '../../../support/ebpf.js';
import { program, PROJECT } from '../../../support/needs.js';

const MODULE = 'yangway-bng-sign-on';
const SIGN_ON = `${MODULE}:sign-on`;
const GATEWAY = '100.64.0.1';

describeNeeding(
  [...DEVICE_NEEDS, ...SUBSCRIBER_NEEDS, program('nft', 'nftables'), ebpf],
  'one agent with the example',
  () => {
    const rig = new Rig();
    let device: Device;
    let lan: Lan;
    let host: Subscriber;

    const groupState = (name = 'town') =>
      device.get<Record<string, string>>(`${SIGN_ON}/group=${name}/state`);
    const untilServed = () =>
      waitFor('the group to be served', async () => {
        const state = await groupState();
        return state?.serving === 'primary' && !state.reason;
      });
    const sessions = async () =>
      (await device.get<Record<string, string>[]>(`${SIGN_ON}/session`)) ?? [];
    const commits = async () =>
      (await invoke<{ commit: unknown[] }>(device, 'yangway-history:list-commits', {})).commit
        .length;
    const shell = (input: string) =>
      runCli(['shell', '--state-dir', device.agent.stateDir], { input });

    beforeAll(async () => {
      const router = await rig.namespace();
      enter(router);
      lan = await rig.lan({ in: router, name: 'access0' });
      [device, host] = await Promise.all([
        Device.start(rig, router, 'bng-user-plane,bng-sign-on', {
          args: ['--init', `${PROJECT}/examples/bng-sign-on.json`],
        }),
        Subscriber.forDhcp(rig, lan, { mac: '02:00:00:00:00:01' }),
      ]);
      await untilServed();
    });
    afterAll(() => rig.close());

    it('is a working BNG, whose sessions are state and no commits', async () => {
      const watcher = await device.agent.netconf();
      await watcher.subscribe();
      expect(await host.leaseIpv4()).toBe('100.64.0.2');
      await waitFor('a ping', () => host.reaches(GATEWAY));
      expect(await watcher.notification('session-up')).toContain(
        '<ipv4-address>100.64.0.2</ipv4-address>',
      );
      await watcher.close();
      expect(await sessions()).toMatchObject([
        {
          status: 'up',
          username: '02:00:00:00:00:01',
          'downstream-pir': 100_000,
          'egress-bytes': expect.stringMatching(/^[1-9]/),
        },
      ]);
      expect(await commits()).toBe(1);
      const { text } = await device.agent.restconf().send('GET', '/metrics');
      expect(text).toContain('yangway_bng_sessions{group="town"} 1');
      expect(text).toContain('yangway_bng_pool_used{pool="ipv4"} 1');
    });

    it('keeps the session and its counters when its workers, and then the agent, are killed', async () => {
      const before = await sessions();
      const pids = workerPids(device.agent.pid);
      expect(pids).toHaveLength(2);
      for (const pid of pids) process.kill(pid, 'SIGKILL');
      await waitFor(
        'new workers',
        () => workerPids(device.agent.pid).filter((pid) => !pids.includes(pid)).length === 2,
      );
      await untilServed();
      expect(await sessions()).toEqual(before);

      await device.agent.kill();
      await host.namespace.ip('neighbour flush dev eth0');
      await waitFor('a ping without an agent', () => host.reaches(GATEWAY));
      await device.agent.start();
      await untilServed();
      const [after] = await sessions();
      expect(after!.id).toBe(before[0]!.id);
      expect(Number(after!['ingress-packets'])).toBeGreaterThan(
        Number(before[0]!['ingress-packets']),
      );
    });

    it('says so while the uplink does not forward, and goes on serving', async () => {
      await device.namespace.ip(
        'link add uplink0 up type veth peer name far0',
        'link set far0 up',
        'address add 198.18.0.2/24 dev uplink0',
      );
      await expect
        .poll(() => groupState())
        .toMatchObject({
          serving: 'primary',
          reason: expect.stringContaining('forwarding is off on every uplink'),
        });
      await device.namespace.ip('link del uplink0');
      await untilServed();
    });

    it('gets its sessions back when their link is deleted, or the service interface is closed', async () => {
      const indexOfLink = async () =>
        /(\d+): bng-sessions/.exec(await device.namespace.ip('link show'))?.[1];
      for (const disturb of [
        () => device.namespace.ip('link del bng-sessions'),
        () =>
          device.curl('POST', 'operations/yangway-bng-user-plane:close-service-interface', {
            'yangway-bng-user-plane:input': { term: '0' },
          }),
      ]) {
        const before = await indexOfLink();
        await disturb();
        await waitFor('a new link', async () => ((await indexOfLink()) ?? before) !== before);
        await expect
          .poll(() => device.get(`${USER_PLANE}/service-interface`))
          .toEqual({
            'control-plane': expect.any(String),
            sessions: 1,
            'active-interface': ['access0'],
          });
        await waitFor('a ping', () => host.reaches(GATEWAY));
      }
      expect((await device.agent.restconf().send('GET', '/metrics')).text).toContain(
        'yangway_bng_held_sessions 1',
      );
    });

    it.each([
      [
        { user: [{ name: 'u', 'ipv4-address': GATEWAY }] },
        'The pool ipv4 needs 100.64.0.1/32 itself.',
      ],
      [{ group: [{ name: 'town', 'dns-server': ['0.0.0.0'] }] }, '0.0.0.0 cannot be a DNS server.'],
      [{ pool: [{ name: 'p', prefix: '100.64.8.0/24' }] }, 'The pool overlaps the pool ipv4.'],
      [{ pool: [{ name: 'p', prefix: '224.0.0.0/24' }] }, "224.0.0.0 cannot be a subscriber's."],
      [{ pool: [{ name: 'p', prefix: '10.0.0.0/31' }] }, 'The pool is too small'],
      [
        { pool: [{ name: 'p', prefix: '10.0.0.0/24', gateway: '10.0.0.255' }] },
        "The gateway is no host's address",
      ],
      [
        { pool: [{ name: 'p', prefix: '10.0.0.0/24', 'segment-length': 20 }] },
        'A segment of this pool has 24 to 32 bits.',
      ],
      [
        { pool: [{ name: 'p', prefix: '2001:db8::/60', use: 'delegated-prefixes' }] },
        'The pool is too small',
      ],
      [
        { user: [{ name: 'u', 'link-prefix': '2001:db8::/60' }] },
        '2001:db8::/60 must have 64 bits.',
      ],
      [
        { group: [{ name: 'z', interface: 'access0', authentication: 'local' }] },
        'The group town has this interface.',
      ],
      [
        { group: [{ name: 'z', interface: 'access9', authentication: 'local' }] },
        'no such interface with BAS enabled',
      ],
      [{ group: [{ name: 'town', authentication: 'radius' }] }, 'There is no RADIUS server.'],
    ])('refuses %j', async (config, message) => {
      expect(errorOf(await device.tryMerge({ [SIGN_ON]: config }))['error-message']).toContain(
        message,
      );
    });

    it("refuses a static user a session's address, and IPoE on a port for PPP", async () => {
      const refusal = async (config: object) =>
        errorOf(await device.tryMerge({ [USER_PLANE]: config }))['error-message'];
      const ipv4 = { address: '100.64.0.2', gateway: '100.65.0.1' };
      expect(
        await refusal({
          user: [{ id: 'u', interface: 'access0', 'mac-address': '02:00:00:00:00:09', ipv4 }],
        }),
      ).toMatch(/^The session \w{16} has 100.64.0.2/);
      expect(await refusal({ interface: [{ name: 'access0', 'ppp-only': true }] })).toContain(
        'takes only PPP',
      );
    });

    it('says so if a user plane has no service interface', async () => {
      const old = await Device.start(rig, device.namespace, 'none');
      await device.merge({
        [CONTROL_PLANE]: {
          'user-plane': [
            {
              name: 'old',
              connection: connectionTo(old.agent),
              interface: [{ name: 'eth9', 'bas-enable': true }],
            },
          ],
        },
        [SIGN_ON]: {
          group: [{ name: 'far', 'user-plane': 'old', interface: 'eth9', authentication: 'local' }],
        },
      });
      await waitFor('the reason', async () =>
        (await groupState('far'))?.reason?.startsWith('old: It has no service interface'),
      );
      await device.delete(`${SIGN_ON}/group=far`);
      const reply = await device.curl('POST', `data/${SIGN_ON}/group=town/switch-over`);
      expect(errorOf(reply)['error-message']).toBe('The group has no standby.');
    });

    it('lists, finds and clears sessions in the shell, and never all by a slip', async () => {
      const dialler = await Subscriber.forPppoe(rig, lan, {
        mac: '02:00:00:00:00:02',
        tags: [5, 6],
      });
      const { client, address } = await dialler.dial({
        username: 'alice',
        password: 'x',
        method: 'pap',
      });
      expect(
        errorOf(await device.curl('POST', `operations/${MODULE}:clear-sessions`))['error-message'],
      ).toContain('Say which');
      const { stdout } = await shell(
        `show sessions\nrpc find-sessions address ${address}\nrpc clear-sessions username alice\n`,
      );
      expect(stdout).toMatch(/\w{16} +up +alice +town +pppoe +5, 6 +100\.64\.0\.3/);
      expect(stdout).toMatch(/matches 1.*username alice.*cleared 1/s);
      await client.printed(/hung up/);
      expect(await sessions()).toMatchObject([{ 'access-type': 'ipoe' }]);
    });

    it("puts a segment's route back, and says when only IPv4 is forwarded", async () => {
      const { namespace } = device;
      await namespace.ip('route del 100.64.0.0/24');
      await waitFor('the route', async () =>
        (await namespace.ip('route show proto 134')).includes('100.64.0.0/24'),
      );

      await namespace.ip('link add uplink0 up type veth peer name far0', 'link set far0 up');
      await namespace.setSysctl('ipv4/conf/uplink0/forwarding', 1);
      await namespace.ip('address add 198.18.0.2/24 dev uplink0');
      await host.leaseIpv6();
      await waitFor('the warning', async () =>
        (await groupState())?.reason?.includes('IPv6 forwarding is off'),
      );
      await namespace.ip('link del uplink0');
    });

    it('leaves nothing in the kernel when the last group has gone', async () => {
      await device.delete(SIGN_ON);
      const links = () => device.namespace.show('link show');
      await waitFor('the links to go', async () => (await links()).length === 2);
      expect(JSON.stringify(await links())).not.toContain('PROMISC');
      const tables = () => device.namespace.run(['nft', 'list', 'tables']);
      await waitFor('the table to go', async () => !(await tables()).includes('sessions'));
      expect(await sessions()).toEqual([]);
    });
  },
);
