import { describe, expect, it } from 'vitest';
import { applyEdits } from '../../../yang/edit/apply.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { mergeShop, shopOf, shopPath, shopTree } from '../../support/shop.js';

const original = shopTree({
  'shop:shop': {
    name: 'corner',
    cash: [null],
    queue: [1, 2, 3],
    item: [{ name: 'tea', price: '3' }],
  },
});
const edit = (operation: Edit['operation'], path: string, more?: Partial<Edit>): Edit => ({
  operation,
  path: shopPath(path),
  ...more,
});
const after = (...edits: Edit[]) => shopOf(applyEdits(original, edits));

describe('RFC 6241 7.2', () => {
  it('merges into what is there, and replaces all of it', () => {
    expect(after(...mergeShop({ item: [{ name: 'tea' }, { name: 'jam' }] }))).toMatchObject({
      item: [{ name: 'jam' }, { name: 'tea', price: '3' }],
    });
    expect(after(edit('replace', 'item=tea'))).toHaveProperty('item', [{ name: 'tea' }]);
  });

  it('returns the same tree when nothing changes', () => {
    const edits = [
      ...mergeShop({ name: 'corner' }),
      edit('remove', 'item=jam/price'),
      edit('none', 'item=tea'),
    ];
    expect(applyEdits(original, edits)).toBe(original);
  });

  it.each([
    ['data-exists', edit('create', 'item=tea')],
    ['data-missing', edit('delete', 'item=jam')],
    ['data-missing', edit('none', 'item=jam')],
    ['invalid-value', edit('delete', 'item=tea/name')],
    ['unknown-attribute', edit('merge', 'item=jam', { placement: { where: 'first' } })],
    ['bad-attribute', edit('merge', 'queue=4', { placement: { where: 'after', point: [9] } })],
  ])('refuses with %s, and says which edit', (tag, bad) => {
    expect(() => after(edit('remove', 'name'), bad)).toThrow(
      expect.objectContaining({
        editIndex: 1,
        diagnostics: [expect.objectContaining({ tag, path: bad.path })],
      }),
    );
  });
});

describe('RFC 7950 7.9', () => {
  it('drops the other case when one is written', () => {
    const shop = after(edit('merge', 'card/brand=visa'));
    expect(shop).toHaveProperty('card', { brand: ['visa'] });
    expect(shop).not.toHaveProperty('cash');
  });

  it('keeps the active case when an absent one is removed', () => {
    expect(after(edit('remove', 'card/brand=visa'), edit('remove', 'card'))).toHaveProperty('cash');
  });
});

it.each([
  ['queue=4', { where: 'first' }, [4, 1, 2, 3]],
  ['queue=1', { where: 'last' }, [2, 3, 1]],
  ['queue=1', { where: 'before', point: [3] }, [2, 1, 3]],
  ['queue=3', { where: 'after', point: [1] }, [1, 3, 2]],
  ['queue=2', undefined, [1, 2, 3]],
] as const)('places %s at %j (RFC 7950 7.7.9)', (path, placement, queue) => {
  expect(after(edit('merge', path, { placement }))).toHaveProperty('queue', queue);
});
