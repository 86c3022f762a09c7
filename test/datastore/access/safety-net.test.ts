// No user can turn locks, the candidate, confirmed commits or the history against another.
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import type { Session } from '../../../datastore/session.js';
import { YangError } from '../../../yang/error.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import {
  ADMIN,
  faultOf,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';
import { deny, guestRules, permit, site, siteSchema } from '../../support/site.js';

/** There is no rule for the reader. The guest may write the site, but not the motto. */
const [READER, GUEST] = [userSession('reader', 3), userSession('guest')];
const CONFIRMED = { confirmed: true, timeoutSeconds: 4_000_000 };
const PERSISTENT = { ...CONFIRMED, persist: 'token' };
const motto = (text: string) => ({ 'site:motto': text });
let t: TestServices;

const stage = (session: Session, object: object) =>
  t.datastores.edit(session, 'candidate', [
    { operation: 'merge', path: [], content: t.tree(object) },
  ]);
const tagOf = async (work: Promise<unknown>) => (await faultOf(work)).tag;
const valueAt = async (path: string) => JSON.stringify(await t.read({ path: t.path(path) }));
const pending = () =>
  t.read({ datastore: 'operational', path: t.path('/yangway-history:confirmed-commit') });

async function history(session: Session, name: string, input = {}) {
  const path = t.path(`/yangway-history:${name}`);
  const body = branchFromObject(siteSchema, (path[0]!.node as OperationSchema).input, input);
  return branchToObject(await t.operations.invoke(session, path, body));
}

async function commitAs(session: Session, object: object, options: object = CONFIRMED) {
  await stage(session, object);
  await t.datastores.commit(session, options);
}

beforeEach(async () => {
  t = await openTestServices(siteSchema, { distinctStartup: true });
  await t.merge({ ...motto('first'), ...site({ name: 'first' }) });
  await t.merge(guestRules([deny('/site:site/vault'), permit('/site:site')]));
});
afterEach(() => t.datastores.close());

describe('a user who may write nothing', () => {
  it.each<[string, () => Promise<unknown>]>([
    ['lock running', () => t.datastores.lock(READER, 'running')],
    ['lock the candidate', () => t.datastores.lock(READER, 'candidate')],
    ['lock startup', () => t.datastores.lock(READER, 'startup')],
    ['make an empty confirmed commit', () => t.datastores.commit(READER, CONFIRMED)],
    ['make a persistent one', () => t.datastores.commit(READER, PERSISTENT)],
    ['discard the candidate', () => t.datastores.discardChanges(READER)],
    ['reset the candidate', () => t.datastores.copy(READER, 'running', 'candidate')],
    ['save running', () => t.datastores.copy(READER, 'running', 'startup')],
    ['roll back to what is running', () => history(READER, 'rollback', { id: '2' })],
  ])('cannot %s', async (_, work) => {
    expect(await tagOf(work())).toBe('access-denied');
  });

  it('cannot end a commit with its token, nor test a guess of the token', async () => {
    await commitAs(ADMIN, motto('second'), PERSISTENT);
    for (const persistId of ['token', 'wrong']) {
      expect(await tagOf(t.datastores.commit(READER, { persistId }))).toBe('access-denied');
      expect(await tagOf(t.datastores.cancelCommit(READER, persistId))).toBe('access-denied');
    }
  });

  it('saves nothing by a RESTCONF edit that changes nothing', async () => {
    await t.merge(motto('first'), { ...READER, id: 0, protocol: 'restconf' });
    expect(t.datastores.snapshot('startup').isEmpty).toBe(true);
  });

  it('may lock if a rule names that RPC, and not if one permits every RPC', async () => {
    const rule = { 'access-operations': 'exec', action: 'permit' };
    await t.remove('/ietf-netconf-acm:nacm');
    await t.merge(guestRules([{ ...rule, 'rpc-name': '*' }]));
    expect(await tagOf(t.datastores.lock(GUEST, 'running'))).toBe('access-denied');
    await t.merge(guestRules([{ ...rule, 'rpc-name': 'lock' }]));
    await t.datastores.lock(GUEST, 'running');
    expect(t.datastores.lockOf('running')?.session).toBe(GUEST);
  });

  it('hears of a fault in the candidate only if it lies in what may be read', async () => {
    let path = t.path('/site:site/vault/secret');
    const check = () =>
      Promise.reject(new YangError({ tag: 'invalid-value', message: 'x1', path }));
    t.datastores.addParticipant({ plan: () => ({ check }) });
    await t.datastores.validate(READER, 'candidate');
    expect((await faultOf(t.datastores.validate(GUEST, 'candidate'))).message).not.toContain('x1');
    path = t.path('/site:site/name');
    expect((await faultOf(t.datastores.validate(READER, 'candidate'))).message).toBe('x1');
  });
});

describe('a user who may write a part', () => {
  it('counts as a writer with the right to a single entry', async () => {
    await t.remove('/ietf-netconf-acm:nacm');
    await t.merge(guestRules([permit("/site:site/port[name='a']/mtu", 'update')]));
    await t.datastores.lock(GUEST, 'candidate');
    expect(t.datastores.lockOf('candidate')?.session).toBe(GUEST);
  });

  it('gets no edit of another to undo, unless it is within that part', async () => {
    await commitAs(GUEST, site({ name: 'second' }));
    expect(await faultOf(t.merge(motto('second')))).toMatchObject({
      tag: 'in-use',
      message: expect.stringMatching(/"guest" is pending until .*abort-confirmed-commit/),
    });
    await t.merge(site({ name: 'third' }));
    await t.datastores.endSession(GUEST);
    expect(await valueAt('/site:site/name')).toContain('first');
  });

  it('cannot confirm, cancel or save a commit beyond that part', async () => {
    await commitAs(ADMIN, motto('second'), PERSISTENT);
    expect([
      await tagOf(t.datastores.commit(GUEST, { persistId: 'token' })),
      await tagOf(t.datastores.cancelCommit(GUEST, 'token')),
      await tagOf(t.datastores.copy(GUEST, 'running', 'startup')),
      await tagOf(history(GUEST, 'abort-confirmed-commit')),
    ]).toEqual(Array(4).fill('access-denied'));
  });

  it('discards its own changes, also after running has moved on, but not those of others', async () => {
    await stage(GUEST, site({ name: 'second' }));
    await t.merge(motto('second'));
    await t.datastores.discardChanges(GUEST);
    await stage(ADMIN, motto('third'));
    await stage(GUEST, site({ name: 'third' }));
    expect(await tagOf(t.datastores.discardChanges(GUEST))).toBe('access-denied');
  });

  it("cannot leave a candidate behind with which an admin undoes the admin's own edit", async () => {
    await stage(GUEST, site({ name: 'second' }));
    await t.merge(motto('second'));
    expect(await tagOf(commitAs(ADMIN, site({ tag: ['new'] }), {}))).toBe('in-use');
    expect(await valueAt('/site:motto')).toContain('second');
  });

  it('rolls back a change there, and is told nothing of a hidden one', async () => {
    await t.merge(site({ name: 'second' }), GUEST);
    await history(GUEST, 'rollback', { id: '2' });
    expect(await valueAt('/site:site/name')).toContain('first');
    const fault = await faultOf(history(GUEST, 'rollback', { id: '1' }));
    expect(fault).toEqual({
      tag: 'access-denied',
      message: 'The user "guest" may not delete a node under /.',
    });
  });
});

describe('an admin', () => {
  it('sees who has a commit pending and until when, but not its token', async () => {
    await commitAs(GUEST, site({ name: 'second' }), PERSISTENT);
    const { expires, ...rest } = (await pending())['yangway-history:confirmed-commit'];
    expect(rest).toEqual({
      user: 'guest',
      protocol: 'netconf',
      persistent: true,
      'rollback-to': '2',
    });
    expect((Date.parse(expires) - Date.now()) / 4e9).toBeCloseTo(1, 4);
  });

  it.each([CONFIRMED, PERSISTENT])("cancels another's commit, past a lock: %j", async (options) => {
    await t.datastores.lock(GUEST, 'running');
    await commitAs(GUEST, site({ name: 'second' }), options);
    await t.datastores.cancelCommit(ADMIN);
    expect(await valueAt('/site:site/name')).toContain('first');
    expect(await pending()).toEqual({});
  });

  it('aborts their own commit whose token is lost', async () => {
    await commitAs(ADMIN, motto('second'), PERSISTENT);
    expect(await tagOf(t.datastores.cancelCommit(ADMIN))).toBe('in-use');
    await history(ADMIN, 'abort-confirmed-commit');
    expect(await valueAt('/site:motto')).toContain('first');
  });
});

it.each([{ timeoutSeconds: 5 }, { persist: 'token' }])(
  'warns that a commit with only %j is final',
  async (options) => {
    await commitAs(ADMIN, motto('second'), options);
    expect(JSON.stringify(t.log.lines)).toContain('so it is final');
  },
);

it('tells of a commit only as much as its changes may be read', async () => {
  const commit = (object: object, comment: string) =>
    t.datastores.edit(
      ADMIN,
      'running',
      [{ operation: 'merge', path: [], content: t.tree(object) }],
      { comment },
    );
  await t.remove('/site:site');
  await commit(site({ vault: { secret: 'a' } }), 'hidden');
  await commit(site({ name: 'b', vault: { secret: 'b' } }), 'partly hidden');
  await commit(site({ name: 'c' }), 'open');
  const known = { time: expect.any(String), user: 'root', protocol: 'netconf' };
  expect(await history(READER, 'list-commits', { limit: 3 })).toMatchObject({
    commit: [{ id: '6', ...known, comment: 'open' }, { id: '5', ...known }, { id: '3' }],
    more: true,
  });
  expect(await history(READER, 'list-commits', { offset: 1, limit: 1 })).toEqual({
    commit: [{ id: '5', ...known }],
    more: true,
  });
  for (const id of ['4', '7']) {
    const message = `There is no commit ${id} that you may read.`;
    await expect(history(READER, 'show-commit', { id })).rejects.toThrow(message);
  }
  expect(await history(ADMIN, 'show-commit', { id: '4' })).toMatchObject({ comment: 'hidden' });
});

it('lists a commit whose comment was stored with a control character', async () => {
  const edits = [{ operation: 'merge', path: [], content: t.tree(motto('x')) }] as const;
  await t.datastores.edit(ADMIN, 'running', edits, { comment: 'a\x1bb\ud800' });
  expect(await history(READER, 'list-commits', { limit: 1 })).toMatchObject({
    commit: [{ comment: 'a\ufffdb\ufffd' }],
  });
});
