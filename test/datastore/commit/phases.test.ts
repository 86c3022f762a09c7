import { expect, it } from 'vitest';
import { YangError } from '../../../yang/error.js';
import { MemoryStore, openDatastores, sessionOf } from '../../support/datastores.js';
import { mergeShop } from '../../support/shop.js';

/** Commits through participants a and b, failing at the named points, and tells what ran. */
async function commitFailingAt(...failing: string[]) {
  const trace: string[] = [];
  const store = new MemoryStore();
  if (failing.includes('store')) store.failure = new Error('No space left on device');
  const datastores = await openDatastores({ store });
  const run = (point: string) => async () => {
    trace.push(point);
    if (failing.includes(point)) throw new YangError({ tag: 'operation-failed', message: point });
  };
  const step = (name: string) => ({ apply: run(name), undo: run(`undo ${name}`) });
  for (const name of ['a', 'b']) {
    datastores.addParticipant({
      plan: () => ({
        check: run(`check ${name}`),
        removals: step(`remove ${name}`),
        updates: step(`update ${name}`),
      }),
    });
  }
  datastores.onChange(() => trace.push('publish'));
  const recordsAtStart = store.records.size;
  const tags = await datastores.edit(sessionOf(1), 'running', mergeShop({ name: 'corner' })).then(
    () => [],
    (error: YangError) => error.diagnostics.map(({ tag }) => tag),
  );
  const kept = [
    !datastores.snapshot('running').isEmpty,
    store.records.size > recordsAtStart,
    !!datastores.history.latest,
  ];
  return { trace: trace.join(', '), tags, kept };
}

const CHECKED = 'check a, check b';
const APPLIED = `${CHECKED}, remove b, remove a, update a, update b`;
const UNDONE = `${APPLIED}, undo update b, undo update a, undo remove a, undo remove b`;

it('checks, removes in reverse order, updates, stores and publishes', async () => {
  expect(await commitFailingAt()).toEqual({
    trace: `${APPLIED}, publish`,
    tags: [],
    kept: [true, true, true],
  });
});

it.each([
  [['check b'], CHECKED, ['operation-failed']],
  [
    ['remove a'],
    `${CHECKED}, remove b, remove a, undo remove a, undo remove b`,
    ['operation-failed'],
  ],
  [['update b'], UNDONE, ['operation-failed']],
  [['store'], UNDONE, ['resource-denied']],
  [['store', 'undo update a'], UNDONE, ['resource-denied', 'rollback-failed']],
])('undoes what ran when %j fails', async (failing, trace, tags) => {
  expect(await commitFailingAt(...failing)).toEqual({ trace, tags, kept: [false, false, false] });
});
