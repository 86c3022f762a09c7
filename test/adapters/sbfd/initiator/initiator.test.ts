import { describe, expect, it } from 'vitest';
import type { Key } from '../../../../adapters/bfd/spec.js';
import { gapsOf, key } from '../../bfd/simulation.js';
import { ENTITY, reflectorSpec, wired } from '../simulation.js';

const changed = (bytes: Buffer, at: number, value: number) =>
  Buffer.from(bytes).fill(value, at, at + 1);

function expectPace(sent: readonly { at: number }[], interval: number) {
  expect(sent.length).toBeGreaterThan(2);
  expect(Math.min(...gapsOf(sent))).toBeGreaterThanOrEqual(0.75 * interval);
  expect(Math.max(...gapsOf(sent))).toBeLessThanOrEqual(interval);
}

it('is Up after one round trip, with the fields of RFC 7880 7.3.2', () => {
  const { during, changes } = wired();
  const [first, second] = during(100);
  expect(changes).toEqual([{ at: 2, state: 'up', failed: false }]);
  const always = {
    demand: true,
    yourDiscriminator: ENTITY,
    requiredMinRx: 0,
    requiredMinEchoRx: 0,
  };
  expect(first).toMatchObject({ ...always, state: 'down', desiredMinTx: 1_000_000 });
  expect(second).toMatchObject({ ...always, state: 'up', desiredMinTx: 50_000 });
  expectPace(during(1000), 50);
});

it('sends no faster than the reflector asks', () => {
  expectPace(wired({}, { requiredMinRx: 200_000 }).during(2000), 200);
});

it('goes Down a Detection Time after the first unanswered probe, slows down, and returns', () => {
  const { during, changes, wire, initiator } = wired();
  during(2000);
  wire.isCut = true;
  const [lost] = during(500);
  expect(changes[1]).toEqual({ at: lost!.at + 150, state: 'down', failed: true });
  expect(initiator.variables).toMatchObject({ diagnostic: 1, remoteState: undefined });
  expectPace(during(5000), 1000);
  wire.isCut = false;
  during(1100);
  expect(changes.map(({ state }) => state)).toEqual(['up', 'down', 'up']);
});

it('holds over a path whose round trip is longer than the Detection Time', () => {
  const { during, changes, wire } = wired();
  wire.roundTrip = 600;
  during(10_000);
  expect(changes).toEqual([{ at: 600, state: 'up', failed: false }]);
});

it('takes AdminDown for no loss of reachability, and backs off to a second', () => {
  const { during, changes, reflector, initiator } = wired();
  during(2000);
  reflector.configure(reflectorSpec({ entities: [{ discriminator: ENTITY, adminDown: true }] }));
  during(100);
  expectPace(during(5000), 1000);
  expect(changes.slice(1)).toMatchObject([{ state: 'down', failed: false }]);
  expect(initiator.variables).toMatchObject({ diagnostic: 3, remoteState: 'adminDown' });
});

it('changes its timers without a flap, and is silent while held down', () => {
  const { during, changes, initiator, parameters } = wired();
  during(2000);
  initiator.configure({ ...parameters, desiredMinTx: 500_000, multiplier: 1 });
  expectPace(during(5000), 500);
  initiator.configure({ ...parameters, adminDown: true });
  expect(during(5000)).toEqual([]);
  initiator.configure(parameters);
  during(10);
  expect(changes.map(({ state }) => state)).toEqual(['up', 'adminDown', 'down', 'up']);
});

it("answers a reflector's Poll with one Final", () => {
  const { during, hear, wire } = wired();
  during(2000);
  hear(changed(wire.replies[0]!, 1, 0xe0));
  expect(
    during(200)
      .map(({ final }) => final)
      .slice(0, 3),
  ).toEqual([true, false, false]);
});

it.each([
  ['the D bit', 1, 0xc2],
  ['the M bit', 1, 0xc1],
  ['the state Init', 1, 0x80],
  ["another entity's discriminator", 7, 9],
  ["another initiator's discriminator", 11, 9],
])('discards a reply with %s', (_, at, value) => {
  const { during, hear, wire, changes, initiator } = wired();
  wire.isCut = true;
  during(10);
  hear(changed(wire.replies[0]!, at, value));
  expect([changes, initiator.statistics.invalid]).toEqual([[], 1]);
  hear(wire.replies[0]!);
  expect(changes).toHaveLength(1);
});

describe('with authentication', () => {
  const keyed = (algorithm: Key['algorithm'], secret = 'secret') => ({
    meticulous: true,
    keys: [key(algorithm, { secret: Buffer.from(secret) })],
  });
  const between = (ours?: ReturnType<typeof keyed>, authentication = ours) =>
    wired(
      { authentication: ours },
      { entities: [{ discriminator: ENTITY, adminDown: false, authentication }] },
    );

  it.each(['cleartext', 'md5', 'sha1'] as const)('holds with %s, and the same key', (algorithm) => {
    const runs = [
      between(keyed(algorithm)),
      between(keyed(algorithm), keyed(algorithm, 'secreT')),
      between(undefined, keyed(algorithm)),
    ];
    for (const { during } of runs) during(5000);
    expect(runs.map(({ changes }) => changes.length)).toEqual([1, 0, 0]);
  });

  it('is not kept Up by replayed replies, nor brought Up by one that was held back', () => {
    const { during, hear, wire, changes } = between(keyed('sha1'));
    during(2000);
    const recorded = wire.replies.at(-1)!;
    wire.isCut = true;
    for (let count = 0; count < 30; count++, during(10)) hear(recorded);
    hear(wire.replies.at(-1)!);
    expect(changes.map(({ state }) => state)).toEqual(['up', 'down']);
  });
});
