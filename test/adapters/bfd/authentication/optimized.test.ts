import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chooseAuthentication } from '../../../../adapters/bfd/authentication/choose.js';
import { KeyAuthentication } from '../../../../adapters/bfd/authentication/keyed.js';
import { OptimizedAuthentication } from '../../../../adapters/bfd/authentication/optimized.js';
import { ControlPacket, decodeControl, type State } from '../../../../adapters/bfd/packet.js';
import type { AuthenticationSpec } from '../../../../adapters/bfd/spec.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { decoded, key, pair, type Speaker } from '../simulation.js';

const METICULOUS = { meticulous: true, keys: [key('sha1')] };
const every = (seconds: number) => ({ ...METICULOUS, optimized: { interval: seconds * 1e6 } });
const [NULL, HASHED] = [32, 52];

/** The same packet with the section of the draft's section 3, and a later sequence number. */
function asNull(packet: Buffer, ahead: number): Buffer {
  const bytes = Buffer.concat([packet.subarray(0, 24), Buffer.from('0608000000000000', 'hex')]);
  bytes[3] = NULL;
  bytes.writeUInt32BE((packet.readUInt32BE(28) + ahead) >>> 0, 28);
  return bytes;
}

/** A receiver, and a peer that has authenticated one packet to it. */
function receiverIn(state: State, fields: Partial<ControlPacket>) {
  const clock = new FakeClock();
  const receiver = new OptimizedAuthentication(clock, every(10), { state });
  const peer = new KeyAuthentication(clock, METICULOUS);
  const packet = Object.assign(new ControlPacket(), { detectMult: 3, myDiscriminator: 1 });
  const hashed = (more = {}) => Buffer.from(peer.seal(Object.assign(packet, fields, more))!);
  const takes = (bytes: Buffer) => receiver.accepts(decoded(bytes), Buffer.from(bytes));
  const first = hashed();
  expect(takes(first)).toBe(true);
  return { receiver, first, hashed, takes };
}

describe('the Optimized Authentication Map of section 2', () => {
  // From Up to Init is n/a. The third column is the peer's state that leads from one to the other.
  it.each([
    ['down', 'down', 'adminDown', 'NULL'],
    ['down', 'down', 'up', 'NULL'],
    ['down', 'init', 'down', 'Auth'],
    ['down', 'up', 'init', 'Auth'],
    ['init', 'down', 'adminDown', 'Auth'],
    ['init', 'init', 'down', 'NULL'],
    ['init', 'up', 'init', 'Auth'],
    ['init', 'up', 'up', 'Auth'],
    ['up', 'down', 'down', 'Auth'],
    ['up', 'down', 'adminDown', 'Auth'],
    ['up', 'up', 'up', 'Select'],
  ] as const)('from %s to %s, on hearing %s: %s', (from, _, heard, cell) => {
    const { first, hashed, takes } = receiverIn(from, { state: heard });
    expect(takes(asNull(first, 1))).toBe(cell !== 'Auth');
    expect(takes(hashed())).toBe(true);
  });

  it.each([
    { poll: true },
    { final: true },
    { demand: true },
    { desiredMinTx: 1e9 },
    { requiredMinRx: 1e9 },
    { myDiscriminator: 2 },
  ])('needs a hash for %j', (change) => {
    const { hashed, takes } = receiverIn('up', { state: 'up' });
    const changed = hashed(change);
    expect([asNull(changed, 0), changed, asNull(changed, 1)].map(takes)).toEqual([
      false,
      true,
      true,
    ]);
  });

  it.each([
    ['up', { detectMult: 5 }],
    ['up', { diagnostic: 6 }],
    ['up', { requiredMinEchoRx: 50_000 }],
    ['adminDown', { requiredMinRx: 2e6, desiredMinTx: 2e6, yourDiscriminator: 9 }],
  ] as const)('needs none from a peer that is %s for %j', (state, change) => {
    const { hashed, takes } = receiverIn(state === 'up' ? 'up' : 'down', { state });
    expect(takes(asNull(hashed(change), 0))).toBe(true);
  });
});

it('takes a NULL packet once, within the window, and a hash despite numbers used up', () => {
  const { first, hashed, takes } = receiverIn('up', { state: 'up' });
  const taken = [0, 1, 1, 11, 10, 9].map((ahead) => takes(asNull(first, ahead)));
  expect(taken).toEqual([false, true, false, false, true, false]);
  const genuine = hashed();
  expect([first, genuine, genuine].map(takes)).toEqual([false, true, false]);
});

it('accepts no NULL packet that is damaged where it needs a hash', () => {
  const edits = fc.array(fc.tuple(fc.nat(NULL - 1), fc.nat(255)), { maxLength: 3 });
  fc.assert(
    fc.property(edits, fc.integer({ min: 20, max: 60 }), (changes, length) => {
      const { receiver, first } = receiverIn('up', { state: 'up' });
      const [good, packet] = [asNull(first, 1), new ControlPacket()];
      const bytes = Buffer.concat([good], length);
      for (const [at, value] of changes) bytes[at] = value;
      if (decodeControl(bytes, packet) || !receiver.accepts(packet, bytes)) return true;
      const significant = (of: Buffer) => [
        of[1]! & ~0x08,
        ...of.subarray(3, 20),
        ...of.subarray(24, 27),
      ];
      return significant(bytes).join() === significant(good).join();
    }),
    { seed: 5880, numRuns: 2000 },
  );
});

describe('between two sessions', () => {
  function use(speaker: Speaker, spec: AuthenticationSpec): Buffer[] {
    const { session, clock } = speaker;
    const chosen = (session.authentication = chooseAuthentication(
      clock,
      session,
      session.authentication,
      spec,
    ));
    const [sealed, seal] = [[] as Buffer[], chosen.seal.bind(chosen)];
    chosen.seal = (packet) => {
      const bytes = seal(packet);
      if (bytes) sealed.push(Buffer.from(bytes));
      return bytes;
    };
    return sealed;
  }
  function up(ours: AuthenticationSpec = every(10), theirs = ours) {
    const { clock, a, b } = pair();
    const [fromA, fromB] = [use(a, ours), use(b, theirs)];
    clock.advance(5000);
    expect([a.session.state, b.session.state]).toEqual(['up', 'up']);
    a.changes.length = b.changes.length = 0;
    return { clock, a, b, fromA, fromB };
  }

  it('hashes Detect Mult packets each interval, and numbers the NULL ones between', () => {
    const { a, b, fromA } = up();
    const kinds = a.during(30_000).map(({ length }) => (length === HASHED ? 'H' : 'n'));
    expect(kinds.join('')).toMatch(/^n+(HHHn{200,}){2}HHHn+$/);
    expect(fromA.at(-1)).toEqual(asNull(fromA.at(-2)!, 1));
    expect([...a.changes, ...b.changes]).toEqual([]);
  });

  it('carries changes of timers and of Demand mode, though the first packets are lost', () => {
    const { clock, a, b } = up();
    for (const change of [
      { multiplier: 5 },
      { desiredMinTx: 80_000 },
      { demand: { pollInterval: 1e6 } },
    ]) {
      a.configure(change);
      a.muted = true;
      expect(a.during(55).every(({ length }) => length === HASHED)).toBe(true);
      a.muted = false;
      clock.advance(30_000);
    }
    expect(b.session.variables).toMatchObject({ remoteMultiplier: 5, remoteDemand: true });
    expect([...a.changes, ...b.changes]).toEqual([]);
  });

  it('is not moved by a forged or a replayed Down', () => {
    const { clock, a, b, fromB } = up();
    const forged = asNull(fromB.at(-1)!, 1).fill(0x44, 1, 2);
    const bare = Buffer.from(forged.subarray(0, 24)).fill(0x40, 1, 2).fill(24, 3, 4);
    const wrongHash = Buffer.concat([forged], HASHED).fill(HASHED, 3, 4);
    wrongHash.set([5, 28, 7], 24);
    for (const bytes of [forged, bare, wrongHash, fromB[0]!]) {
      expect(decoded(bytes).state).toBe('down');
      expect(a.session.receive(decoded(bytes), bytes)).toBe(false);
    }
    clock.advance(5000);
    expect([...a.changes, ...b.changes]).toEqual([]);
  });

  it('is not moved by a replayed Down in the silence of Demand mode', () => {
    const { clock, a, fromB } = up();
    a.configure({ demand: { pollInterval: 0 } });
    clock.advance(5000);
    expect(a.session.receive(decoded(fromB[0]!), fromB[0]!)).toBe(false);
  });

  it('goes Down when the peer stops authenticating', () => {
    const { clock, a, b } = up(every(10), every(1000));
    const lastHash = b.sent.findLast(({ length }) => length === HASHED)!.at;
    clock.advance(30_000);
    expect(a.changes[0]).toMatchObject({ state: 'down', failed: true });
    expect(a.changes[0]!.at - lastHash).toBeGreaterThan(20_000);
    expect(a.changes[0]!.at - lastHash).toBeLessThanOrEqual(20_000 + 151);
  });

  it('comes back after a cut in either direction', () => {
    const { clock, a, b } = up();
    for (const end of [a, b]) {
      end.muted = true;
      clock.advance(8000);
      end.muted = false;
      clock.advance(3000);
    }
    expect(a.changes.filter(({ state }) => state === 'up')).toHaveLength(2);
  });

  it('is switched on and off at both ends with no flap', () => {
    const { clock, a, b } = up(METICULOUS);
    for (const [spec, length] of [
      [every(10), NULL],
      [METICULOUS, HASHED],
    ] as const) {
      for (const end of [a, b]) use(end, spec);
      clock.advance(2000);
      expect(a.sent.at(-1)?.length).toBe(length);
    }
    expect([...a.changes, ...b.changes]).toEqual([]);
  });
});
