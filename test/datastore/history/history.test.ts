import { expect, it } from 'vitest';
import { MemoryStore, openDatastores, sessionOf } from '../../support/datastores.js';
import { mergeShop } from '../../support/shop.js';

async function keptAfter(names: string[], retention: { commits: number; bytes: number }) {
  const store = new MemoryStore();
  const datastores = await openDatastores({ store, retention });
  for (const name of names) await datastores.edit(sessionOf(1), 'running', mergeShop({ name }));
  const { history } = await openDatastores({ store, retention });
  const undone = [...store.records.keys()].filter((key) => key.startsWith('undo/'));
  const ids = history.commits.map(({ id }) => id);
  expect([...new Set(undone.map((key) => Number(key.split('/')[1])))]).toEqual(ids);
  return ids;
}

it('keeps as many commits as it is told to', async () => {
  expect(await keptAfter(['a', 'b', 'c', 'd'], { commits: 2, bytes: Infinity })).toEqual([3, 4]);
});

it('keeps as many bytes as it is told to, and always the newest commit', async () => {
  const [long, retention] = ['x'.repeat(5000), { commits: 100, bytes: 1000 }];
  expect(await keptAfter(['a', long, 'b'], retention)).toEqual([3]);
  expect(await keptAfter(['a', long, 'b', 'c', 'd'], retention)).toEqual([4, 5]);
});

it('records no commit for an edit that changes nothing', async () => {
  expect(await keptAfter(['a', 'a'], { commits: 9, bytes: Infinity })).toEqual([1]);
});
