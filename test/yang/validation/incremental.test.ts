import { expect, it } from 'vitest';
import { Branch } from '../../../yang/data/tree.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { sameData } from '../../../yang/edit/diff.js';
import type { Diagnostic } from '../../../yang/error.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { pruned } from '../../../yang/validation/pruning.js';
import { Validator } from '../../../yang/validation/validator.js';
import { MODULES, RandomEdits, schemaNamed } from './random-edits.js';
import { errorsOf, summary } from './support.js';

const SEEDS = [1, 2];
const REQUESTS = 2500;

/** Shares nothing with the original, so that no index carries over. */
const copyOf = (schema: Schema, root: Branch) =>
  branchFromObject(schema, schema.root, branchToObject(root));

function settleInFull(validator: Validator, root: Branch): Branch {
  const falseWhens = validator.validate(root).filter(({ tag }) => tag === 'unknown-element');
  const rest = falseWhens.reduce((tree, { path }) => pruned(tree, path!), root);
  return rest === root ? root : settleInFull(validator, rest);
}

/** A change blames a clash on the entry that changed, and a full run on the later one. */
const verdict = (errors: readonly Diagnostic[]) =>
  new Set(errors.map((error) => (error.info?.nonUnique ? 'data-not-unique' : summary(error))));

it.each(MODULES.flatMap((name) => SEEDS.map((seed) => ({ name, seed }))))(
  'agrees with full validation on random edits of $name, seed $seed',
  ({ name, seed }) => {
    const schema = schemaNamed(name);
    const reference = new Validator(schema);
    let validator = new Validator(schema);
    const random = new RandomEdits(schema, seed);
    const counts = { committed: 0, refused: 0 };
    let valid = validator.validateChange(undefined, new Branch(schema.root));
    let candidate = valid.root;

    for (let round = 0; round < REQUESTS; round++) {
      // A validator that has seen little has learnt little, and must be right all the same.
      if (random.chance(0.05)) {
        validator = new Validator(schema);
        valid = validator.validateChange(undefined, valid.root);
      }
      const edited = applyEdits(candidate, random.request());
      const copy = copyOf(schema, edited);
      const unsettled = errorsOf(() => validator.validateChange(valid, edited));
      expect(verdict(unsettled), `round ${round}`).toEqual(verdict(reference.validate(copy)));

      candidate = validator.settle(candidate, edited);
      const expected = settleInFull(reference, copy);
      expect(sameData(candidate, expected), `round ${round}`).toBe(true);

      let next = valid;
      const errors = errorsOf(() => (next = validator.validateChange(valid, candidate)));
      expect(verdict(errors), `round ${round}`).toEqual(verdict(reference.validate(expected)));

      counts[errors.length === 0 ? 'committed' : 'refused']++;
      // Some valid results are abandoned, and some invalid ones are edited further.
      if (random.chance(0.75)) valid = next;
      if (random.chance(0.75)) candidate = valid.root;
    }
    expect(Math.min(counts.committed, counts.refused)).toBeGreaterThan(REQUESTS / 100);
  },
);
