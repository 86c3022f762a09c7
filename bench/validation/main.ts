// `npm run bench -- validation [SIZE...]`: what validation alone costs, by the size of the list.
import { applyEdits } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import { YangError } from '../../yang/error.js';
import { type Valid, Validator } from '../../yang/validation/validator.js';
import { median } from '../timing.js';
import { configuration, EDITS, schema } from './workload.js';

const ROUNDS = 501;

function commit(validator: Validator, valid: Valid, edit: Edit): void {
  try {
    const edited = applyEdits(valid.root, [edit]);
    validator.validateChange(valid, validator.settle(valid.root, edited, [edit]));
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
  }
}

function timed<T>(run: () => T): [milliseconds: number, result: T] {
  const start = performance.now();
  const result = run();
  return [performance.now() - start, result];
}

function measure(size: number): Map<string, string> {
  const validator = new Validator(schema);
  const [first, second] = [configuration(size), configuration(size)];
  const [full] = timed(() => validator.validate(first));
  const [load, valid] = timed(() => validator.validateChange(undefined, second));
  const figures = new Map([
    ['full validation', `${full.toFixed(0)} ms`],
    ['first load, with indexes', `${load.toFixed(0)} ms`],
  ]);
  for (const [name, edit] of EDITS) {
    const before = validator.evaluations;
    const times = Array.from(
      { length: ROUNDS },
      () => timed(() => commit(validator, valid, edit))[0],
    );
    const checks = (validator.evaluations - before) / ROUNDS;
    figures.set(name, `${(median(times) * 1000).toFixed(0)} µs, ${checks} checks`);
  }
  return figures;
}

const given = process.argv.slice(2).map(Number);
const table: Record<string, Record<string, string>> = {};
// The first run only warms the engine up.
measure(1000);
for (const size of given.length > 0 ? given : [1000, 100_000, 1_000_000]) {
  for (const [name, figure] of measure(size)) (table[name] ??= {})[`${size} entries`] = figure;
}
console.table(table);
