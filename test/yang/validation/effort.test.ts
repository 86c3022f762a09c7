import { describe, expect, it } from 'vitest';
import { applyEdits } from '../../../yang/edit/apply.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { atOnce } from '../../../yang/work.js';
import { Random } from '../../support/random.js';
import { agentSchemaOf } from '../../support/services.js';

const OVERLAPS = 'low <= current()/high and high >= current()/low';
const schema = agentSchemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m;
  grouping ends { leaf id { type uint32; } leaf low { type uint32; } leaf high { type uint32; } }
  container top {
    list range { key id; uses ends; leaf note { type string; }
      must "not(../range[id != current()/id][${OVERLAPS}])"; }
    list counted { key id; ordered-by user; uses ends; must "count(../counted[${OVERLAPS}]) = 1"; }
    leaf-list point { type uint32; must "../range[low <= current() and high >= current()]"; }
  }
  container nested { presence true; must "not(n[../n[../n[. < 0]]])"; leaf-list n { type uint32; } }
  rpc check { input { list counted { key id; uses ends;
    must "count(../counted[${OVERLAPS}]) = 1"; } } }
}`);

const tree = (object: object) => branchFromObject(schema, schema.root, object);
const ranges = (count: number) =>
  Array.from({ length: count }, (_, id) => ({ id, low: 10 * id, high: 10 * id + 4 }));
const merged = (root, top: object) =>
  applyEdits(root, [{ operation: 'merge', path: [], content: tree({ 'm:top': top }) }]);
const TOO_MUCH = 'the limit "validation-steps"';

describe('the work of a validation', () => {
  const bounded = (valid, root, steps = 200_000) =>
    atOnce(new Validator(schema, steps).validateChangeInSlices(valid, root));

  it('is refused past the limit, and only there', () => {
    expect(bounded(undefined, tree({ 'm:top': { range: ranges(100) } })).size).toBe(101);
    expect(() => bounded(undefined, tree({ 'm:top': { range: ranges(300) } }))).toThrow(TOO_MUCH);
  });

  it('is bounded within one constraint', () => {
    const nested = (length) => tree({ 'm:nested': { n: Array.from({ length }, (_, n) => n) } });
    expect(() => bounded(undefined, nested(10))).not.toThrow();
    expect(() => bounded(undefined, nested(2000))).toThrow(TOO_MUCH);
  });

  it('is bounded for the input of an operation', () => {
    const { input } = schema.root.operations.find(({ name }) => name === 'check')!;
    const check = (count) =>
      new Validator(schema, 200_000).validateOperation(
        branchFromObject(schema, input, { counted: ranges(count) }),
      );
    expect(check(100)).toEqual([]);
    expect(() => check(300)).toThrow(TOO_MUCH);
  });

  it('pauses for others', () => {
    const root = tree({ 'm:top': { range: ranges(200) } });
    const pauses = [...new Validator(schema).validateChangeInSlices(undefined, root)];
    expect(pauses.length).toBeGreaterThan(20);
  });

  it('does not compare all ranges with each other again after an edit', () => {
    const validator = new Validator(schema, 50_000);
    let valid = validator.validateChange(undefined, tree({ 'm:top': { range: ranges(400) } }));
    const commit = (entry: object) =>
      (valid = atOnce(
        validator.validateChangeInSlices(valid, merged(valid.root, { range: [entry] })),
      ));
    commit({ id: 7, high: 79 });
    commit({ id: 8, note: 'no constraint reads this' });
    expect(() => commit({ id: 9, high: 100 })).toThrow('low <= current()/high');
    commit({ id: 1000, low: 5, high: 9 });
  });
});

it('judges random edits of ranges as a full validation does', () => {
  const random = new Random(7950);
  const validator = new Validator(schema);
  const top = { range: ranges(40), counted: ranges(40), point: [1, 52, 203, 394] };
  let valid = validator.validateChange(undefined, tree({ 'm:top': top }));
  const verdicts = { valid: 0, invalid: 0 };
  for (let round = 0; round < 300; round++) {
    const [list, id] = [random.pick(['range', 'counted']), random.below(44)];
    const low = 10 * id + random.below(8);
    const path = parseApiPath(schema, `m:top/${list}=${id}`);
    const after = random.pick([
      () => applyEdits(valid.root, [{ operation: 'remove', path }]),
      () => merged(valid.root, { point: [low] }),
      () => merged(valid.root, { [list]: [{ id, low, high: low + random.below(12) }] }),
      () => merged(valid.root, { [list]: [{ id, low: 10 * id, high: 10 * id + 4 }] }),
    ])();
    const expected = validator.validate(after).length;
    let found = 0;
    try {
      valid = validator.validateChange(valid, after);
    } catch (error) {
      found = (error as { diagnostics: unknown[] }).diagnostics.length;
    }
    expect([round, found]).toEqual([round, expected]);
    verdicts[found === 0 ? 'valid' : 'invalid']++;
  }
  expect(Math.min(verdicts.valid, verdicts.invalid)).toBeGreaterThan(30);
});
