// A control plane, and a user plane with its adapter that it logs in to as an ordinary user.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ACCESS_PORT, BNG_NEEDS, userEntry } from '../../../rig/bng.js';
import { CONTROL_PLANE, USER_PLANE } from '../../../rig/control-plane.js';
import { Device } from '../../../rig/device.js';
import { enter } from '../../../rig/enter.js';
import { Rig } from '../../../rig/rig.js';
import { describeNeeding } from '../../../support/describe-needing.js';

const RULES = {
  groups: { group: [{ name: 'planes', 'user-name': ['cp'] }] },
  'rule-list': [
    {
      name: 'planes',
      group: ['planes'],
      rule: [{ name: 'tables', 'module-name': 'yangway-bng-user-plane', action: 'permit' }],
    },
  ],
};

describeNeeding(BNG_NEEDS, 'both planes', () => {
  const rig = new Rig();
  const user = userEntry(2);
  let cp: Device, up: Device;

  beforeAll(async () => {
    const [namespace, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    enter(namespace);
    await rig.connect({ in: namespace, name: ACCESS_PORT }, { in: far, name: 'eth0' });
    [cp, up] = await Promise.all([
      Device.start(rig, namespace, 'bng-control-plane'),
      Device.start(rig, namespace, 'bng-user-plane'),
    ]);
    await up.agent.addUser('cp');
    await up.merge({ 'ietf-netconf-acm:nacm': RULES });
    const { netconfPort: port, hostKey, password } = up.agent;
    const connection = {
      address: '127.0.0.1',
      port,
      'host-key': [hostKey],
      username: 'cp',
      password,
    };
    await cp.merge({
      [CONTROL_PLANE]: {
        'user-plane': [
          { name: 'up', connection, interface: [{ name: ACCESS_PORT, 'bas-enable': true }] },
        ],
        subscriber: [{ ...user, 'user-plane': 'up' }],
      },
    });
  });
  afterAll(() => rig.close());

  it('needs only a password and one access rule', async () => {
    const state = () => cp.get(`${CONTROL_PLANE}/user-plane=up/state`);
    await expect.poll(state).toMatchObject({ 'in-sync': true, 'store-only': false });
  });

  it("5.9: pushes a subscriber's counters periodically", async () => {
    const session = await cp.agent.netconf();
    await session.rpc(`
      <establish-subscription xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"
          xmlns:yp="urn:ietf:params:xml:ns:yang:ietf-yang-push">
        <yp:datastore xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">ds:operational</yp:datastore>
        <yp:datastore-xpath-filter xmlns:cp="urn:yangway:bng-control-plane"
          >/cp:control-plane/cp:subscriber[cp:id='${user.id}']/cp:forwarding</yp:datastore-xpath-filter>
        <yp:periodic><yp:period>10</yp:period></yp:periodic>
      </establish-subscription>`);
    for (let count = 0; count < 2; count++) {
      expect(await session.notification('push-update')).toContain('<ingress-bytes>0<');
    }
    await session.close();
  });

  it('5.9: passes on that a port has gone, and shows its subscriber as not forwarding', async () => {
    const session = await cp.agent.netconf();
    await session.subscribe();
    await up.namespace.ip(`link del ${ACCESS_PORT}`);
    expect(await session.notification('not-present')).toContain(
      `<user-plane>up</user-plane><name>${ACCESS_PORT}</name>`,
    );
    const forwarding = () => cp.get(`${CONTROL_PLANE}/subscriber=${user.id}/forwarding`);
    await expect.poll(forwarding).toMatchObject({ status: 'not-forwarding' });
  });

  it("5.4: the user plane tells its control plane's planned stop from a silence", async () => {
    const client = up.agent.restconf();
    const fence = `${USER_PLANE}/control-plane`;
    const heartbeats = async () => Object.values((await client.get(`${fence}/heartbeats`)).json)[0];
    await expect.poll(heartbeats).toBe('arriving');
    await cp.agent.kill('SIGTERM');
    await expect.poll(heartbeats).toBe('suspended');

    const session = await up.agent.netconf();
    await session.subscribe();
    const beat = (term: string, holdTime: number) =>
      client.call('yangway-bng-user-plane:heartbeat', { term, 'hold-time': holdTime });
    await beat('0', 1);
    await session.notification('control-plane-lost');
    expect(await heartbeats()).toBe('lost');

    await client.put(fence, { 'yangway-bng-user-plane:control-plane': { term: ['2'] } });
    await beat('1', 60_000);
    expect(await heartbeats()).toBe('lost');
    await beat('2', 60_000);
    expect(await heartbeats()).toBe('arriving');
  });
});
