import { afterAll, expect, it } from 'vitest';
import { BNG_NEEDS } from '../../rig/bng.js';
import { connectionTo, CONTROL_PLANE, USER_PLANE } from '../../rig/control-plane.js';
import { Device } from '../../rig/device.js';
import { enter } from '../../rig/enter.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';

describeNeeding(BNG_NEEDS, 'a user plane', () => {
  const rig = new Rig();
  afterAll(() => rig.close());

  it("5.4: tells its control plane's planned stop from a crash", async () => {
    const namespace = await rig.namespace();
    enter(namespace);
    const [cp, up] = await Promise.all([
      Device.start(rig, namespace, 'bng-control-plane'),
      Device.start(rig, namespace, 'bng-user-plane'),
    ]);
    const client = up.agent.restconf();
    const heartbeats = async () =>
      Object.values((await client.get(`${USER_PLANE}/control-plane/heartbeats`)).json)[0];
    expect(await heartbeats()).toBe('none');

    const { address, port, username, 'host-key': hostKey } = connectionTo(up.agent);
    const connection = {
      address,
      port,
      username,
      'host-key': hostKey,
      password: up.agent.password,
    };
    await cp.merge({ [CONTROL_PLANE]: { 'user-plane': [{ name: 'up', connection }] } });
    const state = () => cp.get(`${CONTROL_PLANE}/user-plane=up/state`);
    await expect.poll(state).toMatchObject({ 'in-sync': true, 'store-only': false });
    await expect.poll(heartbeats).toBe('arriving');
    await cp.agent.kill('SIGTERM');
    await expect.poll(heartbeats).toBe('suspended');

    await cp.agent.start();
    await expect.poll(heartbeats).toBe('arriving');
    const session = await up.agent.netconf();
    await session.subscribe();
    const beat = (term: number, holdTime: number, leaving = false) =>
      client.call('yangway-bng-user-plane:heartbeat', {
        term: `${term}`,
        'hold-time': holdTime,
        leaving,
      });
    await cp.agent.kill('SIGKILL');
    // This stands for the last heartbeat, to shorten the wait.
    await beat(0, 1);
    await session.notification('control-plane-lost');
    expect(await heartbeats()).toBe('lost');

    await client.put(`${USER_PLANE}/control-plane`, {
      'yangway-bng-user-plane:control-plane': { term: ['2'] },
    });
    await beat(1, 60_000);
    expect(await heartbeats()).toBe('lost');
  });
});
