import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Datastores } from '../../../datastore/datastores.js';
import { loadTree } from '../../../datastore/records/load-tree.js';
import { Snapshot } from '../../../datastore/records/snapshot.js';
import type { Branch } from '../../../yang/data/tree.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { MemoryStore, openDatastores, sessionOf } from '../../support/datastores.js';
import { anyShop, shopSchema, shopTree } from '../../support/shop.js';

const ALICE = sessionOf(1);

async function commit(datastores: Datastores, content: Branch, confirmed = false) {
  await datastores.edit(ALICE, 'candidate', [{ operation: 'replace', path: [], content }]);
  await datastores.commit(ALICE, { confirmed });
}

async function confirmedIn(store: MemoryStore) {
  const snapshot = await Snapshot.of(store);
  const id = snapshot.dropUnconfirmed();
  const copy = new MemoryStore();
  await copy.write(snapshot.records);
  return { id, copy, commits: snapshot.commits.map((each) => each.id) };
}

it('gives the records from before any series of unconfirmed commits', async () => {
  const pending = fc.array(anyShop, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(anyShop, pending, async (confirmed, unconfirmed) => {
    const store = new MemoryStore();
    const datastores = await openDatastores({ store });
    await commit(datastores, confirmed);
    const keys = [...store.records.keys()].sort();
    for (const each of unconfirmed) await commit(datastores, each, true);
    const { copy } = await confirmedIn(store);
    await datastores.close();

    expect([...copy.records.keys()].sort()).toEqual(keys);
    const loaded = await loadTree(copy, 'running', shopSchema);
    expect(branchToObject(loaded!)).toEqual(branchToObject(confirmed));
  });
  await fc.assert(property, { seed: 6241, numRuns: 200 });
});

it('keeps the confirmed commit in the history, though its retention has passed', async () => {
  const store = new MemoryStore();
  const datastores = await openDatastores({ store, retention: { commits: 1, bytes: Infinity } });
  await commit(datastores, shopTree({ 'shop:motto': 'confirmed' }));
  await commit(datastores, shopTree({ 'shop:motto': 'not yet' }), true);
  expect(await confirmedIn(store)).toMatchObject({ id: 1, commits: [1] });
  await datastores.close();
});

it('finds the order of a list in an undo of release 0.1, which does not name it', async () => {
  const store = new MemoryStore();
  const datastores = await openDatastores({ store });
  const shop = { 'shop:shop': { queue: [3, 1, 2], item: [{ name: 'a' }, { name: 'b' }] } };
  await commit(datastores, shopTree(shop));
  await commit(datastores, shopTree({}), true);
  for (const [key, value] of store.records)
    store.records.set(key, value.replace(/,"sorted":\w+/g, ''));
  const { copy } = await confirmedIn(store);
  expect(branchToObject((await loadTree(copy, 'running', shopSchema))!)).toEqual(shop);
  await datastores.close();
});
