import { beforeEach, describe, expect, it } from 'vitest';
import { encodeAdvertisement } from '../../../adapters/vrrp/protocol/packet.js';
import { SimulatedLan, SPEC, type Station } from './simulation.js';

// The routers of draft-nitish-vrrp-bfd-p2p-01 3.4.
const [B, C, D] = ['192.0.2.1', '192.0.2.2', '192.0.2.3'];
const timers = { multiplier: 3, desiredMinTx: 20_000, requiredMinRx: 20_000 };
let lan: SimulatedLan;
let rtr1: Station, rtr2: Station, rtr3: Station;

function threeRouters(extension: object) {
  lan = new SimulatedLan();
  rtr1 = lan.add(B, { priority: 200, ...extension });
  rtr2 = lan.add(C, { priority: 150, ...extension });
  rtr3 = lan.add(D, { priority: 100, ...extension });
  lan.run(10_000);
}

const transitions = () => lan.stations.map(({ status }) => status.masterTransitions);

describe('VRRP with point-to-point BFD', () => {
  const pointToPoint = { timers, backupInterval: 1000 };
  beforeEach(() => threeRouters({ pointToPoint }));

  const table = ({ status }: Station) =>
    status.pointToPoint?.peers.map((p) => [p.address, p.priority]);
  const sessions = () =>
    lan.stations.map(({ status }) => {
      const session = status.pointToPoint?.session;
      return session && `${session.peer} ${session.state}`;
    });

  it('builds the peer tables of section 3.4', () => {
    // prettier-ignore
    expect(lan.stations.map(table)).toEqual([
      [[C, 150], [D, 100]],
      [[B, 200], [D, 100]],
      [[B, 200], [C, 150]],
    ]);
    expect(lan.stations.map(({ sent }) => sent.at(-1)?.type)).toEqual([1, 2, 2]);
  });

  it('runs the critical session between Rtr1 and Rtr2 alone (3.5)', () => {
    expect(lan.stations.map(({ status }) => status.pointToPoint?.criticalBackup)).toEqual([
      C,
      C,
      C,
    ]);
    expect(sessions()).toEqual([`${C} up`, `${B} up`, undefined]);
  });

  it('has Rtr2 take over within the detection time, and Rtr3 become critical', () => {
    rtr1.isCut = true;
    expect(lan.timeUntilMaster(rtr2)).toBeLessThanOrEqual(61);
    lan.run(2500);
    expect(sessions().slice(1)).toEqual([`${D} up`, `${C} up`]);
    rtr2.isCut = true;
    expect(lan.timeUntilMaster(rtr3)).toBeLessThanOrEqual(61);
  });

  it('goes back to the first arrangement when Rtr1 returns', () => {
    rtr1.isCut = true;
    lan.run(10_000);
    rtr1.isCut = false;
    lan.run(5000);
    expect(sessions()).toEqual([`${C} up`, `${B} up`, undefined]);
    expect(transitions()).toEqual([1, 1, 0]);
  });

  it('drops a critical backup whose session fails at once, and others by ageing', () => {
    rtr2.isCut = true;
    lan.run(61);
    expect(table(rtr1)).toEqual([[D, 100]]);
    // Rtr2 last advertised at 10 s, so it ages at 13 s.
    lan.run(1800);
    expect(table(rtr3)).toContainEqual([C, 150]);
    lan.run(1200);
    expect(table(rtr3)).toEqual([[B, 200]]);
    lan.run(2000);
    expect(sessions()).toEqual([`${D} up`, undefined, `${B} up`]);
  });

  it("ages a backup by that backup's own interval", () => {
    rtr3.configure({ pointToPoint: { timers, backupInterval: 5000 } });
    lan.run(1);
    rtr3.isCut = true;
    lan.run(14_990);
    expect(table(rtr1)).toHaveLength(2);
    lan.run(20);
    expect(table(rtr1)).toEqual([[C, 150]]);
    expect(rtr1.status.errors).toEqual({});
  });

  it('has a backup that shuts down say so with priority 0', () => {
    rtr2.speaker.close();
    expect(rtr2.sent.at(-1)).toMatchObject({ type: 2, priority: 0 });
    lan.run(1);
    expect([table(rtr1), table(rtr3)]).toEqual([[[D, 100]], [[B, 200]]]);
    lan.run(3000);
    expect(sessions()).toEqual([`${D} up`, undefined, `${B} up`]);
  });

  it('breaks a tie by the higher address, and moves the session without a failover', () => {
    rtr3.configure({ priority: 150 });
    lan.run(3000);
    expect(sessions()).toEqual([`${D} up`, undefined, `${B} up`]);
    expect(transitions()).toEqual([1, 0, 0]);
  });

  it('does not take the extension being switched off for a failure', () => {
    rtr1.configure({ pointToPoint: undefined });
    lan.run(10_000);
    expect(transitions()).toEqual([1, 0, 0]);
  });

  it('falls back on the Master_Down_Timer where the session never comes up', () => {
    const best = lan.add('192.0.2.4', { priority: 190, pointToPoint });
    best.hasBfd = false;
    lan.run(10_000);
    rtr1.isCut = true;
    expect(lan.timeUntilMaster(best)).toBeGreaterThan(2000);
    expect(transitions()).toEqual([1, 0, 0, 1]);
  });

  it('keeps the best 64 of too many peers', () => {
    for (let n = 100; n < 200; n++) {
      const source = `192.0.2.${n}`;
      rtr1.hear(source, encodeAdvertisement({ ...SPEC, source, type: 2, priority: 10 }));
    }
    expect(table(rtr1)).toHaveLength(64);
    expect(sessions()[0]).toBe(`${C} up`);
  });
});

describe('VRRP with multipoint BFD', () => {
  const multipoint = { timers, plainAdvertisements: true };
  beforeEach(() => threeRouters({ multipoint }));
  const sessions = () => lan.stations.map(({ status }) => status.multipoint);

  it('makes the master the head, and the backups tails of the discriminator it announces', () => {
    const [extended, plain] = rtr1.sent.slice(-2);
    const session = { head: B, discriminator: extended?.discriminator, state: 'up' };
    expect(sessions()).toEqual(
      ['head', 'tail', 'tail'].map((role) => ({ ...session, role, detectionTime: 60_000 })),
    );
    expect(plain?.discriminator).toBeUndefined();
    expect([rtr2.sent, rtr3.sent]).toEqual([[], []]);
  });

  it('has only the best backup take over, and start a new session', () => {
    const old = sessions()[0]?.discriminator;
    rtr1.isCut = true;
    expect(lan.timeUntilMaster(rtr2)).toBeLessThanOrEqual(60 + 9);
    expect(rtr2.sent[0]?.discriminator).toBe(sessions()[1]?.discriminator);
    lan.run(100);
    expect(sessions()[2]).toMatchObject({ role: 'tail', head: C, state: 'up' });
    expect(sessions()[2]?.discriminator).not.toBe(old);
    expect(transitions()).toEqual([1, 1, 0]);
  });

  it('does not take a new master, a slower head or a head switched off for a failure', () => {
    rtr2.configure({ priority: 250 });
    lan.run(5000);
    rtr2.configure({ multipoint: { ...multipoint, timers: { ...timers, desiredMinTx: 500_000 } } });
    lan.run(5000);
    expect(sessions()[0]).toMatchObject({ head: C, state: 'up', detectionTime: 1_500_000 });
    rtr2.configure({ multipoint: undefined });
    lan.run(5000);
    expect(sessions()).toEqual([undefined, undefined, undefined]);
    expect(transitions()).toEqual([1, 1, 0]);
  });

  it('sends no plain copy if told not to', () => {
    rtr1.configure({ multipoint: { timers, plainAdvertisements: false } });
    lan.run(3000);
    expect(rtr1.sent.slice(-3).every(({ discriminator }) => discriminator)).toBe(true);
  });
});
