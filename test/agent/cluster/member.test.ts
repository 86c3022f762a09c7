import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { ClusterMember, type Duties } from '../../../agent/cluster/member.js';
import { ALL_RIGHTS } from '../../../datastore/access/rights.js';
import { Datastores } from '../../../datastore/datastores.js';
import { Follower } from '../../../datastore/store/follower.js';
import type { Candidate, Leader, SharedStore } from '../../../datastore/store/shared-store.js';
import type { RecordWrite } from '../../../datastore/store/store.js';
import { Validator } from '../../../yang/validation/validator.js';
import { MemoryStore, NO_LOG, sessionOf } from '../../support/datastores.js';
import { mergeShop, shopOf, shopSchema as schema } from '../../support/shop.js';

/** The test plays the other agents. */
class ScriptedStore extends MemoryStore implements SharedStore {
  readonly url = 'etcd://test';
  readonly news: RecordWrite[][] = [];
  leader: Leader | undefined;
  term = 0;
  rounds = 0;
  ending = new AbortController();

  async catchUp(apply: (writes: readonly RecordWrite[]) => void) {
    this.rounds++;
    for (const writes of this.news.splice(0)) apply(writes);
  }

  changed = () => sleep(1);

  async campaign(candidate: Candidate) {
    this.leader = { ...candidate, term: ++this.term };
    this.ending = new AbortController();
    return { term: this.term, ended: this.ending.signal };
  }

  async resign() {
    this.leader = undefined;
  }
}

async function newMember(start: Duties['start'] = async () => {}) {
  const store = new ScriptedStore();
  const options = {
    ...{ store, schema, validator: new Validator(schema), log: NO_LOG, distinctStartup: false },
    ...{ retention: { commits: 10, bytes: Infinity }, rightsOf: () => ALL_RIGHTS },
  };
  const follower = await Follower.open(options, options);
  const datastores = new Datastores(options, follower.committer);
  const stops: number[] = [];
  const member = new ClusterMember(
    { store, follower, datastores, log: NO_LOG, onChange: () => {} },
    { start, started: async () => {}, stop: async () => void stops.push(store.term) },
  );
  onTestFinished(() => member.leave());
  return { store, datastores, member, stops };
}

const other = { name: 'other', term: 100 };

it('does not stand for election while the configuration does not fit its modules', async () => {
  const { store, datastores, member } = await newMember();
  store.news.push([['running/shop:shop', '{"name":"a","colour":"red"}']]);
  await member.join({ name: 'me' });
  await expect.poll(() => store.rounds).toBeGreaterThan(3);
  expect(member.status).toMatchObject({
    role: 'standby',
    term: 0,
    fault: expect.stringContaining('does not fit'),
  });
  store.news.push([['running/shop:shop', '{"name":"b"}']]);
  await expect.poll(() => member.status.role).toBe('leader');
  expect(shopOf(datastores.snapshot('running'))).toEqual({ name: 'b' });
});

it('fails to join if it is elected at once and its adapters cannot start', async () => {
  const { store, member, stops } = await newMember(() => Promise.reject(new Error('no socket')));
  await expect(member.join({ name: 'me' })).rejects.toThrow('no socket');
  expect([store.leader, stops]).toEqual([undefined, [1]]);
});

it('resigns and stays a standby if they cannot start at a later election', async () => {
  const { store, datastores, member, stops } = await newMember(() =>
    Promise.reject(new Error('no')),
  );
  store.leader = other;
  await member.join({ name: 'me' });
  store.leader = undefined;
  await expect.poll(() => stops).toContain(1);
  await expect(datastores.edit(sessionOf(1), 'running', mergeShop({ name: 'a' }))).rejects.toThrow(
    'standby',
  );
});

it('has dropped its locks, its candidate and its confirmed commit when it leads again', async () => {
  const { store, datastores, member, stops } = await newMember();
  const alice = sessionOf(1);
  await member.join({ name: 'me' });
  await datastores.lock(alice, 'running');
  await datastores.edit(alice, 'candidate', mergeShop({ name: 'unconfirmed' }));
  await datastores.commit(alice, { confirmed: true });
  await datastores.edit(alice, 'candidate', mergeShop({ name: 'draft' }));
  store.ending.abort('deposed');
  await expect.poll(() => member.status).toMatchObject({ role: 'leader', term: 2 });
  expect(stops).toEqual([1]);
  expect(datastores.lockOf('running')).toBeUndefined();
  expect(datastores.snapshot('candidate').isEmpty).toBe(true);
  expect(datastores.history.latest?.comment).toContain('another agent took over');
});
