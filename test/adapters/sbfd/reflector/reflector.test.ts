import fc from 'fast-check';
import { expect, it } from 'vitest';
import { udpPacket } from '../../../../adapters/system/linux/udp-packet.js';
import { decodeProbe } from '../../../../adapters/sbfd/reflector/expired-probes.js';
import { damaged, hex, noise } from '../../../support/bytes.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { ENTITY, reflectorWith, replyOf } from '../simulation.js';

/** Down with the D bit, × 5, from 7, at 50 ms. */
const probe = (flags = '42', to = 'c0000202') =>
  hex(`20${flags}0518 00000007 ${to} 0000c350 00000000 00000000`);

it('answers with the fields of RFC 7880 7.2.2', () => {
  const reply = replyOf(reflectorWith(), probe());
  expect(reply).toEqual(hex('20c00518 c0000202 00000007 0000c350 00002710 00000000'));
});

it('answers a Poll with a Final, and for an entity out of service with AdminDown', () => {
  expect(replyOf(reflectorWith(), probe('62'))?.toString('hex', 0, 2)).toBe('20d0');
  const resting = reflectorWith({ entities: [{ discriminator: ENTITY, adminDown: true }] });
  expect(replyOf(resting, probe())?.toString('hex', 0, 2)).toBe('2700');
});

it.each([
  ['bad-source-port', probe(), { sourcePort: 7784 }],
  ['demand-clear', probe('40'), {}],
  ['malformed', probe('43'), {}],
  ['malformed', probe().subarray(0, 23), {}],
  ['unknown-discriminator', probe('42', '00000000'), {}],
  ['source-filtered', probe(), { source: '192.0.2.128' }],
  ['source-filtered', probe(), { source: 'c000:200::1' }],
  ['authentication-failed', hex(`2046051c ${probe().toString('hex', 4)} 01040161`), {}],
])('drops a probe as %s', (reason, bytes, more) => {
  const reflector = reflectorWith({ allowedSources: ['192.0.2.0/25', '2001:db8::/32'] });
  expect(replyOf(reflector, bytes, more)).toBeUndefined();
  expect([...reflector.counters.dropped]).toEqual([[reason, 1]]);
  expect(replyOf(reflector, probe(), { source: '192.0.2.127' })).toBeDefined();
  expect(replyOf(reflector, probe(), { source: '2001:db8::1' })).toBeDefined();
});

it('bounds its replies, and spends none of them on what it refuses', () => {
  const clock = new FakeClock();
  const reflector = reflectorWith({ maxReplyRate: 1000 }, clock);
  for (let step = 0; step <= 1000; step++, clock.advance(1)) {
    for (let count = 0; count < 10; count++) replyOf(reflector, probe('42', '00000001'));
    for (let count = 0; count < 10; count++) replyOf(reflector, probe());
  }
  expect(reflector.counters.sent).toBe(100 + 1000);
  expect(reflector.counters.dropped.get('rate-limited')).toBe(10_010 - 1100);
});

it('never answers with more than it was sent, nor with what it would answer', () => {
  const reflector = reflectorWith({ maxReplyRate: 1e9 });
  fc.assert(
    fc.property(fc.oneof(noise, damaged(probe())), (bytes) => {
      const reply = replyOf(reflector, bytes);
      return !reply || (reply.length <= bytes.length && !replyOf(reflector, reply));
    }),
    { seed: 7880, numRuns: 3000 },
  );
  expect(reflector.counters.sent).toBeGreaterThan(0);
});

it.each([
  ['ipv4', '192.0.2.1', '127.0.0.1'],
  ['ipv6', '2001:db8::1', '2001:db8::2'],
] as const)('takes a probe out of an %s packet, and survives any bytes', (family, ...ends) => {
  const headers = { source: ends[0], destination: ends[1], sourcePort: 9 };
  const packet = udpPacket({ ...headers, destinationPort: 7784, ttl: 1 }, probe());
  const padded = Buffer.concat([packet, Buffer.alloc(8)]);
  expect(decodeProbe(family, padded, 2)).toEqual({ ...headers, family, link: 2, payload: probe() });
  fc.assert(
    fc.property(
      fc.oneof(noise, damaged(packet)),
      (bytes) =>
        (decodeProbe(family, bytes, 2)?.payload.length ?? 0) <= Math.max(0, bytes.length - 28),
    ),
    { seed: 7880, numRuns: 3000 },
  );
});
