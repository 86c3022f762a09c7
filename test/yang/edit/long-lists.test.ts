import { expect, it } from 'vitest';
import { sortedInSlices } from '../../../yang/data/sorted-in-slices.js';
import { applyEditsInSlices } from '../../../yang/edit/apply.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import type { Work } from '../../../yang/work.js';
import { schemaOf } from '../../support/schema.js';

const COUNT = 10_000;
const shuffled = Array.from({ length: COUNT }, (_, index) => (index * 7919) % COUNT);

function run<T>(work: Work<T>) {
  for (let pauses = 0; ; pauses++) {
    const step = work.next();
    if (step.done) return { value: step.value, pauses };
  }
}

it('sorts stably, with pauses', () => {
  const byTens = (a: number, b: number) => Math.floor(a / 10) - Math.floor(b / 10);
  const { value, pauses } = run(sortedInSlices(shuffled, byTens));
  expect(value).toEqual(shuffled.toSorted(byTens));
  expect(pauses).toBeGreaterThan(2);
});

it.each(['system', 'user'])('merges a long list that the %s orders, with pauses', (order) => {
  const schema = schemaOf(`module m { namespace "urn:m"; prefix m; container c { list l {
    key k; ordered-by ${order}; leaf k { type uint32; } leaf v { type string; } } } }`);
  const tree = (l: object[]) => branchFromObject(schema, schema.root, { 'm:c': { l } });
  const content = tree(shuffled.map((k) => ({ k })));
  const edits = [{ operation: 'merge', path: [], content }] as const;
  const { value, pauses } = run(applyEditsInSlices(tree([{ k: 5, v: 'kept' }]), edits));
  const keys = order === 'user' ? new Set([5, ...shuffled]) : shuffled.toSorted((a, b) => a - b);
  const l = Array.from(keys, (k) => (k === 5 ? { k, v: 'kept' } : { k }));
  expect(branchToObject(value)).toEqual({ 'm:c': { l } });
  expect(pauses).toBeGreaterThan(2);
  expect(run(applyEditsInSlices(value, edits)).value).toBe(value);
});
