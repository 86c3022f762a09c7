import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  AddressBook,
  type Claim,
} from '../../../../adapters/bng/sign-on/addresses/address-book.js';
import type { PoolConfig } from '../../../../adapters/bng/sign-on/model.js';
import { Gate } from '../../../../adapters/bng/sign-on/sessions/gate.js';
import { covers } from '../../../../adapters/system/linux/prefixes.js';
import { FakeClock } from '../../../support/fake-clock.js';

function bookWith(config: Partial<PoolConfig> & { prefix: string }) {
  const book = new AddressBook();
  book.setPools([{ name: 'p', use: 'addresses', ...config }]);
  const pool = book.pools.get('p')!;
  return { book, pool, allocate: (group = 'a') => book.allocate([pool], { id: 'x', group }) };
}

it('gives every address of a pool once, whichever groups ask, and routes each to its own', () => {
  const steps = fc.array(
    fc.oneof(
      { arbitrary: fc.constantFrom('a', 'b', 'c'), weight: 3 },
      { arbitrary: fc.nat(), weight: 1 },
    ),
    { maxLength: 80, size: 'max' },
  );
  const property = fc.property(steps, (all) => {
    const { book, pool, allocate } = bookWith({ prefix: '10.0.0.0/28', 'segment-length': 30 });
    const held: Claim[] = [];
    for (const step of all) {
      if (typeof step === 'number') {
        for (const claim of held.splice(step % (held.length || 1), 1)) book.free(claim);
        continue;
      }
      const claim = allocate(step);
      expect(claim === undefined).toBe(held.length === 13);
      if (claim) held.push(claim);
    }
    expect(new Set(held.map(({ prefix }) => prefix)).size).toBe(held.length);
    expect(pool.usage).toEqual({ size: '13', used: held.length });
    for (const { prefix, segment, holder } of held) {
      expect(prefix).toMatch(/^10\.0\.0\.([2-9]|1[0-4])\/32$/);
      if (segment)
        expect([segment.group, covers(segment.prefix, prefix)]).toEqual([holder.group, true]);
    }
    expect(pool.state.segment!.filter(({ used }) => used === 0)).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
});

it('passes over a static prefix that covers more than could be searched', () => {
  const { book, allocate } = bookWith({ prefix: '2001:db8::/48' });
  book.reserve('taken', 0, ['2001:db8::/56', '2001:db8::5']);
  expect(allocate()!.prefix).toBe('2001:db8:0:100::/128');
});

it("refuses a fixed prefix that overlaps another's, or that the network needs", () => {
  const { book, allocate } = bookWith({
    prefix: '2001:db8::/40',
    use: 'delegated-prefixes',
    'delegated-length': 56,
  });
  const claim = (prefix: string) => book.claim(prefix, { id: 'y', group: 'a' });
  book.reserve('taken', 0, ['2001:db9::1']);
  expect(allocate()!.prefix).toBe('2001:db8::/56');
  expect(claim('2001:db8:0:10::/64')).toBe('The session x has 2001:db8:0:10::/64.');
  expect(claim('2001:db8::/32')).toBe('The pool p needs 2001:db8::/32 itself.');
  expect(claim('2001:db9::/56')).toBe("2001:db9::/56 is a static subscriber's.");
  expect(claim('2001:db8:0:110::/60')).toMatchObject({ prefix: '2001:db8:0:110::/60' });
  expect(allocate()!.prefix).toBe('2001:db8:0:200::/56');
});

it('turns new hosts away that have waited long for a busy server, and lets later ones in', async () => {
  const clock = new FakeClock();
  let isBusy = true;
  const gate = new Gate(clock, () => isBusy);
  const early = gate.enter(2);
  clock.advance(500);
  const late = gate.enter(2);
  expect(await early).toBe(false);
  isBusy = false;
  expect([await late, gate.turnedAway]).toEqual([true, 1]);
});

it('lets new hosts in one at a time while frames are waiting to be read', async () => {
  const gate = new Gate(new FakeClock(), () => false);
  let entered = 0;
  for (let host = 0; host < 20; host++) void gate.enter(2).then(() => entered++);
  for (let frame = 0; frame < 32; frame++) gate.hear();
  await nextTurn();
  expect(entered).toBe(1);
  await nextTurn();
  expect(entered).toBe(13);
});
