import { afterEach, expect, it, vi } from 'vitest';
import { Cohort } from '../../../../adapters/bfd/load/cohort.js';
import { Repeater } from '../../../../adapters/bfd/load/repeater.js';
import { Session } from '../../../../adapters/bfd/session/session.js';
import { createServices } from '../../../../adapters/runtime/engine/engine.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { Random } from '../../../support/random.js';
import { recordingLog } from '../../../support/recording-log.js';
import { decoded, FAST, gapsOf, Speaker } from '../simulation.js';

afterEach(() => void vi.restoreAllMocks());

/** Sessions that use a repeater, each with a peer that does not. */
function repeating(count: number, parameters = FAST) {
  const [clock, source] = [new FakeClock(), new Random(5880)];
  const random = () => source.below(1e6) / 1e6;
  const repeater = new Repeater(createServices({ clock, random, log: recordingLog() }));
  const bursts: number[] = [];
  // The kernel is played by the sessions' own wires.
  const send = Cohort.prototype.send;
  vi.spyOn(Cohort.prototype, 'send').mockImplementation(function (this: Cohort<never>, now) {
    const members = this.members.splice(0) as { message: { payload: Buffer } }[];
    send.call(this, now);
    this.members.push(...(members as never[]));
    bursts.push(members.length);
    for (const { message } of members)
      ends[decoded(message.payload).myDiscriminator - 1].send(message.payload);
  });

  const ends = Array.from({ length: count }, (_, n) => {
    const peer = new Speaker(clock, FAST, count + n + 1);
    const sent: Speaker['sent'] = [];
    const send = (view: Buffer) => {
      const bytes = Buffer.from(view);
      sent.push({ ...decoded(bytes), at: clock.now() });
      clock.timer(() => peer.session.receive(decoded(bytes), bytes)).setAfter(1);
      return true;
    };
    const envelope = {};
    const repetition = repeater.open(() => ({ fd: -1, isShared: true, envelope }));
    const options = { clock, random, discriminator: n + 1, onStateChange: () => undefined };
    const session = new Session({ ...options, transport: { send, repetition } }, parameters);
    peer.peer = { session } as Speaker;
    return { session, peer, sent, send };
  });
  return { clock, ends, bursts };
}

it.each([
  [3, 50],
  [1, 45],
])(
  'keeps to the jitter of RFC 5880 6.8.7 as cohorts form (multiplier %i)',
  (multiplier, longest) => {
    const { clock, ends, bursts } = repeating(150, { ...FAST, multiplier });
    clock.advance(5000);
    for (const { session, sent, peer } of ends) {
      const periodic = sent.filter(({ state, final }) => state === 'up' && !final).slice(1);
      const gaps = gapsOf(periodic);
      expect(Math.min(...gaps)).toBeGreaterThanOrEqual(37.5);
      expect(Math.max(...gaps)).toBeLessThanOrEqual(longest);
      expect(new Set(gaps.slice(-50)).size).toBeGreaterThan(1);
      expect(session.statistics.sent).toBe(sent.length);
      expect(peer.session.statistics.downs).toBe(0);
    }
    expect(new Set(bursts.slice(-20))).toEqual(new Set([128, 22]));
  },
);

it('ends a Poll that it has sent, and falls silent with its session', () => {
  const { clock, ends } = repeating(3);
  clock.advance(3000);
  const [{ session, sent, peer }, other] = ends;
  sent.length = 0;
  session.configure({ ...FAST, desiredMinTx: 200_000 });
  clock.advance(2000);
  expect(sent.map(({ poll }) => poll).slice(0, 3)).toEqual([true, false, false]);
  expect(Math.min(...gapsOf(sent))).toBeGreaterThanOrEqual(150);
  expect(peer.session.statistics.downs).toBe(0);

  other.peer.muted = true;
  clock.advance(2);
  other.session.close();
  other.sent.length = 0;
  clock.advance(1000);
  expect(other.sent).toEqual([]);
  expect(ends[2].peer.session.state).toBe('up');
});
