import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import type { CommitOptions } from '../../../datastore/commit/confirmed-commit.js';
import type { Datastores } from '../../../datastore/datastores.js';
import { MemoryStore, openDatastores, sessionOf } from '../../support/datastores.js';
import { mergeShop, shopOf } from '../../support/shop.js';

const [alice, bob] = [sessionOf(1), sessionOf(2, 'bob')];
const CONFIRMED = { confirmed: true, timeoutSeconds: 60 };
let store: MemoryStore;
let datastores: Datastores;

async function commitName(name: string, options?: CommitOptions) {
  await datastores.edit(alice, 'candidate', mergeShop({ name }));
  await datastores.commit(alice, options);
}

async function nameAfter(seconds: number) {
  await vi.advanceTimersByTimeAsync(seconds * 1000);
  return datastores.betweenWrites(
    () => (shopOf(datastores.snapshot('running')) as { name: string }).name,
  );
}

beforeEach(async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  store = new MemoryStore();
  datastores = await openDatastores({ store, retention: { commits: 1, bytes: Infinity } });
  await commitName('first');
});
afterEach(() => vi.useRealTimers());

it('goes back to before the first confirmed commit when a follow-up times out', async () => {
  await commitName('second', CONFIRMED);
  await nameAfter(59);
  await commitName('third', CONFIRMED);
  expect([await nameAfter(59), await nameAfter(1)]).toEqual(['third', 'first']);
});

it('arms no timer for a confirmed commit that fails', async () => {
  store.failure = new Error('full');
  await expect(commitName('second', CONFIRMED)).rejects.toThrow('full');
  store.failure = undefined;
  await datastores.edit(bob, 'running', mergeShop({ name: 'direct' }));
  expect(await nameAfter(600)).toBe('direct');
});

it('keeps the first timer when a follow-up fails', async () => {
  await commitName('second', CONFIRMED);
  store.failure = new Error('full');
  await expect(commitName('third', { confirmed: true, timeoutSeconds: 600 })).rejects.toThrow(
    'full',
  );
  store.failure = undefined;
  expect(await nameAfter(60)).toBe('first');
});

it('tries a rollback again until it works', async () => {
  await commitName('second', CONFIRMED);
  store.failure = new Error('full');
  expect(await nameAfter(60)).toBe('second');
  store.failure = undefined;
  expect(await nameAfter(10)).toBe('first');
});

it('waits out a timeout beyond the range of one timer', async () => {
  await commitName('second', { confirmed: true, timeoutSeconds: 2 ** 23 });
  expect([await nameAfter(2 ** 23 - 1), await nameAfter(1)]).toEqual(['second', 'first']);
});

it('is undone by a restart, even past the retention of the history', async () => {
  await commitName('second', { ...CONFIRMED, persist: 'token' });
  await datastores.edit(bob, 'running', mergeShop({ name: 'third' }));
  await datastores.edit(bob, 'running', mergeShop({ name: 'fourth' }));
  await datastores.close();
  datastores = await openDatastores({ store });
  expect(await nameAfter(0)).toBe('first');
  expect(datastores.history.latest?.comment).toContain('the agent restarted');
});

it('outlives a restart once confirmed', async () => {
  await commitName('second', CONFIRMED);
  await datastores.commit(alice);
  datastores = await openDatastores({ store });
  expect(await nameAfter(600)).toBe('second');
});

it('refuses a RESTCONF edit, which the rollback would take away', async () => {
  await commitName('second', CONFIRMED);
  await expect(
    datastores.edit(sessionOf(0), 'running', mergeShop({ name: 'x' })),
  ).rejects.toMatchObject({
    diagnostics: [{ tag: 'in-use' }],
  });
});
