import { describe, expect, it } from 'vitest';
import type { State } from '../../../../adapters/bfd/packet.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { Random } from '../../../support/random.js';
import { FAST, gapsOf, pair, Speaker, upPair } from '../simulation.js';

/** A lone session that a scripted peer has brought to a state. */
function sessionIn(state: State, parameters = {}) {
  const speaker = new Speaker(new FakeClock(), {
    ...FAST,
    ...parameters,
    adminDown: state === 'adminDown',
  });
  speaker.clock.advance(1);
  if (state === 'init') speaker.hear({ state: 'down' });
  if (state === 'up') {
    speaker.hear({ state: 'init' });
    speaker.hear({ state: 'up', final: true });
    speaker.hear({ state: 'up' });
  }
  return speaker;
}

/** The scripted peer stays Up for a while. Returns what the session sent. */
const keptUp = (speaker: Speaker, milliseconds: number, fields = {}) =>
  Array.from({ length: milliseconds / 50 }).flatMap(() => {
    speaker.hear({ state: 'up', ...fields });
    return speaker.during(50);
  });

function expectGaps(sent: readonly { at: number }[], least: number, most: number) {
  expect(sent.length).toBeGreaterThan(2);
  expect(Math.min(...gapsOf(sent))).toBeGreaterThanOrEqual(least);
  expect(Math.max(...gapsOf(sent))).toBeLessThanOrEqual(most);
}

describe('states (RFC 5880 6.2)', () => {
  it.each([
    ['down', { adminDown: 'down', down: 'init', init: 'up', up: 'down' }],
    ['init', { adminDown: 'down', down: 'init', init: 'up', up: 'up' }],
    ['up', { adminDown: 'down', down: 'down', init: 'up', up: 'up' }],
    [
      'adminDown',
      { adminDown: 'adminDown', down: 'adminDown', init: 'adminDown', up: 'adminDown' },
    ],
  ] as const)('from %s', (from, table) => {
    for (const [received, expected] of Object.entries(table)) {
      const speaker = sessionIn(from);
      speaker.hear({ state: received as State });
      expect([received, speaker.session.state]).toEqual([received, expected]);
    }
  });

  it('sends once a second at most until it is Up', () => {
    const sent = sessionIn('down').during(20_000);
    expectGaps(sent, 750, 1000);
    expect(sent[0]).toMatchObject({ state: 'down', yourDiscriminator: 0, desiredMinTx: 1e6 });
  });

  it("goes Down after the peer's multiplier times the slower interval, and forgets it", () => {
    const a = sessionIn('up');
    a.hear({ state: 'up', detectMult: 5, desiredMinTx: 70_000 });
    a.clock.advance(349.9);
    expect(a.session.state).toBe('up');
    expect(a.during(0.2).at(-1)).toMatchObject({
      state: 'down',
      diagnostic: 1,
      yourDiscriminator: 0,
    });
    expect(a.changes.at(-1)?.failed).toBe(true);
  });

  it('times out of Init too', () => {
    const a = sessionIn('init');
    a.clock.advance(150);
    expect(a.changes.at(-1)).toMatchObject({ state: 'down', failed: false });
  });

  it("takes a restarted peer's Down with discriminator zero while Up", () => {
    const a = sessionIn('up');
    a.hear({ state: 'down', myDiscriminator: 77, yourDiscriminator: 0 });
    expect(a.sent.at(-1)).toMatchObject({ state: 'down', diagnostic: 3, yourDiscriminator: 77 });
  });

  it('does not call AdminDown a failure at either end (RFC 5882 3.2), and comes back', () => {
    const { clock, a, b } = upPair();
    a.configure({ adminDown: true });
    clock.advance(10_000);
    expect(a.changes).toMatchObject([{ state: 'adminDown', failed: false }]);
    expect(b.changes).toMatchObject([{ state: 'down', failed: false }]);
    expect(b.session.variables).toMatchObject({ diagnostic: 3, remoteDiagnostic: 7 });
    a.configure({ adminDown: false });
    clock.advance(100);
    expect([a.session.state, b.session.state]).toEqual(['up', 'up']);
    expect(a.session.statistics.adminDowns).toBe(1);
  });

  it('is silent in the Passive role unless it knows the peer', () => {
    const { clock, a, b } = pair({ passive: true });
    b.muted = true;
    expect(a.during(5000)).toEqual([]);
    b.muted = false;
    clock.advance(5000);
    expect(a.session.state).toBe('up');
    b.muted = true;
    clock.advance(150);
    expect(a.during(5000)).toEqual([]);
  });
});

describe('transmission (6.8.7)', () => {
  it.each([
    [3, 50],
    [1, 45],
  ])('with multiplier %i is jittered from 37.5 to %i ms', (multiplier, most) => {
    const sent = upPair({ multiplier }).a.during(20_000);
    expectGaps(sent, 37.5, most);
    expect(new Set(gapsOf(sent)).size).toBeGreaterThan(1);
  });

  it('answers a Poll at once, and never with both bits', () => {
    const a = sessionIn('up');
    a.configure({ desiredMinTx: 60_000 });
    a.hear({ state: 'up', poll: true });
    expect(a.sent.at(-1)).toMatchObject({ final: true, poll: false, at: a.clock.now() });
  });

  it('stops while the peer requires an interval of zero', () => {
    expect(keptUp(sessionIn('up'), 1000, { requiredMinRx: 0 })).toEqual([]);
  });

  it('speeds up at once when the peer allows it', () => {
    const a = sessionIn('up');
    keptUp(a, 500, { requiredMinRx: 5e6 });
    a.hear({ state: 'up' });
    expect(a.during(0)).toHaveLength(1);
  });
});

describe('changes of timers (6.8.3)', () => {
  it('slows down when the Poll ends: not before, and not never', () => {
    const a = sessionIn('up');
    a.configure({ desiredMinTx: 400_000 });
    const polls = keptUp(a, 2000);
    expectGaps(polls, 37.5, 50);
    expect(polls.every(({ poll, desiredMinTx }) => poll && desiredMinTx === 400_000)).toBe(true);
    a.hear({ state: 'up', final: true });
    const after = keptUp(a, 3000);
    expectGaps([polls.at(-1)!, ...after], 300, 400);
    expect(after.some(({ poll }) => poll)).toBe(false);
  });

  it('keeps the longer detection time until the Poll ends', () => {
    const a = sessionIn('up', { requiredMinRx: 500_000 });
    a.configure({ requiredMinRx: 50_000 });
    keptUp(a, 100);
    expect(a.session.variables.detectionTime).toBe(1_500_000);
    a.hear({ state: 'up', final: true });
    expect(a.session.variables.detectionTime).toBe(150_000);
  });

  it('does not take a late Final as the answer to a second change', () => {
    const a = sessionIn('up');
    a.configure({ desiredMinTx: 60_000 });
    keptUp(a, 100);
    a.configure({ desiredMinTx: 900_000 });
    a.hear({ state: 'up', final: true });
    a.during(60);
    a.hear({ state: 'up', final: true });
    expect(a.session.variables.txInterval).toBe(60_000);
    expect(keptUp(a, 100).at(-1)).toMatchObject({ poll: true, desiredMinTx: 900_000 });
  });

  it.each([1, 2, 3, 4, 5])('never flaps, whatever changes at either end (seed %i)', (seed) => {
    const random = new Random(seed);
    const { clock, a, b } = upPair();
    const interval = () => random.pick([10_000, 50_000, 300_000, 2e6]);
    for (let round = 0; round < 400; round++) {
      random
        .pick([a, b])
        .configure(
          random.pick([
            { desiredMinTx: interval() },
            { requiredMinRx: interval() },
            { multiplier: random.pick([1, 2, 3, 50]) },
            { demand: random.pick([undefined, { pollInterval: 1e6 }]) },
            { desiredMinEchoTx: random.pick([0, interval()]) },
            { requiredMinEchoRx: random.pick([0, interval()]) },
          ]),
        );
      clock.advance(random.pick([0, 1, 30, 700]));
    }
    a.configure({ ...FAST, demand: undefined, desiredMinEchoTx: 0 });
    b.configure({ ...FAST, demand: undefined, desiredMinEchoTx: 0 });
    clock.advance(200_000);
    expect([...a.changes, ...b.changes]).toEqual([]);
    expect(a.session.variables).toMatchObject({ txInterval: 50_000, detectionTime: 150_000 });
  });
});

describe('Demand mode (6.6)', () => {
  const never = { demand: { pollInterval: 0 } };

  it('is asked for with a Poll, and only when both are Up', () => {
    const { a } = upPair(never);
    expect(a.sent.find(({ demand }) => demand)).toMatchObject({ state: 'up', poll: true });
  });

  it('silences the peer and stays Up, until it is switched off', () => {
    const { a, b } = upPair(never);
    expect(b.during(60_000)).toEqual([]);
    a.configure({ demand: undefined });
    a.clock.advance(100);
    expectGaps(b.during(1000), 37.5, 50);
    expect([...a.changes, ...b.changes]).toEqual([]);
  });

  it('polls for any change while the peer is in it', () => {
    const { b } = upPair(never);
    b.configure({ multiplier: 7 });
    expect(b.during(1000)).toMatchObject([{ poll: true, detectMult: 7 }]);
  });

  it('goes Down when a Poll is unanswered for its own multiplier times its interval', () => {
    const demand = { pollInterval: 10e6 };
    const { a, b } = upPair({ demand, multiplier: 4 }, never);
    expect(a.during(30_000)).toHaveLength(3);
    b.muted = true;
    const [firstPoll] = a.during(10_000);
    expect(a.changes[0]).toEqual({ state: 'down', failed: true, at: firstPoll.at + 200 });
  });
});

describe('the Echo function (6.8.5, 6.8.9)', () => {
  const echoing = () => upPair({ desiredMinEchoTx: 10_000 }, { requiredMinEchoRx: 20_000 });

  it("keeps to the peer's rate, and asks for few control packets", () => {
    const { a, b } = echoing();
    expectGaps(
      a.echoesAt.map((at) => ({ at })),
      15,
      20,
    );
    expectGaps(b.during(10_000), 750, 1000);
  });

  it('takes the session Down with its own diagnostic, and then stops', () => {
    const { clock, a, b } = echoing();
    [a.echoesReturn, b.muted] = [false, true];
    clock.advance(62);
    expect(a.session.variables).toMatchObject({ state: 'down', diagnostic: 2 });
    a.echoesAt.length = 0;
    clock.advance(1000);
    expect(a.echoesAt).toEqual([]);
  });

  it('ceases when the peer no longer allows it', () => {
    const { clock, a, b } = echoing();
    b.configure({ requiredMinEchoRx: 0 });
    clock.advance(2000);
    expect(a.session.variables).toMatchObject({ echoInterval: undefined, detectionTime: 150_000 });
    expect(a.changes).toEqual([]);
  });
});
