import { expect, it } from 'vitest';
import { applyEdits } from '../../../yang/edit/apply.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { errorsOf, modelOf, summary } from './support.js';

const { validator, rootOf } = modelOf(`
  leaf mode { type string; }
  leaf needed { type string; mandatory true; }
  leaf c { when "../b"; type string; }
  leaf b { when "../a"; type string; }
  leaf a { when "../mode = 'on'"; type string; }
  leaf instead { when "not(../c)"; type string; }
  list l { when "../b"; key k; leaf k { type string; } }
  choice pick {
    default fallback;
    leaf fallback { type uint8; default 1; }
    leaf picked { when "../mode = 'on'"; type string; }
  }
  leaf follower { when "../fallback = 1 or ../picked"; type string; }`);

/** The mandatory leaf is missing throughout, as it may be in a candidate. */
function merge(before: object, change: object) {
  const base = validator.settle(rootOf({}), rootOf(before));
  const edits: Edit[] = [{ operation: 'merge', path: [], content: rootOf(change) }];
  return branchToObject(validator.settle(base, applyEdits(base, edits), edits))['m:top'];
}

const ALL = { mode: 'on', a: 'x', b: 'x', c: 'x', l: [{ k: 'p' }, { k: 'q' }] };

it('deletes a chain of nodes, and whole lists', () => {
  expect(merge(ALL, { mode: 'off' })).toEqual({ mode: 'off' });
});

it('keeps what stays true', () => {
  expect(merge(ALL, { a: 'y' })).toEqual({ ...ALL, a: 'y' });
});

it('judges a written node by the tree after the deletions', () => {
  expect(merge(ALL, { mode: 'off', instead: 'x' })).toEqual({ mode: 'off', instead: 'x' });
});

it('keeps a node whose condition a default case takes over', () => {
  const before = { mode: 'on', picked: 'x', follower: 'x' };
  expect(merge(before, { mode: 'off' })).toEqual({ mode: 'off', follower: 'x' });
});

it.each([
  [{}, { a: 'x' }, '/a'],
  [ALL, { mode: 'off', c: 'y' }, '/c'],
  [ALL, { mode: 'off', l: [{ k: 'r' }] }, '/l'],
])('refuses to delete what the request wrote: %j, then %j', (before, change, path) => {
  expect(errorsOf(() => merge(before, change)).map(summary)).toEqual([`unknown-element ${path}`]);
});
