import { expect, it } from 'vitest';
import { configuration, EDITS, schema } from '../../../bench/validation/workload.js';
import { Branch } from '../../../yang/data/tree.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { Validator } from '../../../yang/validation/validator.js';
import { errorsOf } from './support.js';

/** Commits edits to a list of this size, each time from the same start. */
function committer(size: number) {
  const validator = new Validator(schema);
  const valid = validator.validateChange(undefined, configuration(size));
  return (edit: Edit) => {
    const before = validator.evaluations;
    const after = validator.settle(valid.root, applyEdits(valid.root, [edit]), [edit]);
    const [error] = errorsOf(() => validator.validateChange(valid, after));
    return { refusal: error?.appTag, evaluations: validator.evaluations - before };
  };
}

const [small, large] = [committer(100), committer(20_000)];

it.each(EDITS)('evaluates no more constraints in a longer list to %s', (_, edit, refusal?) => {
  expect(large(edit)).toEqual({ refusal, evaluations: small(edit).evaluations });
  expect(large(edit).evaluations).toBeLessThan(50);
});

it('evaluates each constraint once in a bulk load', () => {
  const [first, second] = [new Validator(schema), new Validator(schema)];
  const root = configuration(5000);
  const empty = first.validateChange(
    undefined,
    applyEdits(new Branch(schema.root), [EDITS.at(-1)![1]]),
  );
  const before = first.evaluations;
  first.validateChange(empty, first.settle(empty.root, root));
  second.validateChange(undefined, root);
  expect(first.evaluations - before).toBe(second.evaluations);
});
