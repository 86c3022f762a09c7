import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compareKeys, type Key, SortedMap } from '../../../yang/data/sorted-map.js';

const key = fc.oneof(fc.integer({ min: -50, max: 3000 }), fc.string({ maxLength: 2 }));
const updates = fc.array(fc.tuple(key, fc.option(fc.nat(3), { nil: undefined, freq: 2 })), {
  maxLength: 1500,
  size: 'max',
});
const sorted = (model: Map<Key, number>) => [...model].sort(([a], [b]) => compareKeys(a, b));

function apply(map: SortedMap<number>, model: Map<Key, number>, all: [Key, number | undefined][]) {
  for (const [at, value] of all) {
    map = value === undefined ? map.delete(at) : map.set(at, value);
    if (value === undefined) model.delete(at);
    else model.set(at, value);
  }
  return map;
}

function counting(size: number) {
  const keys = Array.from({ length: size }, (_, index) => index);
  return { map: SortedMap.fromSorted(keys, keys), model: new Map<Key, number>(keys.entries()) };
}

it('agrees with a plain map, and leaves earlier versions as they were', () => {
  fc.assert(
    fc.property(fc.nat(3000), updates, (size, all) => {
      const { map: first, model: firstModel } = counting(size);
      const model = new Map(firstModel);
      const map = apply(first, model, all);

      const expected = sorted(model);
      expect([...map.entries()]).toEqual(expected);
      expect(expected.map(([at]) => map.countBelow(at))).toEqual([...expected.keys()]);
      expect(all.map(([at]) => map.get(at))).toEqual(all.map(([at]) => model.get(at)));
      expect([...first.entries()]).toEqual(sorted(firstModel));

      const differences = [...new Set(all.map(([at]) => at))]
        .sort(compareKeys)
        .map((at) => [at, firstModel.get(at), model.get(at)])
        .filter(([, was, is]) => was !== is);
      expect([...first.differences(map)]).toEqual(differences);
    }),
    { seed: 1, numRuns: 25 },
  );
});

it('takes a batch as it would take its keys one by one, and can be emptied after it', () => {
  const batch = fc.uniqueArray(key, { maxLength: 2500, size: 'max' });
  fc.assert(
    fc.property(fc.nat(3000), fc.array(batch, { maxLength: 3 }), (size, batches) => {
      const { map: first, model } = counting(size);
      let map = first;
      for (const keys of batches) {
        for (const at of keys) model.set(at, -1);
        map = map.setAll(
          keys.sort(compareKeys),
          keys.map(() => -1),
        );
      }
      const expected = sorted(model);
      expect([...map.entries()]).toEqual(expected);
      expect(expected.map(([at]) => map.countBelow(at))).toEqual([...expected.keys()]);
      expect([...first.entries()]).toEqual(sorted(counting(size).model));
      expect(expected.reduce((rest, [at]) => rest.delete(at), map).size).toBe(0);
    }),
    { seed: 1, numRuns: 20 },
  );
});

it('shrinks to nothing', () => {
  let { map } = counting(5000);
  for (let step = 0; step < 5000; step++) map = map.delete((step * 7) % 5000);
  expect([map.size, [...map.entries()]]).toEqual([0, []]);
});
