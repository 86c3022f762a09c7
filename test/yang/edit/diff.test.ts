import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatApiPath } from '../../../yang/document/api-path.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { diff, editFor } from '../../../yang/edit/diff.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { anyShop, shopTree } from '../../support/shop.js';

it('gives the target when it is applied', () => {
  fc.assert(
    fc.property(anyShop, anyShop, (before, after) => {
      const edited = applyEdits(before, Array.from(diff(before, after), editFor));
      expect(branchToObject(edited)).toEqual(branchToObject(after));
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('shows a pure reorder, as the one move that it takes', () => {
  const queue = (...values: number[]) => shopTree({ 'shop:shop': { queue: values } });
  const changes = [...diff(queue(1, 2, 3, 4), queue(2, 3, 4, 1))];
  expect(
    changes.map(({ kind, path, placement }) => [kind, formatApiPath(path), placement]),
  ).toEqual([['move', '/shop:shop/queue=1', { where: 'after', point: [4] }]]);
});
