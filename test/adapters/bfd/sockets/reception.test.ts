import { describe, expect, it } from 'vitest';
import { KeyAuthentication } from '../../../../adapters/bfd/authentication/keyed.js';
import { encodeControl } from '../../../../adapters/bfd/packet.js';
import { Demultiplexer, selectors } from '../../../../adapters/bfd/sockets/demultiplexer.js';
import { hex } from '../../../support/bytes.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { Random } from '../../../support/random.js';
import { decoded, FAST, key, Speaker } from '../simulation.js';

const TIMERS = '000f4240 0000c350 00000000';
const DOWN = `20400318 00000009 00000000 ${TIMERS}`;
const FROM = {
  family: 'ipv4',
  source: '192.0.2.2',
  destination: '192.0.2.1',
  link: 4,
  ttl: 255,
} as const;

it('reads and writes the layout of RFC 5880 4.1', () => {
  const bytes = hex(`27 aa 05 18 fffffffe 00000002 00000003 00000004 00000005`);
  const packet = decoded(bytes);
  expect({ ...packet }).toEqual({
    ...{ diagnostic: 7, state: 'init', detectMult: 5, length: 24 },
    ...{ poll: true, final: false, controlPlaneIndependent: true },
    ...{ authenticated: false, demand: true, multipoint: false },
    ...{ myDiscriminator: 0xffff_fffe, yourDiscriminator: 2 },
    ...{ desiredMinTx: 3, requiredMinRx: 4, requiredMinEchoRx: 5 },
  });
  const written = Buffer.alloc(24);
  encodeControl(packet, written);
  expect(written).toEqual(bytes);
});

describe('the checks of RFC 5880 6.8.6', () => {
  it.each([
    ['bad-version', `00400318 00000009 00000000 ${TIMERS}`],
    ['bad-length', ''],
    ['bad-length', `20400317 00000009 00000000 ${TIMERS}`],
    ['bad-length', `20400319 00000009 00000000 ${TIMERS}`],
    ['bad-length', `20440319 00000009 00000000 ${TIMERS} 01`],
    ['zero-multiplier', `20400018 00000009 00000000 ${TIMERS}`],
    ['multipoint', `20410318 00000009 00000000 ${TIMERS}`],
    ['zero-discriminator', `20400318 00000000 00000000 ${TIMERS}`],
    ['unknown-session', `20400318 00000009 00000005 ${TIMERS}`],
    ['bad-state', `20800318 00000009 00000000 ${TIMERS}`],
    ['bad-state', `20c00318 00000009 00000000 ${TIMERS}`],
  ])('count %s for %s', (reason, text) => {
    const demultiplexer = new Demultiplexer();
    demultiplexer.bySelector.set(selectors.neighbour(4, FROM.source), () => expect.unreachable());
    demultiplexer.deliver({ ...FROM, payload: hex(text) }, 3784);
    expect([...demultiplexer.dropped]).toEqual([[reason, 1]]);
  });
});

it('gives no session its own packets, though a peer may have the same discriminator', () => {
  const demultiplexer = new Demultiplexer();
  const got: string[] = [];
  const receiver = (_: unknown, { source }: { source: string }) => void got.push(source);
  demultiplexer.claimDiscriminator(receiver, 9);
  for (const source of [FROM.destination, FROM.source]) {
    demultiplexer.bySelector.set(selectors.neighbour(4, source), receiver);
    demultiplexer.deliver({ ...FROM, source, payload: hex(DOWN) }, 3784);
  }
  expect([got, [...demultiplexer.dropped]]).toEqual([[FROM.source], [['wrong-path', 1]]]);
});

it('selects by link and source, by link alone if point-to-point, and by both addresses if multihop', () => {
  const demultiplexer = new Demultiplexer();
  const got: string[] = [];
  const add = (name: string, selector: string) =>
    demultiplexer.bySelector.set(selector, () => void got.push(name));
  add('link 4', selectors.neighbour(4, FROM.source));
  add('link 5', selectors.neighbour(5, FROM.source));
  add('tunnel', selectors.pointToPoint(6, 'ipv4'));
  add('multihop', selectors.addressPair(FROM.destination, FROM.source));
  for (const link of [4, 5, 6, 7])
    demultiplexer.deliver({ ...FROM, link, payload: hex(DOWN) }, 3784);
  demultiplexer.deliver({ ...FROM, payload: hex(DOWN) }, 4784);
  expect(got).toEqual(['link 4', 'link 5', 'tunnel', 'multihop']);
  expect([...demultiplexer.dropped]).toEqual([['unknown-session', 1]]);
});

it.each([false, true])(
  'takes or counts every mangled packet (authenticated: %s)',
  (authenticated) => {
    const random = new Random(5880);
    const speaker = new Speaker(new FakeClock(), { ...FAST, desiredMinEchoTx: 50_000 });
    const { session, clock } = speaker;
    const keys = (['cleartext', 'md5', 'sha1'] as const).map((type, id) => key(type, { id }));
    if (authenticated)
      session.authentication = new KeyAuthentication(clock, { keys, meticulous: true });
    const demultiplexer = new Demultiplexer();
    const discriminator = demultiplexer.claimDiscriminator((packet, { payload }) =>
      session.receive(packet, payload) ? undefined : 'authentication-failed',
    );
    const seeds = [
      `20400318 00000009 00000000 ${TIMERS}`,
      `20800318 00000009 00000000 ${TIMERS}`,
      `20440321 00000009 00000000 ${TIMERS} 010900 ${'00'.repeat(6)}`,
      `20440330 00000009 00000000 ${TIMERS} 03180100 ${'00'.repeat(20)}`,
      `20440334 00000009 00000000 ${TIMERS} 051c0200 ${'00'.repeat(24)}`,
    ];
    const ROUNDS = 20_000;
    for (let round = 0; round < ROUNDS; round++) {
      const bytes = hex(random.pick(seeds));
      bytes.writeUInt32BE(discriminator, 8);
      for (let left = random.below(4); left > 0; left--) {
        bytes[random.below(bytes.length)] = random.pick([0, 255, random.below(256)]);
      }
      const payload = random.chance(0.2) ? bytes.subarray(0, random.below(bytes.length)) : bytes;
      demultiplexer.deliver({ ...FROM, payload }, 3784);
      clock.advance(random.below(20));
    }
    const dropped = [...demultiplexer.dropped.values()].reduce((a, b) => a + b);
    expect(dropped + session.statistics.received).toBe(ROUNDS);
    expect(session.statistics.received > 0).toBe(!authenticated);
    expect(demultiplexer.dropped.size).toBeGreaterThanOrEqual(7);
  },
);
