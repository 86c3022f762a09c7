import { expect, it } from 'vitest';
import { Governor } from '../../../../adapters/bfd/load/governor.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { recordingLog } from '../../../support/recording-log.js';
import { FAST, Speaker } from '../simulation.js';

/** Each of these stands for a hundred. */
const WEIGHT = 100;

/** An engine whose sessions have peers that never tire, and which takes so long over each packet. */
function engine(microsecondsPerPacket: number) {
  const machine = { microsecondsPerPacket, busy: 0, otherShare: 0, busiest: 0 };
  const clock = Object.assign(new FakeClock(), { busyTime: () => machine.busy });
  const log = recordingLog();
  const governor = new Governor({ clock, log });
  const ours: Speaker[] = [];
  const peers: Speaker[] = [];

  function add(count: number, parameters = FAST) {
    for (let n = 0; n < count; n++) {
      const [near, far] = [1, 2].map(
        (end) => new Speaker(clock, parameters, 2 * ours.length + end),
      );
      [near.peer, far.peer] = [far, near];
      governor.admit(near.session, parameters, WEIGHT);
      ours.push(near);
      peers.push(far);
    }
  }
  const packets = () => [...ours, ...peers].reduce((sum, { sent }) => sum + sent.length, 0);
  function run(seconds: number) {
    for (let step = 0; step < 20 * seconds; step++) {
      const before = packets();
      clock.advance(50);
      const work = ((packets() - before) * WEIGHT * machine.microsecondsPerPacket) / 1000;
      machine.busy += Math.min(50, work + 50 * machine.otherShare);
    }
  }
  /** Runs for a second, and returns the share of it that the packets take. */
  function share() {
    const before = packets();
    run(1);
    return ((packets() - before) * WEIGHT * machine.microsecondsPerPacket) / 1e6;
  }
  const failures = () =>
    [...ours, ...peers].flatMap(({ changes }) => changes.filter((c) => c.failed));
  const intervals = () =>
    new Set(
      peers.flatMap(({ session: { variables } }) => [variables.txInterval, variables.rxInterval]),
    );
  const messages = () => log.lines.map(({ message }) => message);
  return { machine, governor, ours, peers, add, run, share, failures, intervals, messages };
}

it('leaves alone what the engine can do', () => {
  const { governor, add, run, intervals, messages } = engine(5);
  add(20);
  run(15);
  expect(intervals()).toEqual(new Set([50_000]));
  expect(governor.overload).toEqual({ slowedSessions: 0, episodes: 0 });
  expect(messages()).toEqual([]);
});

it('brings more sessions than it can bear Up at a pace that it can', () => {
  const { governor, ours, add, share, failures, intervals } = engine(5);
  add(100);
  // The first second has the handshakes too.
  share();
  const asked = ours.flatMap(({ sent }) => sent.filter(({ at }) => at > 50));
  expect(Math.min(...asked.map(({ requiredMinRx }) => requiredMinRx))).toBeGreaterThan(50_000);
  for (let second = 0; second < 12; second++) expect(share()).toBeLessThan(0.75);
  expect(ours.every(({ session }) => session.state === 'up')).toBe(true);
  const { slowedSessions, slowedTo } = governor.overload;
  expect(slowedSessions).toBe(100);
  expect(intervals()).toEqual(new Set([slowedTo]));
  expect(failures()).toEqual([]);
});

it('asks with a Poll when the machine slows down, and speeds up again later', () => {
  const { machine, governor, ours, add, run, share, failures, intervals, messages } = engine(5);
  add(20);
  run(5);
  const { sent, session } = ours[0];
  sent.length = 0;
  machine.microsecondsPerPacket = 10;
  run(2);
  expect(share()).toBeLessThan(0.6);
  expect(governor.overload).toEqual({ slowedSessions: 20, slowedTo: 100_000, episodes: 1 });
  expect(session.variables).toMatchObject({ slowedTo: 100_000, detectionTime: 300_000 });
  // RFC 5880 6.8.3: the longer interval is not used until the Poll has been answered.
  const first = sent.findIndex(({ desiredMinTx }) => desiredMinTx > 50_000);
  expect(sent[first]).toMatchObject({ poll: true, requiredMinRx: 100_000 });
  expect(sent[first].at - sent[first - 1].at).toBeLessThanOrEqual(50);

  run(20);
  expect(governor.overload).toMatchObject({ slowedSessions: 20, episodes: 1 });
  machine.microsecondsPerPacket = 4;
  run(12);
  expect(intervals()).toEqual(new Set([50_000]));
  expect(governor.overload).toEqual({ slowedSessions: 0, episodes: 1 });
  expect(failures()).toEqual([]);
  expect(messages().at(0)).toMatch(/is overloaded/);
  expect(messages().at(-1)).toMatch(/returns to the configured/);
});

it('slows the fast sessions, and not those that are slow already', () => {
  const { ours, add, run } = engine(5);
  add(1, { ...FAST, desiredMinTx: 1_000_000, requiredMinRx: 1_000_000 });
  add(50);
  run(8);
  expect(ours[0].session.variables).toMatchObject({ txInterval: 1_000_000, slowedTo: undefined });
  expect(ours[1].session.slowedTo).toBeGreaterThan(50_000);
});

it('does not slow a few sessions for work that is not theirs, or many for one stall', () => {
  const few = engine(5);
  few.add(2);
  few.machine.otherShare = 1;
  few.run(10);
  expect(few.governor.overload.episodes).toBe(0);

  const many = engine(5);
  many.add(20);
  many.run(5);
  many.machine.busy += 200;
  many.run(5);
  expect(many.governor.overload.episodes).toBe(0);
});

it('goes on in a process that takes over', () => {
  const [old, heir] = [engine(5), engine(5)];
  old.add(50);
  old.run(8);
  heir.add(50);
  heir.governor.restore(old.governor.save());
  heir.ours.forEach(({ session }, n) => session.restore(old.ours[n].session.save()));
  expect(old.governor.overload.slowedSessions).toBe(50);
  expect(heir.governor.overload).toEqual(old.governor.overload);
});

it.each([
  [true, 'up'],
  [false, 'down'],
])('gives packets a moment to arrive after a stall (they do: %s)', (arrives, state) => {
  const { ours, peers, add, run } = engine(5);
  add(1);
  run(5);
  const [{ clock, session }, [peer]] = [ours[0], peers];
  peer.muted = true;
  const deadline = peer.sent.at(-1)!.at + peer.latency + 150;
  clock.advance(deadline - 1 - clock.now());
  clock.resumedAt = clock.now();
  peer.muted = !arrives;
  clock.advance(49);
  expect(session.state).toBe('up');
  clock.resumedAt = clock.now();
  clock.advance(2);
  expect(session.state).toBe(state);
});
