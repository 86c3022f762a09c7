import fc from 'fast-check';
import { expect, it } from 'vitest';
import { replacement } from '../../../datastore/datastores.js';
import { Follower } from '../../../datastore/store/follower.js';
import type { RecordWrite } from '../../../datastore/store/store.js';
import type { Branch, Entries } from '../../../yang/data/tree.js';
import { findAt } from '../../../yang/data/path.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { MemoryStore, NO_LOG, openDatastores, sessionOf } from '../../support/datastores.js';
import { schemaOf } from '../../support/schema.js';
import { anyShop, mergeShop, SHOP, shopOf, shopPath, shopSchema } from '../../support/shop.js';

const retention = { commits: 3, bytes: Infinity };
const alice = sessionOf(1);

class LoggingStore extends MemoryStore {
  readonly unread: RecordWrite[] = [];

  override async write(writes: Iterable<RecordWrite>) {
    await super.write(writes);
    this.unread.push(...this.lastWrite);
  }
}

async function pair({ schema = shopSchema, distinctStartup = false } = {}) {
  const store = new LoggingStore();
  const storage = { store, schema, validator: new Validator(schema) };
  const follower = await Follower.open(storage, { log: NO_LOG, retention, distinctStartup });
  const leader = await openDatastores({ store, retention, distinctStartup });
  return { store, leader, follower, catchUp: () => follower.follow(store.unread.splice(0)) };
}

function ranksOf(root: Branch) {
  const entries = findAt(root, shopPath('queue')) as Entries;
  return [...entries.entries()].map(([key]) => [key, entries.rankOf(key)]);
}

it('has the leader’s running, startup and history after any commits, one by one or together', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(anyShop, fc.boolean(), fc.boolean()), { maxLength: 8 }),
      async (steps) => {
        const { leader, follower, catchUp } = await pair({ distinctStartup: true });
        for (const [root, saves, waits] of steps) {
          await leader.edit(alice, 'running', replacement(root));
          if (saves) await leader.copy(alice, 'running', 'startup');
          if (waits) continue;
          catchUp();
          const { running, startup, history } = follower.committer;
          expect(branchToObject(running)).toEqual(branchToObject(leader.snapshot('running')));
          expect(branchToObject(startup!)).toEqual(branchToObject(leader.snapshot('startup')));
          expect(history.commits).toEqual(leader.history.commits);
        }
      },
    ),
    { seed: 1 },
  ));

it('keeps the ranks of a list whose gaps run out, so that it can write on', async () => {
  const { leader, follower, catchUp } = await pair();
  await leader.edit(alice, 'running', mergeShop({ queue: ['first', 'last'] }));
  const placement = { where: 'after', point: ['first'] } as const;
  for (let at = 0; at < 80; at++) {
    const content = `n${at}`;
    await leader.edit(alice, 'running', [
      { operation: 'create', path: shopPath(`queue=${content}`), content, placement },
    ]);
    catchUp();
    expect(ranksOf(follower.committer.running)).toEqual(ranksOf(leader.snapshot('running')));
  }
});

it('stays where it is while the configuration does not fit, and catches up once it does', async () => {
  const schema = schemaOf(
    SHOP.replace('leaf percent { type uint8;', 'leaf percent { type uint8 { range 0..50; }'),
  );
  const { leader, follower, catchUp } = await pair({ schema });
  await leader.edit(alice, 'running', mergeShop({ sale: { percent: 90 }, item: [{ name: 'a' }] }));
  expect(catchUp).toThrow('does not fit the loaded modules');
  expect(follower.committer.running.isEmpty).toBe(true);
  await leader.edit(alice, 'running', mergeShop({ sale: { percent: 5 } }));
  catchUp();
  expect(shopOf(follower.committer.running)).toEqual({
    sale: { percent: 5 },
    item: [{ name: 'a' }],
  });
  expect(follower.committer.history.commits).toHaveLength(2);
});

it('rewrites records of another revision when it takes over, and not before', async () => {
  const schema = schemaOf(SHOP.replace('list item {', 'list item { ordered-by user;'));
  const { store, leader, follower, catchUp } = await pair({ schema });
  await leader.edit(alice, 'running', mergeShop({ item: [{ name: 'a' }] }));
  catchUp();
  expect(store.records.get('running/shop:shop/item=a')).toBe('{"name":"a"}');
  await follower.takeOver();
  expect(store.records.get('running/shop:shop/item=a')).toMatch(/^\d+ {"name":"a"}$/);
});
