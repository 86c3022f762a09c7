import { beforeEach, describe, expect, it } from 'vitest';
import { encodeAdvertisement } from '../../../adapters/vrrp/protocol/packet.js';
import { SimulatedLan, SPEC } from './simulation.js';

const [A, B, C] = ['192.0.2.1', '192.0.2.2', '192.0.2.3'];
let lan: SimulatedLan;
beforeEach(() => void (lan = new SimulatedLan()));

/** A master and a backup, just after an advertisement has arrived. */
function settledPair(master: object = {}, backup: object = {}) {
  const pair = [lan.add(A, { priority: 200, ...master }), lan.add(B, backup)] as const;
  lan.run(20_000);
  const { sent } = pair[0];
  lan.run(sent.at(-1)!.at + sent.at(-1)!.interval - lan.clock.now() + 0.5);
  return pair;
}

describe('the state machine of RFC 9568 6.4', () => {
  it('waits for Master_Down_Interval, then advertises and announces', () => {
    const router = lan.add(A);
    expect(router.status).toMatchObject({
      ...{ state: 'backup', lastEvent: 'startup', newMasterReason: 'not-master' },
      ...{ skewTime: 609.375, masterDownInterval: 3609.375 },
    });
    lan.run(5700);
    expect(router.sent.map(({ at }) => at)).toEqual([3609.375, 4609.375, 5609.375]);
    expect(router.announcements).toBe(1);
    expect(router.status).toMatchObject({
      ...{ state: 'master', lastEvent: 'master-timeout', newMasterReason: 'no-response' },
      masterTransitions: 1,
    });
  });

  it("times the master out by the master's interval, and reports that it differs", () => {
    const [master, backup] = settledPair({ interval: 2000 });
    expect(backup.status.errors['interval-error']).toBeGreaterThan(0);
    master.isCut = true;
    expect(lan.timeUntilMaster(backup)).toBe(Math.ceil(6000 + (156 * 2000) / 256));
  });

  it('hands over after Skew_Time when the master shuts down', () => {
    const [master, backup] = settledPair();
    master.speaker.close();
    expect(master.sent.at(-1)).toMatchObject({ type: 1, priority: 0 });
    expect(lan.timeUntilMaster(backup)).toBe(610);
    expect(backup.status).toMatchObject({
      received: { priorityZero: 1 },
      newMasterReason: 'priority',
    });
  });

  it('makes the owner master at once, whatever preempt says', () => {
    const [master] = settledPair();
    const owner = lan.add(C, { preempt: false }, { isOwner: true });
    lan.run(1);
    expect(owner.sent[0]).toMatchObject({ priority: 255 });
    expect(lan.states).toEqual(['backup', 'backup', 'master']);
    expect(master.status.lastEvent).toBe('owner-preempt');
  });

  it('has an owner answer a rival master, and yield only to an owner of higher address', () => {
    const owner = lan.add(B, {}, { isOwner: true });
    owner.hear(C, encodeAdvertisement({ ...SPEC, source: C, type: 1, priority: 254 }));
    expect(owner.sent).toMatchObject([{ priority: 255 }, { priority: 255 }]);
    lan.add(C, {}, { isOwner: true });
    lan.run(10_000);
    expect(lan.states).toEqual(['backup', 'master']);
  });

  it('preempts a master of lower priority, but not of equal, nor with preempt off', () => {
    settledPair({ priority: 150 });
    lan.add(C, { priority: 150 });
    const patient = lan.add('192.0.2.4', { priority: 200, preempt: false });
    lan.run(20_000);
    expect(lan.states).toEqual(['master', 'backup', 'backup', 'backup']);
    patient.configure({ preempt: true });
    lan.run(5000);
    expect(lan.states).toEqual(['backup', 'backup', 'backup', 'master']);
    expect(patient.status.newMasterReason).toBe('preempted');
  });

  it('holds preemption back for the hold time, but not a takeover from a dead master', () => {
    const [master, backup] = settledPair({}, { holdTime: 30_000 });
    master.configure({ priority: 50 });
    expect(lan.timeUntilMaster(backup)).toBe(30_001);
    expect(backup.status.lastEvent).toBe('preempt-hold-timeout');

    const best = lan.add(C, { priority: 250, holdTime: 30_000 });
    lan.run(5000);
    backup.isCut = true;
    expect(lan.timeUntilMaster(best)).toBeLessThan(3100);
  });

  it('starts the hold time again if the master recovers meanwhile', () => {
    const [master, backup] = settledPair({}, { holdTime: 30_000 });
    for (const priority of [50, 200]) {
      master.configure({ priority });
      lan.run(10_000);
    }
    master.configure({ priority: 50 });
    expect(lan.timeUntilMaster(backup)).toBe(30_001);
  });

  it.each([
    ['192.0.2.9', '192.0.2.10'],
    ['fe80::ff', 'fe80::1:0'],
  ])('lets %s yield to %s when a partition heals', (low, high) => {
    const spec = low.includes(':') ? { family: 'ipv6' as const, addresses: ['fe80::1'] } : {};
    const loser = lan.add(low, spec);
    loser.isCut = true;
    lan.run(300);
    const winner = lan.add(high, spec);
    lan.run(4000);
    expect(lan.states).toEqual(['master', 'master']);
    loser.isCut = false;
    // The winner answers the loser's advertisement at once, 300 ms before its own is due.
    lan.run(311);
    expect(lan.states).toEqual(['backup', 'master']);
    expect(winner.announcements).toBe(2);
  });

  it.each([
    [{}, { isUp: false }, 'interface-down', 'interface-up'],
    [{}, { primaryAddress: undefined }, 'no-primary-ip-address', 'primary-ip-address'],
    [{ addresses: [] }, {}, 'no-virtual-ip-addresses', 'virtual-ip-addresses'],
    [{ enabled: false }, {}, 'shutdown', 'startup'],
  ])('rests in Initialize given %j %j', (spec, footing, stopped, resumed) => {
    const [master] = settledPair();
    master.configure(spec, footing);
    expect(master.sent.at(-1)).toMatchObject({ priority: 0, source: A, addresses: SPEC.addresses });
    expect(master.status).toMatchObject({ state: 'initialize', lastEvent: stopped });
    master.configure(SPEC, { isUp: true, primaryAddress: A });
    expect(master.status).toMatchObject({ state: 'backup', lastEvent: resumed });
  });

  it('lengthens the interval without a failover', () => {
    const [master, backup] = settledPair();
    master.configure({ interval: 20_000 });
    lan.run(100_000);
    expect(backup.status.masterTransitions).toBe(0);
  });
});

describe('a packet that does not fit its group', () => {
  const packet = { ...SPEC, source: A, type: 1, priority: 200 };
  const other = ['192.0.2.253'];

  it.each([
    [3, { interval: 2000 }, 'interval-error', true],
    [3, { addresses: other }, 'address-list-error', true],
    [3, { addresses: [] }, 'address-list-error', false],
    [3, { interval: 0 }, 'interval-error', false],
    [3, { type: 2 }, 'invalid-type', false],
    [3, { version: 2 }, 'version-error', false],
    [2, { interval: 2000 }, 'interval-error', false],
    [2, { addresses: other }, 'address-list-error', false],
    [2, { addresses: other, priority: 255 }, 'address-list-error', true],
  ] as const)('in version %i, %j is a %s (admitted: %s)', (version, fields, error, isAdmitted) => {
    const router = lan.add(B, { version });
    router.hear(A, encodeAdvertisement({ ...packet, version, ...fields }));
    expect(router.status.errors).toEqual({ [error]: 1 });
    expect(router.status.master).toBe(isAdmitted ? A : undefined);
  });

  it('is accepted with the other checksum, which is reported once', () => {
    const [master, backup] = settledPair({ checksum: 'rfc9568' });
    expect(lan.states).toEqual(['master', 'backup']);
    expect(backup.status.checksumMismatch).toEqual({ peer: A, form: 'rfc9568' });
    expect(backup.checksumWarnings).toEqual([A]);
    master.configure({ checksum: 'pseudo-header' });
    lan.run(1);
    expect(backup.status.checksumMismatch).toBeUndefined();
  });
});

it('does not scale the Skew_Time of version 2 (RFC 3768 6.1)', () => {
  expect(lan.add(A, { version: 2, interval: 5000 }).status.masterDownInterval).toBe(15_609.375);
});
