import { describe, expect, it } from 'vitest';
import { Draft } from '../../../agent/console/app/data/draft.js';
import { rowsOf } from '../../../agent/console/app/lists/rows.js';
import { entryWithKeys } from '../../../yang/data/tree.js';
import { formatApiPath, parseApiPath } from '../../../yang/document/api-path.js';
import { childToJson } from '../../../yang/json/objects.js';
import type { DataSchema, ListSchema } from '../../../yang/schema/schema.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`module m {
  namespace "urn:m"; prefix m;
  list a {
    key k; ordered-by user;
    leaf k { type string; }
    leaf v { type uint8; }
    choice c { leaf x { type uint8; } list b { key k; leaf k { type string; } } }
  }
}`);

const at = (path: string) => parseApiPath(schema, `/m:${path}`);
const blank = (path: string) => {
  const { node, keys } = at(path).at(-1)!;
  return entryWithKeys(node as ListSchema, keys!);
};
const create = (draft: Draft, path: string) => draft.create(at(path), blank(path));

const editsOf = ({ edits }: Draft) =>
  edits.map(({ operation, path, content }) => [
    `${operation} ${formatApiPath(path).slice(3)}`,
    ...(content === undefined ? [] : [childToJson(path.at(-1)!.node as DataSchema, content)]),
  ]);

const rows = (draft: Draft, list: string, ...page: string[]) =>
  rowsOf(
    at(list),
    page.map((key) => blank(`${list}=${key}`)),
    draft,
  )
    .map(({ path, status }) => `${path.at(-1)!.keys}${status ? ` ${status}` : ''}`)
    .join(', ');

describe('a draft', () => {
  const empty = new Draft();

  it('keeps the last value of a leaf, and none that is as stored', () => {
    const twice = empty.set(at('a=1/v'), 2, 1).set(at('a=1/v'), 3, 1);
    expect(editsOf(twice)).toEqual([['replace a=1/v', 3]]);
    expect(editsOf(twice.set(at('a=1/v'), undefined, 1))).toEqual([['remove a=1/v']]);
    expect(editsOf(twice.set(at('a=1/v'), 1, 1))).toEqual([]);
  });

  it('folds edits into a new entry, which leaves no trace when it is deleted', () => {
    const draft = create(create(empty, 'a=1').set(at('a=1/v'), 2, undefined), 'a=1/b=2');
    expect(editsOf(draft)).toEqual([['create a=1', { k: '1', v: 2, b: [{ k: '2' }] }]]);
    const moved = draft.move(at('a=0'), { where: 'after', point: ['1'] });
    expect(editsOf(moved.remove(at('a=1')))).toEqual([]);
  });

  it('drops the edits inside what is deleted, and those of another case', () => {
    const draft = create(empty, 'a=1/b=2').set(at('a=1/x'), 5, undefined);
    expect(editsOf(draft)).toEqual([['replace a=1/x', 5]]);
    expect(editsOf(draft.remove(at('a=1')))).toEqual([['remove a=1']]);
  });

  it('makes a deleted entry anew, and takes both back together', () => {
    const draft = create(empty.remove(at('a=1')), 'a=1');
    expect(editsOf(draft)).toEqual([['remove a=1'], ['create a=1', { k: '1' }]]);
    expect(rows(draft, 'a=1/b', 'old')).toBe('');
    expect(editsOf(draft.undo(draft.edits[0]!))).toEqual([]);
  });

  it('is laid over one page of a list', () => {
    const draft = create(create(create(empty, 'a=new'), 'a=2/b=1'), 'a=elsewhere/b=1')
      .remove(at('a=1'))
      .move(at('a=3'), { where: 'first' });
    expect(rows(draft, 'a', '1', '2', '3', '4')).toBe(
      '3 changed, 1 deleted, 2 changed, 4, new new',
    );
    expect(rows(empty.set(at('a=1/x'), 5, undefined), 'a=1/b', 'displaced')).toBe('');
  });
});
