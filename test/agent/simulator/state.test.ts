import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { SimulatedDevice, Simulation } from '../../../agent/index.js';
import { recordingLog } from '../../support/recording-log.js';
import { fileForSuite, scratchFile } from '../../support/scratch.js';
import {
  netconfTo,
  NS,
  OPERATIONAL,
  port,
  ports,
  restconfTo,
  routers,
  routersForTest,
} from './router.js';

const init = fileForSuite('init.json', JSON.stringify(ports(port('a', { mtu: 1500 }))));
const operational = fileForSuite('state.json', '{}');
const log = recordingLog();
let simulation: Simulation;
let device: SimulatedDevice;

const write = (state: object) => writeFileSync(operational, JSON.stringify(state));
const status = (name: string, value: string) => ({ name, state: { 'oper-status': value } });
const stateOf = (name: string) => device.read(`router:ports/port=${name}/state`, OPERATIONAL);

beforeAll(async () => {
  simulation = await routers({ init, operational, log });
  [device] = simulation.devices;
});
afterAll(() => simulation.close());
beforeEach(async () => {
  write({});
  await device.reset();
});

describe('a state container', () => {
  it('mirrors its config, with the defaults in use', async () => {
    await device.edit(ports(port('b', { tag: ['x', 'y'], enabled: false })));
    expect(await stateOf('a')).toEqual({ name: 'a', mtu: 1500, enabled: true });
    expect(await stateOf('b')).toEqual({ name: 'b', enabled: false, tag: ['x', 'y'] });
  });

  it('is in <get> but not in <get-config>, and a filter can test it', async () => {
    const session = await netconfTo(device);
    const subtree = `<ports ${NS}><port><state><mtu>1500</mtu></state></port></ports>`;
    expect(await session.get({ filter: { subtree } })).toContain(
      '<state><name>a</name><mtu>1500</mtu><enabled>true</enabled></state>',
    );
    expect(await session.getConfig()).not.toContain('<state>');
    const { json } = await restconfTo(device).get('router:ports/port=a/config');
    expect(json).toEqual({ 'router:config': { name: 'a', mtu: 1500 } });
  });
});

describe('the operational file', () => {
  it("adds state, and the system's own entries, and hides no configured entry", async () => {
    await device.edit(ports(port('b')));
    write({ ...ports(status('a', 'up'), status('lo', 'down')), 'router:temperature': 40 });
    const { json } = await restconfTo(device).get('router:ports?content=nonconfig');
    expect(json).toEqual(
      ports(
        { name: 'a', state: { name: 'a', mtu: 1500, enabled: true, 'oper-status': 'up' } },
        { name: 'b', state: { name: 'b', enabled: true } },
        status('lo', 'down'),
      ),
    );
    expect(await device.read('router:temperature', OPERATIONAL)).toBe(40);
    expect(await device.read('router:ports/port=lo')).toBeUndefined();
  });

  it('wins over the mirror, as for a value that was not applied', async () => {
    await device.edit(ports(port('a', { tag: ['x'] })));
    write(ports({ name: 'a', state: { mtu: 576, tag: ['y'] } }));
    expect(await stateOf('a')).toMatchObject({ mtu: 576, tag: ['y'] });
  });

  it('follows edits where it is a saved <get> of the initial configuration', async () => {
    write(ports({ ...port('a', { mtu: 1500 }), state: { mtu: 1500, 'oper-status': 'up' } }));
    await device.edit(ports(port('a', { mtu: 9000 })));
    expect(await device.read('router:ports/port=a', OPERATIONAL)).toMatchObject({
      config: { mtu: 9000 },
      state: { mtu: 9000, 'oper-status': 'up' },
    });
    await restconfTo(device).delete('router:ports/port=a');
    expect(await device.read('router:ports', OPERATIONAL)).toBeUndefined();
  });

  it("leaves the protocols' state to the device", async () => {
    write({ 'ietf-yang-library:modules-state': { module: [{ name: 'other', revision: '' }] } });
    const library = await device.read('ietf-yang-library:modules-state', OPERATIONAL);
    expect(JSON.stringify(library)).toContain('"router"');
    expect(JSON.stringify(library)).not.toContain('"other"');
  });

  it('is pushed on change, unasked, as is the mirror', async () => {
    write(ports(status('a', 'up')));
    const session = await netconfTo(device);
    const updates = session.notifications();
    await session.rpc(`<establish-subscription xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"
        xmlns:yp="urn:ietf:params:xml:ns:yang:ietf-yang-push" xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">
      <yp:datastore>ds:operational</yp:datastore>
      <yp:datastore-subtree-filter><ports ${NS}/><temperature ${NS}/></yp:datastore-subtree-filter>
      <yp:on-change/></establish-subscription>`);
    const targets = async () =>
      [...(await updates.next()).value.xml.matchAll(/<target>(.*?)</g)].map((match) => match[1]);
    expect((await updates.next()).value.name).toBe('push-update');

    writeFileSync(`${operational}.new`, JSON.stringify(ports(status('a', 'down'))));
    renameSync(`${operational}.new`, operational);
    expect(await targets()).toEqual(['/router:ports/port=a/state/oper-status']);
    await device.edit(ports(port('a', { mtu: 9000 })));
    expect(await targets()).toEqual([
      '/router:ports/port=a/config/mtu',
      '/router:ports/port=a/state/mtu',
    ]);
    device.setState({ ...ports(status('a', 'down')), 'router:temperature': 90 });
    expect(await targets()).toEqual(['/router:temperature']);
  });

  it.each([
    ['half-written', '{"router:temperature": 4', /line 1/],
    ['empty', '', /empty/],
    ['misspelt', '{"router:temprature": 4}', /temperature/],
    ['of the wrong type', `<temperature ${NS}>hot</temperature>`, /hot/],
    ['gone', undefined, /ENOENT/],
  ])('keeps the last good state while it is %s, and says so', async (_, text, reason) => {
    write({ 'router:temperature': 40 });
    await device.status();
    log.lines.length = 0;
    if (text === undefined) rmSync(operational);
    else writeFileSync(operational, text);
    expect(await device.read('router:temperature', OPERATIONAL)).toBe(40);
    expect((await device.status()).operational?.error).toMatch(reason);
    expect(log.lines).toMatchObject([{ level: 'error', file: operational }]);

    write({ 'router:temperature': 41 });
    expect(await device.read('router:temperature', OPERATIONAL)).toBe(41);
    expect((await device.status()).operational).toEqual({ file: operational });
  });

  it('stops the start if it is bad', async () => {
    const bad = scratchFile('state.json', '{"router:temperature": 400}');
    await expect(routers({ operational: bad })).rejects.toThrow(/400/);
  });
});

it('does not mirror what default-deny-all hides', async () => {
  const text = `module s { namespace urn:s; prefix s; import ietf-netconf-acm { prefix nacm; }
    container login {
      container config { leaf name { type string; } leaf secret { nacm:default-deny-all; type string; } }
      container state { config false; leaf name { type string; } leaf secret { type string; } } } }`;
  const [own] = (await routersForTest({ yang: [scratchFile('s.yang', text)] })).devices;
  await own.edit({ 's:login': { config: { name: 'n', secret: 's' } } });
  expect(await own.read('s:login/state', OPERATIONAL)).toEqual({ name: 'n' });
});
