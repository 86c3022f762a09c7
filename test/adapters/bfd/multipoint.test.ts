import { describe, expect, it } from 'vitest';
import { Head } from '../../../adapters/bfd/multipoint/head.js';
import { Tail } from '../../../adapters/bfd/multipoint/tail.js';
import { ControlPacket } from '../../../adapters/bfd/packet.js';
import { FakeClock } from '../../support/fake-clock.js';

describe('a multipoint head', () => {
  function start() {
    const clock = new FakeClock();
    const sent: { at: number; hex: string }[] = [];
    const events: string[] = [];
    const send = (bytes: Buffer) => sent.push({ at: clock.now(), hex: bytes.toString('hex') });
    const onClosed = () => events.push(`closed at ${clock.now()}`);
    const head = new Head(
      { clock, random: () => 0.999, discriminator: 7, send, onClosed },
      { multiplier: 3, desiredMinTx: 16_000 },
    );
    const flags = () => sent.splice(0).map(({ at, hex }) => `${at} ${hex.slice(0, 4)}`);
    return { clock, sent, events, head, flags };
  }

  it('sends M and D, asks for nothing back, and is Down for one Detection Time first', () => {
    const { clock, sent, flags } = start();
    expect(sent[0]?.hex).toBe('20430318' + '00000007' + '00000000' + '00003e80' + '0'.repeat(16));
    clock.advance(70);
    expect(flags().filter((each) => !each.startsWith('48 2043'))).toEqual([
      ...['0 2043', '16 2043', '32 2043', '48 20c3', '64 20c3'],
    ]);
  });

  it('announces a longer interval, with P, before it uses it', () => {
    const { clock, head, flags } = start();
    clock.advance(104);
    flags();
    head.configure({ multiplier: 3, desiredMinTx: 64_000 });
    clock.advance(100);
    expect(flags()).toEqual(['104 20e3', '120 20e3', '136 20e3', '200 20c3']);
  });

  it('says AdminDown for one Detection Time when it retires', () => {
    const { clock, head, events, flags } = start();
    clock.advance(100);
    flags();
    head.retire();
    clock.advance(1000);
    expect(flags().slice(0, 3)).toEqual(['100 2703', '116 2703', '132 2703']);
    expect(events).toEqual(['closed at 148']);
  });
});

describe('a multipoint tail', () => {
  function start() {
    const clock = new FakeClock();
    const changes: string[] = [];
    const tail: Tail = new Tail(clock, (failed) => changes.push(failed ? 'failed' : tail.state));
    const usual = { multipoint: true, state: 'up', detectMult: 4, desiredMinTx: 10_000 };
    const hear = (fields = {}) => tail.receive(Object.assign(new ControlPacket(), usual, fields));
    return { clock, changes, hear };
  }

  it("comes up with no handshake, and fails after the head's multiplier times its interval", () => {
    const { clock, changes, hear } = start();
    hear({ state: 'down' });
    clock.advance(1000);
    hear();
    clock.advance(39.9);
    expect(changes).toEqual(['up']);
    clock.advance(0.1);
    expect(changes).toEqual(['up', 'failed']);
  });

  it.each([
    ['down', 'failed'],
    ['adminDown', 'down'],
  ])('takes %s for "%s"', (state, outcome) => {
    const { clock, changes, hear } = start();
    hear();
    hear({ state });
    clock.advance(1000);
    expect(changes).toEqual(['up', outcome]);
  });

  it.each([
    { yourDiscriminator: 1 },
    { state: 'init' },
    { authenticated: true },
    { desiredMinTx: 0 },
  ])('discards %j', (fields) => {
    const { changes, hear } = start();
    expect(hear(fields)).toBeDefined();
    expect(changes).toEqual([]);
  });
});
