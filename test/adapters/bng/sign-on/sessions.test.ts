import { describe, expect, it } from 'vitest';
import { parseIp } from '../../../../adapters/system/linux/addresses.js';
import { option82 } from './host.js';
import { GROUP, POOLS, Testbed, until } from './testbed.js';

const standby = { 'user-plane': 'west', interface: 'access1' };
const clear = ({ server: { sessions } }: Testbed) => sessions.clear(sessions.table.find({}));

describe('a restart', () => {
  it('of the control plane keeps sessions, their addresses and their times', async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const address = await host.lease(option82('a'));
    await host.leaseIpv6();
    await bed.pass(1000);
    const [before, specs] = [await bed.sessions(), bed.plane.specs];
    await bed.restart();
    expect([await bed.sessions(), bed.plane.specs]).toEqual([before, specs]);
    expect(await bed.host(2).lease({ 50: parseIp(address) })).not.toBe(address);
    await bed.pass(2600);
    expect(bed.notifications('session-down')).toMatchObject([{ 'mac-address': host.mac }]);
  });

  it('of the control plane takes from a user plane what was never stored', async () => {
    const bed = await Testbed.start();
    await bed.host(1).lease();
    bed.ledger.records.clear();
    await bed.restart();
    expect(bed.plane.sessions.size).toBe(0);
  });

  it('of a user plane that lost its kernel brings the sessions back, and their counters go on', async () => {
    const bed = await Testbed.start();
    await bed.host(1).lease();
    const { specs } = bed.plane;
    bed.plane.count(specs[0]!.id, [1, 100, 2, 200]);
    await bed.sessions();
    bed.plane.cutOff();
    bed.plane.sessions.clear();
    bed.plane.isReachable = true;
    await until('the sessions', () => bed.plane.specs.length > 0);
    expect(bed.plane.specs).toEqual(specs);
    bed.plane.count(specs[0]!.id, [10, 1000, 20, 2000]);
    expect(await bed.sessions()).toMatchObject([
      { 'ingress-bytes': '1100', 'egress-packets': '22' },
    ]);
  });

  it('ends the sessions of a group that has gone meanwhile', async () => {
    const bed = await Testbed.start();
    await bed.host(1).lease();
    await bed.restart({ group: { name: 'village' } });
    expect(await bed.notified('session-down')).toMatchObject({
      group: 'town',
      cause: 'admin-reset',
    });
    expect([bed.plane.sessions.size, bed.ledger.records.size]).toEqual([0, 0]);
  });
});

describe('a session that ends while its user plane is away', () => {
  it('keeps its address, also over a restart, until the last counters have come', async () => {
    const bed = await Testbed.start();
    await bed.host(1).lease();
    bed.plane.count(bed.plane.specs[0]!.id, [3, 300, 4, 400]);
    bed.plane.cutOff();
    await until('the loss', () => bed.group.serving === 'none');
    await clear(bed);
    await bed.restart();
    expect([await bed.sessions(), bed.server.summary.pools.get('v4')!.used]).toMatchObject([
      [{ status: 'closing' }],
      1,
    ]);
    bed.plane.isReachable = true;
    expect(await bed.notified('session-down')).toMatchObject({
      'ingress-bytes': '300',
      'egress-bytes': '400',
    });
    await until('the user plane to be empty', () => bed.plane.sessions.size === 0);
  });

  it('is given up after the restart time', async () => {
    const bed = await Testbed.start({ restartTime: 0 });
    await bed.host(1).lease();
    bed.plane.cutOff();
    await clear(bed);
    await bed.notified('session-down');
  });
});

it('signs nobody on while sessions cannot be stored, says so, and recovers', async () => {
  const bed = await Testbed.start();
  const [first, second] = [bed.host(1), bed.host(2)];
  bed.ledger.fault = 'the disk is full';
  const leasing = first.lease();
  await until(
    'the fault',
    () => bed.state.fault === 'Sessions cannot be stored: the disk is full.',
  );
  second.sendDhcp4(1);
  expect((await bed.notified('sign-on-failed')).reason).toContain('the disk is full');
  expect(first.inbox).toEqual([]);
  bed.ledger.fault = undefined;
  await leasing;
  await second.lease();
  expect([bed.state.fault, bed.ledger.records.size]).toEqual([undefined, 2]);
});

describe('an edit', () => {
  it('of a rate plan reaches running sessions', async () => {
    const bed = await Testbed.start({ group: { 'rate-plan': 'gold' } });
    await bed.host(1).lease();
    bed.configure({ ratePlans: [{ name: 'gold', upstream: {}, downstream: { pir: 50 } }] });
    await until('the rate', () => bed.plane.specs[0]!.downstream.pir === 50);
  });

  it('of a pool leaves its sessions their addresses', async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const ciaddr = await host.lease();
    bed.configure({ pools: [{ ...POOLS[0]!, prefix: '100.65.0.0/24' }] });
    await until('a route of its own', () => bed.plane.specs[0]!.segments[0] === `${ciaddr}/32`);
    expect(await host.dhcp4(3, {}, { ciaddr })).toMatchObject({
      type: 5,
      options: { 3: parseIp('100.64.0.1') },
    });
    expect(await bed.host(2).lease()).toBe('100.65.0.2');
  });

  it('that moves a group takes its sessions and their counters along', async () => {
    const bed = await Testbed.start();
    const { east, west } = bed.planes;
    await bed.host(1).lease();
    east.count(east.specs[0]!.id, [1, 70, 0, 0]);
    bed.configure({ group: standby });
    await until(
      'the move',
      () => west.specs.length === 1 && east.sessions.size + east.ports.length === 0,
    );
    expect(await bed.sessions()).toMatchObject([
      { 'user-plane': 'west', interface: 'access1', 'ingress-bytes': '70' },
    ]);
  });

  it('that removes a group ends its sessions, with their last counters', async () => {
    const bed = await Testbed.start();
    await bed.host(1).lease();
    bed.plane.count(bed.plane.specs[0]!.id, [1, 70, 0, 0]);
    bed.configure({ groups: [] });
    expect(await bed.notified('session-down')).toMatchObject({
      cause: 'admin-reset',
      'ingress-bytes': '70',
    });
    await until('the user plane to be let go', () => bed.server.service.userPlanes.length === 0);
    expect([bed.plane.sessions.size, bed.plane.ports]).toEqual([0, []]);
  });
});

it('gives each group segments of its own from one pool', async () => {
  const bed = await Testbed.start({ groups: [GROUP, { ...GROUP, name: 'village', ...standby }] });
  const lease = (number: number, name: 'east' | 'west') =>
    bed.host(number, { through: bed.planes[name] }).lease();
  expect([await lease(1, 'east'), await lease(2, 'west'), await lease(3, 'east')]).toEqual([
    '100.64.0.2',
    '100.64.1.0',
    '100.64.0.3',
  ]);
  expect(bed.planes.west.specs[0]!.segments).toEqual(['100.64.1.0/24']);
});

describe('a standby', () => {
  const roles = ({ planes }: Testbed) =>
    [planes.east, planes.west].map(({ ports }) => ports[0]!.isActive);

  it("holds every session, takes over when the other's link fails, and stays", async () => {
    const bed = await Testbed.start({ group: { standby } });
    const { east, west } = bed.planes;
    await bed.host(1).lease();
    await until('the copy', () => west.specs[0]?.interface === 'access1');
    expect(roles(bed)).toEqual([true, false]);
    expect(west.ports[0]!.gatewayMac).toBe(east.ports[0]!.gatewayMac);
    bed.host(2, { through: west }).sendDhcp4(1);
    await bed.settle();
    expect(bed.state['signing-on']).toBe(0);

    east.count(east.specs[0]!.id, [1, 100, 0, 0]);
    east.fault = 'access0 has no carrier.';
    expect(await bed.notified('takeover')).toEqual({
      group: 'town',
      serving: 'standby',
      reason: 'east: access0 has no carrier.',
    });
    east.fault = undefined;
    await until('both to be ready', () => !bed.group.reason && roles(bed).join() === 'false,true');
    await bed.host(3).lease();
    await bed.restart();
    expect([bed.group.serving, roles(bed)]).toEqual(['standby', [false, true]]);

    west.count(west.specs[0]!.id, [2, 20, 0, 0]);
    await clear(bed);
    expect(bed.notifications('session-down')[0]).toMatchObject({
      'ingress-packets': '3',
      'ingress-bytes': '120',
    });
  });

  it('takes over from one that falls silent, which stands by when it is back', async () => {
    const bed = await Testbed.start({ group: { standby }, settings: { 'takeover-time': 300 } });
    const resume = bed.planes.east.pause({ silently: true });
    expect((await bed.notified('takeover')).reason).toBe('east: It is silent.');
    resume();
    await until('one gateway', () => roles(bed).join() === 'false,true');
  });

  it('serves after a restart if the other never comes', async () => {
    const bed = await Testbed.start({ group: { standby } });
    await bed.host(1).lease();
    await bed.server.stop();
    bed.planes.east.cutOff();
    await bed.restart();
    await until('the standby', () => bed.group.serving === 'standby');
    expect([bed.notifications('takeover'), await bed.sessions()]).toMatchObject([
      [],
      [{ status: 'up', 'user-plane': 'west' }],
    ]);
  });

  it('is switched to on request, unless it is not ready', async () => {
    const bed = await Testbed.start({ group: { standby } });
    const group = bed.server.groups.byName.get('town')!;
    expect([group.switchOver(), bed.group.serving]).toEqual([undefined, 'standby']);
    bed.planes.east.fault = 'access0 is down.';
    await until('the fault', () => bed.group.reason);
    expect([group.switchOver(), bed.group.serving]).toEqual([
      'east is not ready. access0 is down.',
      'standby',
    ]);
  });
});

it('tells of only so many sessions a second, and counts the others', async () => {
  const bed = await Testbed.start({ settings: { 'notification-rate': 2 } });
  for (let number = 1; number <= 5; number++) await bed.host(number).lease();
  await bed.pass(1);
  expect([
    bed.notifications('session-up').length,
    bed.notifications('notifications-suppressed'),
  ]).toEqual([2, [{ count: 3 }]]);
});

it('finds sessions by all that is given', async () => {
  const bed = await Testbed.start();
  const [first, second] = [bed.host(0xa1, { tags: '8100 0005' }), bed.host(2)];
  await first.lease(option82('a'));
  await second.leaseIpv6();
  const find = (criteria: object) =>
    bed.server.sessions.table.find(criteria).map(({ record }) => record.mac);
  expect(
    find({ 'mac-address': first.mac.toUpperCase(), 'outer-vlan-id': 5, 'circuit-id': 'a' }),
  ).toEqual([first.mac]);
  expect(find({ address: '2001:db8:d000:ff::9' })).toEqual([second.mac]);
  expect(find({ address: '100.64.0.2', username: second.mac })).toEqual([]);
});
