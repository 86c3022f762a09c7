import fc from 'fast-check';
import { expect, it } from 'vitest';
import { NO_AUTHENTICATION } from '../../../adapters/bfd/authentication/authentication.js';
import { KeyAuthentication } from '../../../adapters/bfd/authentication/keyed.js';
import { ControlPacket, decodeControl } from '../../../adapters/bfd/packet.js';
import { covers, encodeBitmap } from '../../../adapters/redundancy/bitmap.js';
import { OutLived } from '../../../adapters/redundancy/out-lived.js';
import { FakeClock } from '../../support/fake-clock.js';
import { decoded, key } from '../bfd/simulation.js';

const IDS = Array.from({ length: 1024 }, (_, id) => id);
const upPacket = () =>
  Object.assign(new ControlPacket(), { state: 'up', detectMult: 3, myDiscriminator: 1 });

function end(plain = NO_AUTHENTICATION, diagnostic = 30) {
  const signal = new OutLived(diagnostic, () => {});
  const wrapped = signal.extension(plain);
  const send = () => Buffer.from(wrapped.seal(upPacket())!);
  return { signal, wrapped, send, hear: (bytes: Buffer) => wrapped.accepts(decoded(bytes), bytes) };
}

function keyed(secret: string) {
  const keys = [key('sha1', { secret: Buffer.from(secret) })];
  return new KeyAuthentication(new FakeClock(), { meticulous: true, keys });
}

it('carries any set of services', () => {
  const sets = fc.uniqueArray(fc.nat(1023), { minLength: 1 });
  fc.assert(
    fc.property(sets, (ids) => {
      const [a, b] = [end(), end()];
      a.signal.ours = encodeBitmap(ids);
      const bytes = a.send();
      b.hear(bytes);
      bytes.fill(0xff);
      expect(IDS.filter((id) => covers(b.signal.theirs!, id))).toEqual(ids.sort((x, y) => x - y));
    }),
    { seed: 1 },
  );
});

it('goes with authentication, and takes no claim from a packet that fails it', () => {
  const [a, b, other] = [end(keyed('ours')), end(keyed('ours')), end(keyed('theirs'))];
  a.signal.ours = encodeBitmap([1, 1023]);
  expect([b.hear(a.send()), other.hear(a.send())]).toEqual([true, false]);
  expect([b.signal.theirs, other.signal.theirs]).toEqual([a.signal.ours, undefined]);
});

it('uses the configured code, and no other', () => {
  const [a, b, other] = [end(undefined, 17), end(undefined, 17), end()];
  a.signal.ours = 'all';
  expect(a.send()[0]).toBe(0x20 + 17);
  for (const each of [b, other]) each.hear(a.send());
  expect([b.signal.theirs, other.signal.theirs]).toEqual(['all', 'none']);
});

it('counts a bitmap that is too long, and keeps the last claim', () => {
  const [a, b] = [end(), end()];
  a.signal.ours = 'all';
  b.hear(a.send());
  expect(b.hear(Buffer.concat([a.send(), Buffer.alloc(129)]))).toBe(true);
  expect(b.signal).toMatchObject({ theirs: 'all', counters: { badBitmaps: 1 } });
});

it('reads from fuzzed datagrams only what their bits say', () => {
  const header = fc.tuple(
    fc.constantFrom(0x20, 0x3e, 0x3e, 0x3f),
    fc.oneof(fc.constant(0xc0), fc.nat(255)),
    fc.nat(255),
    fc.oneof(fc.constant(24), fc.nat(255)),
  );
  let claims = 0;
  fc.assert(
    fc.property(header, fc.uint8Array({ maxLength: 251, size: 'max' }), (first, rest) => {
      const [bytes, packet] = [Buffer.from([...first, ...rest]), new ControlPacket()];
      const { signal, wrapped } = end();
      if (decodeControl(bytes, packet) || !wrapped.accepts(packet, bytes)) return;
      const payload = [...bytes.subarray(first[3])];
      const bits = payload.map((octet) => octet.toString(2).padStart(8, '0')).join('');
      const [isUp, isOutLived] = [first[1] >= 0xc0, first[0] === 0x3e];
      if (isUp && isOutLived && bits.length <= 1024) {
        claims++;
        const read = IDS.map((id) => Number(covers(signal.theirs!, id))).join('');
        expect(read).toBe(bits.padEnd(1024, bits ? '0' : '1'));
      } else {
        expect(signal.theirs).toBe(isUp && !isOutLived ? 'none' : undefined);
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
  expect(claims).toBeGreaterThan(50);
});
