import { createHash, createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { NO_AUTHENTICATION } from '../../../../adapters/bfd/authentication/authentication.js';
import { keyOf } from '../../../../adapters/bfd/authentication/key-chains.js';
import { KeyAuthentication } from '../../../../adapters/bfd/authentication/keyed.js';
import { ControlPacket } from '../../../../adapters/bfd/packet.js';
import type { Key } from '../../../../adapters/bfd/spec.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { decoded, FAST, key, pair, Speaker } from '../simulation.js';

const using = (keys: Key[], meticulous = true, clock = new FakeClock()) =>
  new KeyAuthentication(clock, { keys, meticulous });
const packet = () => Object.assign(new ControlPacket(), { detectMult: 3, myDiscriminator: 1 });
const sealed = (by: KeyAuthentication) => Buffer.from(by.seal(packet())!);
const accepts = (by: KeyAuthentication, bytes: Buffer) =>
  by.accepts(decoded(bytes), Buffer.from(bytes));

/** RFC 5880 4.4 and 6.7.4, with none of the product's code. */
function sha1Packet(type: number, sequence: number, digest = createHash('sha1')) {
  const bytes = Buffer.alloc(52);
  bytes.write('2044033400000001', 'hex');
  bytes.set([type, 28, 7, 0], 24);
  bytes.writeUInt32BE(sequence, 28);
  bytes.write('secret', 32);
  bytes.set(digest.update(bytes).digest(), 32);
  return bytes;
}

it('writes keyed SHA1 as a plain hash, and refuses an HMAC', () => {
  const bytes = sealed(using([key('sha1')]));
  expect(bytes).toEqual(sha1Packet(5, bytes.readUInt32BE(28)));
  expect(accepts(using([key('sha1')]), sha1Packet(5, 1, createHmac('sha1', 'secret')))).toBe(false);
});

describe.each([
  ['cleartext', false, 1, 9],
  ['md5', false, 2, 24],
  ['md5', true, 3, 24],
  ['sha1', false, 4, 28],
  ['sha1', true, 5, 28],
] as const)('%s, meticulous %s', (algorithm, meticulous, type, length) => {
  const fresh = (more = {}) => using([key(algorithm, more)], meticulous);

  it(`is type ${type}, and is accepted with padding after it`, () => {
    const bytes = sealed(fresh());
    expect([...bytes.subarray(24, 27), bytes.length]).toEqual([type, length, 7, 24 + length]);
    expect(accepts(fresh(), Buffer.concat([bytes, Buffer.alloc(5)]))).toBe(true);
  });

  it('refuses another secret or ID, no authentication, and any changed octet', () => {
    const bytes = sealed(fresh());
    expect(accepts(fresh({ secret: Buffer.from('secreT') }), bytes)).toBe(false);
    expect(accepts(fresh({ id: 8 }), bytes)).toBe(false);
    expect(accepts(fresh(), NO_AUTHENTICATION.seal(packet())!)).toBe(false);
    expect(NO_AUTHENTICATION.accepts(decoded(bytes), bytes)).toBe(false);
    for (let at = algorithm === 'cleartext' ? 24 : 8; at < bytes.length; at++) {
      const changed = Buffer.from(bytes);
      changed[at] ^= 1;
      expect(accepts(fresh(), changed), `octet ${at}`).toBe(false);
    }
  });
});

describe('sequence numbers', () => {
  it.each([
    [4, { '-1': false, 0: true, 1: true, 9: true, 10: false }],
    [5, { '-1': false, 0: false, 1: true, 9: true, 10: false }],
  ])('of type %i have a window of three times the multiplier, which wraps', (type, verdicts) => {
    for (const [step, verdict] of Object.entries(verdicts)) {
      const receiver = using([key('sha1')], type === 5);
      accepts(receiver, sha1Packet(type, 0xffff_fffc));
      expect(accepts(receiver, sha1Packet(type, (0xffff_fffc + +step) >>> 0)), step).toBe(verdict);
    }
  });

  it('are not learned from a packet with a wrong digest', () => {
    const receiver = using([key('sha1')]);
    accepts(receiver, sha1Packet(5, 5000).fill(0, 32));
    expect(accepts(receiver, sha1Packet(5, 1))).toBe(true);
  });

  it('of a restarted peer are taken after twice the detection time', () => {
    const { clock, a, b } = pair();
    for (const { session } of [a, b]) session.authentication = using([key('sha1')], true, clock);
    clock.advance(5000);
    b.session.close();
    const again = new Speaker(clock, FAST, 3);
    again.session.authentication = using([key('sha1')], true, clock);
    [a.peer, again.peer] = [again, a];
    clock.advance(100);
    expect(a.session.variables.remoteDiscriminator).toBe(2);
    clock.advance(2000);
    expect(a.session.variables).toMatchObject({ state: 'up', remoteDiscriminator: 3 });
  });
});

describe('lifetimes', () => {
  it('roll over without a flap, and never end in packets without authentication', () => {
    const { clock, a, b } = pair();
    const at = (seconds: number) => clock.date() + 1000 * seconds;
    const keys = (switchAt: number) => [
      key('md5', {
        id: 9,
        accept: { start: -Infinity, end: at(30) },
        send: { start: -Infinity, end: at(30) },
      }),
      key('sha1', { id: 1, send: { start: at(switchAt), end: at(60) } }),
    ];
    a.session.authentication = using(keys(10), true, clock);
    b.session.authentication = using(keys(20), true, clock);
    const heard = () => [b, a].map(({ session }) => session.variables.remoteAuthType);
    clock.advance(15_000);
    expect(heard()).toEqual([5, 3]);
    clock.advance(44_000);
    expect(heard()).toEqual([5, 5]);
    expect(a.session.statistics.downs + b.session.statistics.downs).toBe(0);
    clock.advance(1000);
    expect(a.during(10_000)).toEqual([]);
    expect(a.session.state).toBe('down');
    expect(a.session.statistics.sendFailures).toBeGreaterThan(0);
  });

  it('refuse a key that is no longer accepted', () => {
    const expired = key('sha1', { accept: { start: 0, end: 1 } });
    expect(accepts(using([expired]), sha1Packet(5, 1))).toBe(false);
  });

  it('come from RFC 8177, with the tolerance on acceptance only', () => {
    const lifetime = { 'start-date-time': '1970-01-01T01:01:00+01:00', duration: 30 };
    const config = {
      'key-id': '3',
      'crypto-algorithm': 'ietf-key-chain:md5',
      'key-string': { 'hexadecimal-string': '00:ff' },
      lifetime: { 'send-accept-lifetime': lifetime },
    } as const;
    expect(keyOf(config, { name: 'c', 'accept-tolerance': { duration: 5 } })).toEqual({
      ...{ id: 3, algorithm: 'md5', secret: Uint8Array.of(0, 255) },
      send: { start: 60_000, end: 90_000 },
      accept: { start: 55_000, end: 95_000 },
    });
  });
});
