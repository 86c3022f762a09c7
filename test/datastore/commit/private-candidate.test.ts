import { describe, expect, it, vi } from 'vitest';
import { findAt } from '../../../yang/data/path.js';
import type { Session } from '../../../datastore/session.js';
import { YangError } from '../../../yang/error.js';
import {
  ADMIN,
  agentSchemaOf,
  entriesTouchedBy,
  faultOf,
  openTestServices,
  userSession,
} from '../../support/services.js';

const schema = agentSchemaOf(`module m { yang-version 1.1; namespace urn:m; prefix m;
  import ietf-yang-metadata { prefix md; }
  import ietf-netconf-acm { prefix nacm; }
  md:annotation remark { type string; }
  list item { key id; leaf id { type uint32; } leaf note { type string; } }
  leaf pin { nacm:default-deny-all; type string; } }`);

async function setUp(size = 3) {
  const services = await openTestServices(schema);
  const { datastores, path } = services;
  await services.merge({ 'm:item': Array.from({ length: size }, (_, id) => ({ id })) });
  return {
    ...services,
    open: (id: number) => datastores.withPrivateCandidate({ ...ADMIN, id }),
    stage: (session: Session, id: number, content: string) =>
      datastores.edit(session, 'candidate', [
        { operation: 'merge', path: path(`m:item=${id}/note`), content },
      ]),
    noteOf: (id: number, session?: Session) =>
      findAt(
        datastores.snapshot(session ? 'candidate' : 'running', session),
        path(`m:item=${id}/note`),
      ),
  };
}

describe('private candidates', () => {
  it('add nothing to a write, and each commit costs its own change, with a thousand open', async () => {
    const { datastores, open, stage, merge, noteOf } = await setUp(5000);
    const write = (note: string) =>
      entriesTouchedBy(() => merge({ 'm:item': [{ id: 4000, note }] }));
    await write('first');
    const alone = await write('second');
    const sessions = Array.from({ length: 1000 }, (_, index) => open(index + 2));
    for (const session of sessions) await stage(session, session.id, 'own');
    expect(await write('third')).toBe(alone);
    for (const session of sessions.slice(1)) await datastores.commit(session);
    expect(await entriesTouchedBy(() => datastores.commit(sessions[0]))).toBeLessThan(50);
    expect(sessions.filter(({ id }) => noteOf(id) !== 'own')).toEqual([]);
  });

  it('let go of an old running when memory is short, unless they have changes', async () => {
    const { datastores, memory, open, stage, merge, noteOf } = await setUp();
    const [idle, busy, late] = [open(2), open(3), open(4)];
    for (const session of [idle, late]) datastores.snapshot('candidate', session);
    await stage(busy, 0, 'own');
    await merge({ 'm:item': [{ id: 1, note: 'newer' }] });
    expect(noteOf(1, idle)).toBeUndefined();
    vi.spyOn(memory, 'used', 'get').mockReturnValue(memory.capacity * 0.7);
    expect((await faultOf(stage(busy, 99, 'a new entry'))).tag).toBe('resource-denied');
    expect([noteOf(1, idle), noteOf(1, busy), noteOf(0, busy)]).toEqual([
      'newer',
      undefined,
      'own',
    ]);
    // Its own edit is the one that finds memory short, and must not undo what it has not seen.
    vi.restoreAllMocks();
    datastores.snapshot('candidate', late);
    await merge({ 'm:item': [{ id: 1, note: 'newest' }] });
    vi.spyOn(memory, 'used', 'get').mockReturnValue(memory.capacity * 0.7);
    await stage(late, 2, 'short');
    await datastores.commit(late);
    expect([noteOf(1), noteOf(2)]).toEqual(['newest', 'short']);
  });

  it('outlast a lost leadership, unlike partial locks, and get back what was pending', async () => {
    const { datastores, open, stage, noteOf, path } = await setUp();
    const [own, pending] = [open(2), open(3)];
    await stage(own, 0, 'own');
    await datastores.lockPart(ADMIN, { selects: ['/'], nodesIn: () => [path('m:item=0')] });
    await stage(pending, 1, 'pending');
    await datastores.commit(pending, { confirmed: true });
    await datastores.refuseWrites(() => new YangError({ tag: 'in-use', message: 'Standby.' }));
    expect((await faultOf(datastores.commit(own))).message).toBe('Standby.');
    await datastores.recover('another agent led');
    datastores.acceptWrites();
    await datastores.commit(own);
    expect([noteOf(0), noteOf(1)]).toEqual(['own', undefined]);
    await datastores.commit(pending);
    expect([noteOf(0), noteOf(1)]).toEqual(['own', 'pending']);
  });

  it('quote no value that the user may not read in a conflict', async () => {
    const { datastores, merge, tree } = await setUp();
    const rule = { name: 'r', 'access-operations': 'create update', action: 'permit' };
    const groups = { group: [{ name: 'g', 'user-name': ['blind'] }] };
    await merge({
      'ietf-netconf-acm:nacm': { groups, 'rule-list': [{ name: 'l', group: ['g'], rule: [rule] }] },
    });
    const own = datastores.withPrivateCandidate(userSession('blind'));
    await datastores.edit(own, 'candidate', [
      { operation: 'merge', path: [], content: tree({ 'm:pin': '1' }) },
    ]);
    await merge({ 'm:pin': '4711' });
    const { appTag, message, path } = await faultOf(datastores.commit(own));
    expect([appTag, path]).toEqual(['conflict', undefined]);
    expect(message).not.toMatch(/4711|pin/);
  });
});

describe('partial locks', () => {
  it('cost a write only what it changes, cover annotations, and are charged to the budget', async () => {
    const { datastores, memory, merge, path, editConfig } = await setUp(5000);
    const nodes = Array.from({ length: 4000 }, (_, id) => path(`m:item=${id}`));
    const holder = { ...ADMIN, id: 9 };
    await datastores.lockPart(holder, { selects: ['/'], nodesIn: () => nodes });
    expect(memory.reserved).toBeGreaterThan(nodes.length * 100);
    expect(
      await entriesTouchedBy(() => merge({ 'm:item': [{ id: 4500, note: 'x' }] })),
    ).toBeLessThan(50);
    const annotate = editConfig(
      '<item xmlns="urn:m" xmlns:m="urn:m" m:remark="x"><id>7</id></item>',
    );
    expect((await faultOf(annotate)).appTag).toBe('locked');
    await datastores.endSession(holder);
    expect(memory.reserved).toBe(0);
  });
});

it('catches a private candidate up by a copy of running, for a user who may not read all of it', async () => {
  const { datastores, merge, noteOf, path } = await setUp();
  const rule = [{ name: 'items', path: '/m:item', action: 'permit' }];
  const groups = { group: [{ name: 'g', 'user-name': ['ann'] }] };
  await merge({
    'm:pin': '1234',
    'ietf-netconf-acm:nacm': { groups, 'rule-list': [{ name: 'l', group: ['g'], rule }] },
  });
  const ann = datastores.withPrivateCandidate(userSession('ann'));
  await datastores.edit(ann, 'candidate', [
    { operation: 'merge', path: path('m:item=1/note'), content: 'mine' },
  ]);
  await merge({ 'm:item': [{ id: 2, note: 'theirs' }] });
  await datastores.copy(ann, 'running', 'candidate');
  expect([noteOf(1, ann), noteOf(2, ann)]).toEqual([undefined, 'theirs']);
  expect(await datastores.commit(ann)).toBeUndefined();
});
