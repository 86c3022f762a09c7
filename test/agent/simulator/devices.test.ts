import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';
import { RestconfClient } from '../../support/restconf-client.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import {
  netconfTo,
  NS,
  OPERATIONAL,
  port,
  ports,
  restconfTo,
  ROUTER,
  routers,
  routersForTest,
} from './router.js';

const initFile = () => scratchFile('init.json', JSON.stringify(ports(port('a'), port('b'))));

describe('simulateDevices', () => {
  it('runs independent devices on consecutive ports, and leaves nothing behind', async () => {
    const simulation = await routersForTest({ devices: 3, init: initFile() });
    const [first, second, third] = simulation.devices;
    expect(third).toMatchObject({
      name: 'device-3',
      netconfPort: first.netconfPort + 2,
      restconfPort: first.restconfPort + 2,
    });
    const session = await netconfTo(second!);
    await session.lock('running');
    await session.editConfig(`<uplink ${NS}>a</uplink>`);
    second!.refuseCommits();
    second!.setState({ 'router:temperature': 1 });

    // Validation's indexes are shared too: only the second device refers to the port.
    expect((await restconfTo(third!).delete('router:ports/port=a')).status).toBe(204);
    await session.close();
    second!.clearFaults();
    expect((await restconfTo(second!).delete('router:ports/port=a')).status).toBe(409);
    expect(await first.read()).toEqual(ports(port('a'), port('b')));
    expect(await third!.read()).toEqual(ports(port('b')));
    expect(await first.read('router:temperature', OPERATIONAL)).toBeUndefined();

    await expect(first.edit({ 'router:uplink': 'c' })).rejects.toThrow(/"c"/);
    await expect(first.read('router:temperature')).rejects.toThrow(/is state/);
    await (await netconfTo(third!)).lock('running');
    await third!.reset();
    expect(await third!.read()).toEqual(await first.read());

    await simulation.close();
    expect(existsSync(simulation.stateDir)).toBe(false);
    await expect(netconfTo(first)).rejects.toThrow();
  });

  it("keeps each device's own data in a state directory", async () => {
    const options = { devices: 3, init: initFile(), stateDir: join(scratchFolder(), 'state') };
    const before = await routersForTest(options);
    await before.devices[0].edit({ 'router:hostname': 'one' });
    await restconfTo(before.devices[2]!).delete('router:ports/port=a');
    await before.close();
    const { devices } = await routersForTest(options);
    expect(await Promise.all(devices.map((device) => device.read()))).toEqual([
      { ...ports(port('a'), port('b')), 'router:hostname': 'one' },
      ports(port('a'), port('b')),
      ports(port('b')),
    ]);
    expect(devices[0].login.password).toBe(before.devices[0].login.password);
  });

  it.each([
    [{ yang: [] }, /Name the devices' modules/],
    [{ devices: 0 }, /whole number from 1/],
    [{ devices: 10, netconfPort: 65_530 }, /65530 to 65539, but the last port/],
    [{ devices: 10, netconfPort: 2000, restconfPort: 2009 }, /overlap/],
  ])('refuses %j', (options, reason) => expect(routers(options)).rejects.toThrow(reason));

  it('names a port that is taken', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const taken = (server.address() as AddressInfo).port;
    await expect(routers({ devices: 2, restconfPort: taken })).rejects.toThrow(
      new RegExp(`Port ${taken} .* --restconf-port`),
    );
  });
});

describe('yangway simulate', () => {
  const files = () => [
    ...['--operational', scratchFile('state.xml', `<temperature ${NS}>40</temperature>`)],
    ...['--replies', scratchFile('replies.json', '{"router:ping": {"received": 3}}')],
  ];

  it.each([
    ['one device', [], 0],
    ['the last of several', ['--devices', '3'], 2],
  ])('gives state, replies and faults to %s', async (_, args, offset) => {
    const agent = await agentForTest({
      simulate: true,
      yang: [ROUTER],
      args: [...files(), ...args],
    });
    const { user, password } = agent;
    const client = new RestconfClient({ port: agent.restconfPort + offset, user, password });
    onTestFinished(() => client.close());
    expect((await client.get('router:temperature')).json).toEqual({ 'router:temperature': 40 });
    expect(await client.call('router:ping')).toEqual({ received: 3 });
    await client.post('/simulator/refuse-commits');
    expect((await client.put('router:hostname', { 'router:hostname': 'x' })).status).toBe(500);
  });
});
