import { describe, expect, it } from 'vitest';
import type { GroupSpec } from '../../../adapters/vrrp/spec.js';
import { Random } from '../../support/random.js';
import { SimulatedLan } from './simulation.js';

const [A, B] = ['192.0.2.1', '192.0.2.2'];
const [M, b, i] = ['master', 'backup', 'initialize'];

/** Two routers with groups 1 and 2. The first has the higher priorities. */
function settled(spec: Partial<GroupSpec> = {}) {
  const lan = new SimulatedLan();
  const add = (address: string, priority: number) =>
    [1, 2].map((vrid) => lan.add(address, { vrid, priority, syncGroup: 'both', ...spec }));
  const [first, second] = [add(A, 200), add(B, 100)];
  lan.run(10_000);
  expect(lan.states).toEqual([M, M, b, b]);
  return { lan, first, second };
}

describe('a sync group', () => {
  it('hands all over at once when one member cannot run, and takes all back', () => {
    const { lan, first } = settled();
    first[0].configure({}, { isUp: false });
    lan.run(1);
    expect(first.map(({ status }) => status.lastEvent)).toEqual(['interface-down', 'sync-group']);
    lan.run(620);
    expect(lan.states).toEqual([i, i, M, M]);
    first[0].configure({}, { isUp: true });
    lan.run(3300);
    expect(lan.states).toEqual([M, M, b, b]);
  });

  it('does not take over while one member still hears a better master', () => {
    const { lan, first, second } = settled();
    first[0].isCut = true;
    lan.run(60_000);
    expect(lan.states).toEqual([M, M, b, b]);
    expect(second[0].status).toMatchObject({ master: undefined, masterTransitions: 0 });
    first[1].isCut = true;
    lan.run(3700);
    expect(lan.states.slice(2)).toEqual([M, M]);
  });

  it('steps all down when a router without one preempts a member', () => {
    const { lan, first, second } = settled();
    for (const each of second) each.configure({ syncGroup: undefined });
    second[0].configure({ priority: 250 });
    lan.run(60_000);
    expect(lan.states).toEqual([b, b, M, M]);
    expect(first[1].status).toMatchObject({ lastEvent: 'sync-group', sent: { priorityZero: 1 } });
  });

  it('finds one master between routers that start together with opposite priorities', () => {
    const lan = new SimulatedLan();
    for (const [address, ...priorities] of [
      [A, 200, 100],
      [B, 100, 200],
    ] as const) {
      priorities.forEach((priority, at) =>
        lan.add(address, { vrid: at + 1, priority, syncGroup: 'both' }),
      );
    }
    lan.run(10_000);
    expect([
      [M, M, b, b],
      [b, b, M, M],
    ]).toContainEqual(lan.states);
  });

  it('waits for the longest hold time', () => {
    const { lan, second } = settled();
    second[0].configure({ priority: 250, holdTime: 5000 });
    second[1].configure({ priority: 250, holdTime: 20_000 });
    expect(lan.timeUntilMaster(second[0])).toSatisfy((ms) => ms >= 20_000 && ms <= 21_001);
    lan.run(1);
    expect(lan.states).toEqual([b, b, M, M]);
  });

  it('fails over by BFD', () => {
    const timers = { multiplier: 3, desiredMinTx: 20_000 };
    const { lan, first, second } = settled({ multipoint: { timers, plainAdvertisements: false } });
    for (const each of first) each.isCut = true;
    expect(lan.timeUntilMaster(second[0])).toBeLessThan(100);
    expect(second[1].status.state).toBe(M);
  });

  it('is not disturbed by a member that comes or goes', () => {
    const { lan, first } = settled();
    lan.add(A, { vrid: 3, syncGroup: 'both', startupDelay: 5000 });
    lan.run(10_000);
    first[1].speaker.close();
    lan.run(10_000);
    expect(lan.states).toEqual([M, i, b, b, M]);
    expect(first[0].status.masterTransitions).toBe(1);
  });

  it('lets a member go that leaves it while it is held back', () => {
    const { lan, first } = settled();
    first[0].configure({}, { isUp: false });
    lan.run(1000);
    first[1].configure({ syncGroup: undefined });
    lan.run(10_000);
    expect(lan.states).toEqual([i, M, b, b]);
  });

  it('settles with one router master of all, whatever the priorities and the history', () => {
    for (let seed = 1; seed <= 200; seed++) {
      const random = new Random(seed);
      const { lan } = settled();
      for (let step = 0; step < 12; step++) {
        const station = random.pick(lan.stations);
        random.pick<() => unknown>([
          () => station.configure({ priority: random.pick([50, 100, 150, 200]) }),
          () =>
            station.configure({ preempt: random.chance(0.7), holdTime: random.pick([0, 2000]) }),
          () => station.configure({}, { isUp: random.chance(0.5) }),
          () => (station.isCut = !station.isCut),
        ])();
        lan.run(random.pick([0, 1, 700, 4000]));
      }
      for (const station of lan.stations) {
        station.isCut = false;
        station.configure({}, { isUp: true });
      }
      lan.run(30_000);
      const transitions = () => lan.stations.map(({ status }) => status.masterTransitions);
      const before = transitions();
      lan.run(30_000);
      expect(lan.states.join(), `seed ${seed}`).toMatch(
        /^(master,master,backup,backup|backup,backup,master,master)$/,
      );
      expect(transitions(), `seed ${seed}`).toEqual(before);
    }
  });
});

describe('a start-up delay', () => {
  it('keeps a group silent after its start, and after its link comes up', () => {
    const lan = new SimulatedLan();
    const station = lan.add(A, { startupDelay: 10_000, priority: 128 });
    expect(station.status).toMatchObject({ state: i, lastEvent: 'startup-delay' });
    expect(lan.timeUntilMaster(station)).toBe(13_500);
    station.configure({}, { isUp: false });
    lan.run(60_000);
    station.configure({}, { isUp: true });
    expect(lan.timeUntilMaster(station)).toBe(13_500);
  });

  it('can be cut short, and does not stop a group that runs', () => {
    const lan = new SimulatedLan();
    const station = lan.add(A, { startupDelay: 600_000, priority: 128 });
    lan.run(5000);
    station.configure({ startupDelay: 6000 });
    expect(lan.timeUntilMaster(station)).toBe(4500);
    station.configure({ startupDelay: 600_000 });
    lan.run(700_000);
    expect(station.status).toMatchObject({ state: M, masterTransitions: 1 });
  });

  it('holds back a whole sync group, but no owner', () => {
    const lan = new SimulatedLan();
    const syncGroup = 'all';
    lan.add(A, { vrid: 1, syncGroup, startupDelay: 10_000 });
    lan.add(A, { vrid: 2, syncGroup });
    lan.add(A, { vrid: 3, syncGroup, startupDelay: 10_000 }, { isOwner: true });
    lan.run(9999);
    expect(lan.states).toEqual([i, i, M]);
    lan.run(3700);
    expect(lan.states).toEqual([M, M, M]);
  });
});
