// A small model with one node of each kind that edits, stores and histories must tell apart.
import fc from 'fast-check';
import type { Branch } from '../../yang/data/tree.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import type { Edit } from '../../yang/edit/edit.js';
import { branchFromObject, branchToObject } from '../../yang/json/objects.js';
import { schemaOf } from './schema.js';

export const SHOP = `module shop {
  yang-version 1.1; namespace "urn:example:shop"; prefix s;
  leaf motto { type string; }
  container shop {
    leaf name { type string; }
    container sale { presence "on"; leaf percent { type uint8; default 10; } }
    choice payment { leaf cash { type empty; } container card { leaf-list brand { type string; } } }
    leaf-list queue { type union { type uint8; type string; } ordered-by user; }
    list item {
      key name;
      leaf name { type string; }
      leaf price { type uint64; }
      container stock { list batch { key "day lot"; ordered-by user;
        leaf day { type uint8; } leaf lot { type string; } leaf count { type uint8; } } }
      anydata notes;
    }
  }
}`;

export const shopSchema = schemaOf(SHOP);
export const shopTree = (object: object) => branchFromObject(shopSchema, shopSchema.root, object);
export const shopPath = (text: string) => parseApiPath(shopSchema, `shop:shop/${text}`);
export const mergeShop = (shop: object): Edit[] => [
  { operation: 'merge', path: [], content: shopTree({ 'shop:shop': shop }) },
];
export const shopOf = (root: Branch) => branchToObject(root)['shop:shop'];

const text = fc.constantFrom('', 'a', 'b', 'a/b=c,d', `"it's"`, 'é\r\n', '%2C', 'x'.repeat(2500));
const some = <T>(model: { [K in keyof T]: fc.Arbitrary<T[K]> }, ...requiredKeys: (keyof T)[]) =>
  fc.record(model, { requiredKeys, noNullPrototype: true });
const distinct = <T>(item: fc.Arbitrary<T>, selector: (item: T) => unknown = String) =>
  fc.uniqueArray(item, { selector, maxLength: 6 });

const batch = some({ day: fc.nat(2), lot: text, count: fc.nat(1) }, 'day', 'lot');
const item = some(
  {
    name: text,
    price: fc.constantFrom('1', '18446744073709551615'),
    stock: some({ batch: distinct(batch, ({ day, lot }) => `${day} ${lot}`) }),
    notes: fc.constantFrom({ 'a:b': [1] }, { '@xml': '<b xmlns="urn:a">1</b>' }),
  },
  'name',
);
const payment = fc.oneof(
  some({ cash: fc.constant([null]) }),
  some({ card: some({ brand: distinct(text) }) }),
);
const shop = some({
  name: text,
  sale: some({ percent: fc.nat(1) }),
  queue: distinct(fc.oneof(fc.nat(8), text)),
  item: distinct(item, ({ name }) => name),
});

export const anyShop: fc.Arbitrary<Branch> = fc
  .tuple(some({ 'shop:motto': text }), shop, payment)
  .map(([top, rest, paid]) => shopTree({ ...top, 'shop:shop': { ...rest, ...paid } }));
