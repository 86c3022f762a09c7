import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MultiMapBuilder } from '../../../yang/xpath/multi-map.js';

const KEYS = 40;
const pairs = fc.array(fc.record({ key: fc.nat(KEYS - 1), member: fc.nat(30) }), {
  maxLength: 120,
  size: 'max',
});

it('agrees with plain sets through a bulk build, batches and removals', () => {
  const rounds = fc.array(fc.record({ added: pairs, removed: pairs }), { maxLength: 4 });
  const property = fc.property(pairs, rounds, (first, later) => {
    const model = Array.from({ length: KEYS }, () => new Set<number>());
    const builder = new MultiMapBuilder();
    for (const { key, member } of first) {
      builder.add(key, member);
      model[key]!.add(member);
    }
    let map = builder.build();
    for (const { added, removed } of later) {
      for (const { key, member } of added) model[key]!.add(member);
      for (const { key, member } of removed) model[key]!.delete(member);
      map = map.withAll([...added]);
      map = removed.reduce((rest, { key, member }) => rest.without(key, member), map);
    }
    expect(model.map((_, key) => [...map.membersOf(key)])).toEqual(
      model.map((members) => [...members].sort((a, b) => a - b)),
    );
    expect(map.sharedKeys).toBe(model.filter(({ size }) => size > 1).length);
  });
  fc.assert(property, { seed: 1 });
});
