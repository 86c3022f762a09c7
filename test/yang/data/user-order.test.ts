import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserOrder } from '../../../yang/data/user-order.js';

const keysOf = (order: UserOrder) => Array.from(order.keyByRank.entries(), ([, key]) => key);

it('agrees with an array under random moves', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(40), fc.nat(3)), { size: 'max', maxLength: 300 }),
      (moves) => {
        let order = UserOrder.EMPTY;
        let model: number[] = [];
        for (const [key, place] of moves) {
          model = model.filter((other) => other !== key);
          const index = Math.min(place, model.length);
          model.splice(index, 0, key);
          order = order.without(key).with(key, index);
        }
        expect(keysOf(order)).toEqual(model);
        expect(model.map((key) => order.indexOf(key))).toEqual([...model.keys()]);
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});

it('renumbers few entries on average, even when all insertions hit one gap', () => {
  const size = 2000;
  let order = UserOrder.EMPTY;
  for (let key = 0; key < size; key++) order = order.with(key, key);
  let renumbered = 0;
  for (let key = size; key < 2 * size; key++) {
    const next = order.with(key, size / 2);
    renumbered += [...order.rankByKey.differences(next.rankByKey)].length;
    order = next;
  }
  expect(order.indexOf(2 * size - 1)).toBe(size / 2);
  expect(renumbered / size).toBeLessThan(4 * Math.log2(size));
});
