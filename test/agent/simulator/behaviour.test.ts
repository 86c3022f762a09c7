import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { SimulatedDevice, Simulation } from '../../../agent/index.js';
import { addUser } from '../../../agent/users/manage-users.js';
import { UserFile } from '../../../agent/users/user-file.js';
import { RestconfClient } from '../../support/restconf-client.js';
import { fileForSuite } from '../../support/scratch.js';
import { netconfTo, NS, port, ports, restconfTo, routers } from './router.js';

const REPLIES = JSON.stringify({
  'router:ping': [
    { input: { host: 'far' }, error: { tag: 'resource-denied', message: 'No <route>.' } },
    { input: { host: 'near', count: 5 }, output: { received: 5 } },
  ],
  'router:reboot': {},
  'router:ports/port=a/clear': { cleared: 1 },
  'router:ports/port/clear': { cleared: 2 },
});
const replies = fileForSuite('replies.json', REPLIES);
const init = fileForSuite('init.json', JSON.stringify(ports(port('a'), port('b'))));
const HOSTNAME = `<hostname ${NS}>r1</hostname>`;
let simulation: Simulation;
let device: SimulatedDevice;

beforeAll(async () => {
  simulation = await routers({ init, replies });
  [device] = simulation.devices;
});
afterAll(() => simulation.close());
beforeEach(() => device.reset());

describe('replies', () => {
  it('are chosen by the input, with its defaults, and may be errors', async () => {
    const session = await netconfTo(device);
    const ping = (input: string) => session.rpc(`<ping ${NS}>${input}</ping>`);
    expect(await ping('<host>near</host>')).toContain(`${NS}>5</received>`);
    await expect(ping('<host>far</host><count>1</count>')).rejects.toThrow('No <route>.');
    await expect(ping('<host>near</host><count>1</count>')).rejects.toThrow(/no reply that fits/);
    expect(await session.rpc(`<reboot ${NS}/>`)).toBe('');
  });

  it('answer an action for one entry or for any that exists', async () => {
    const client = restconfTo(device);
    const clear = (name: string) => client.post(`router:ports/port=${name}/clear`);
    expect((await clear('a')).json).toEqual({ 'router:output': { cleared: 1 } });
    expect((await clear('b')).json).toEqual({ 'router:output': { cleared: 2 } });
    expect((await clear('c')).status).toBe(404);
  });

  it('are read again, also as XML', async () => {
    const client = restconfTo(device);
    writeFileSync(
      replies,
      `<replies><reply operation="router:ping"><input><host ${NS}>x</host></input><error tag="in-use"/></reply>
        <reply operation="router:ping"><output><received ${NS}>9</received></output></reply></replies>`,
    );
    expect(await client.call('router:ping')).toEqual({ received: 9 });
    await expect(client.call('router:ping', { host: 'x' })).rejects.toThrow(/in-use/);
    await expect(client.call('router:reboot')).rejects.toThrow(/operation-not-supported/);
    writeFileSync(replies, REPLIES);
  });

  it.each([
    ['{"router:pong": {}}', /ping/],
    ['{"router:ports": {}}', /no RPC or action/],
    ['{"router:ping": {"recieved": 1}}', /received/],
    ['{"router:ping": [{"outptu": {}}]}', /"outptu" has no place/],
    ['{"router:ping": [{"output": {}, "error": {}}]}', /"error" has no place/],
    ['{"router:ping": [{"error": {"tag": "oops"}}]}', /"tag" must be one of/],
    ['{"ietf-netconf:commit": {}}', /answers "commit" itself/],
    ['[]', /are an object/],
    ['<replies><reply/></replies>', /needs an "operation"/],
  ])('are refused as %s', (text, reason) => {
    expect(() => device.setReplies(text)).toThrow(reason);
  });
});

describe('a test over HTTP', () => {
  const order = async (command: string, body?: unknown) =>
    expect((await restconfTo(device).post(`/simulator/${command}`, body)).status).toBe(204);

  it('has notifications sent', async () => {
    const events = await (
      await netconfTo(device)
    ).subscribe({ filter: { subtree: `<alarm ${NS}/><ports ${NS}/>` } });
    await order('notify', { 'router:alarm': { text: 'a < b' } });
    await order('notify', `<ports ${NS}><port><name>a</name><flapped/></port></ports>`);
    expect((await events.next()).value.xml).toContain('<text>a &lt; b</text>');
    expect((await events.next()).value.xml).toMatch(/<name>a<\/name><flapped/);
  });

  it('has commits refused, so often as it says, and nothing stored', async () => {
    const session = await netconfTo(device);
    await order('refuse-commits', { count: 2, tag: 'in-use', message: 'Busy.' });
    await session.editConfig(HOSTNAME, { target: 'candidate' });
    await session.rpc('<validate><source><candidate/></source></validate>');
    await expect(session.commit()).rejects.toThrow('Busy.');
    const refused = await restconfTo(device).put('router:hostname', { 'router:hostname': 'x' });
    expect([refused.status, refused.error['error-tag']]).toEqual([409, 'in-use']);
    expect(await device.read('router:hostname')).toBeUndefined();
    await session.commit();
    expect(await device.read('router:hostname')).toBe('r1');
  });

  it('holds up one kind of request until the faults are cleared', async () => {
    const [slow, quick] = [await netconfTo(device), await netconfTo(device)];
    await order('delay-replies', { milliseconds: 600_000, operation: 'edit-config', count: 1 });
    const editing = slow.editConfig(HOSTNAME);
    await expect.poll(async () => (await device.status()).delays).toEqual([]);
    expect(await quick.getConfig()).not.toContain('r1');
    await order('clear-faults');
    await editing;
    expect(await quick.getConfig()).toContain('r1');
  });

  it('has replies come late', async () => {
    await order('delay-replies', { milliseconds: 200 });
    const start = performance.now();
    expect((await restconfTo(device).get('router:ports')).status).toBe(200);
    expect(performance.now() - start).toBeGreaterThan(190);
  });

  it('drops one session, which frees its lock, or all', async () => {
    const [first, second] = [await netconfTo(device), await netconfTo(device)];
    await first.lock('running');
    expect((await restconfTo(device).get('/simulator')).json.sessions).toEqual([
      first.id,
      second.id,
    ]);
    await order('drop-sessions', { id: first.id });
    expect(await first.closed).toBeInstanceOf(Error);
    await second.lock('running');
    const stream = await restconfTo(device).events('/restconf/streams/NETCONF/json');
    await order('drop-sessions');
    expect(await second.closed).toBeInstanceOf(Error);
    for (let event; (event = await stream.next());) expect(event).toContain('netconf-session');
  });

  it('drops a session at a request, which is not carried out', async () => {
    const session = await netconfTo(device);
    await order('drop-on-request', { operation: 'edit-config' });
    await order('drop-on-request', { operation: 'PUT' });
    await session.getConfig();
    await expect(session.editConfig(HOSTNAME)).rejects.toThrow();
    const put = () => restconfTo(device).put('router:hostname', { 'router:hostname': 'x' });
    await expect(put()).rejects.toThrow(/hang up|ECONNRESET/);
    expect(await device.read('router:hostname')).toBeUndefined();
    expect((await put()).status).toBe(201);
  });

  it.each([
    ['notify', { 'router:alarms': {} }, /alarm/],
    ['set-state', { 'router:temperature': 'hot' }, /hot/],
    ['refuse-commits', { cuont: 2 }, /Did you mean "count"/],
    ['refuse-commits', 'null', /Expected an object/],
    ['delay-replies', {}, /needs "milliseconds"/],
    ['delay-replies', { milliseconds: -1 }, /whole number/],
    ['drop-on-request', { operation: 'edit' }, /name of an RPC/],
    ['drop-sessions', { id: 9999 }, /no session 9999/],
    ['drop-sessions', '{', /JSON object/],
  ])('is told what is wrong with %s %j', async (command, body, reason) => {
    const { status, error } = await restconfTo(device).post(`/simulator/${command}`, body);
    expect([status, error['error-message']]).toEqual([400, expect.stringMatching(reason)]);
  });

  it('must be an admin', async () => {
    const password = 'correct horse';
    await addUser(new UserFile(simulation.stateDir), 'guest', { password });
    for (const [login, status] of [
      [{}, 401],
      [{ user: 'guest', password }, 403],
    ] as const) {
      const client = new RestconfClient({ port: device.restconfPort, ...login });
      expect((await client.post('/simulator/refuse-commits')).status).toBe(status);
      expect((await client.get('/simulator')).status).toBe(status);
      client.close();
    }
    expect((await device.status()).refusals).toEqual([]);
  });
});
