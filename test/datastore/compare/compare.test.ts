// RFC 9144.
import { describe, expect, it } from 'vitest';
import type { Session } from '../../../datastore/session.js';
import { readEdits } from '../../../yang/document/read-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { sameData } from '../../../yang/edit/diff.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { writeJson } from '../../../yang/json/write.js';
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
  container top {
    leaf name { type string; }
    leaf pin { nacm:default-deny-all; type string; }
    leaf-list queue { type string; ordered-by user; }
    list port {
      key id;
      leaf id { type uint32; }
      leaf mtu { type uint32; default 1500; }
      leaf note { type string; }
      leaf status { config false; type string; }
    }
  } }`);
const rpc = schema.root.operations.find(({ name }) => name === 'compare')!;
const POINT = 'ietf-netconf-private-candidate-compare:reference-point';

async function setUp(running: object, candidate: object = running) {
  const services = await openTestServices(schema);
  const stage = (top: object, session = ADMIN) =>
    services.datastores.copy(session, services.tree({ 'm:top': top }), 'candidate');
  await services.merge({ 'm:top': running });
  await stage(candidate);
  async function compare(source: string, target: string, more = {}, session: Session = ADMIN) {
    const sides = { source: `ietf-datastores:${source}`, target: `ietf-datastores:${target}` };
    const input = branchFromObject(schema, rpc.input, { ...sides, ...more });
    const output = await services.operations.invoke(session, [{ node: rpc }], input);
    const text = [...writeJson(schema, output)].join('').replaceAll('ietf-nmda-compare:', '');
    return JSON.parse(text);
  }
  const edits = async (...call: Parameters<typeof compare>) =>
    (await compare(...call)).differences['yang-patch'].edit ?? [];
  const summary = async (...call: Parameters<typeof compare>) =>
    (await edits(...call)).map(({ operation, target }) => `${operation} ${target}`);
  return { ...services, stage, compare, edits, summary };
}

describe('compare', () => {
  it('gives the patch that turns the source into the target, with the values of both', async () => {
    const { edits, compare, datastores } = await setUp(
      { name: 'old', queue: ['a', 'b', 'c'], port: [{ id: 1 }, { id: 2 }] },
      { name: 'new', queue: ['c', 'a', 'x', 'b'], port: [{ id: 2, note: 'n' }] },
    );
    const [first] = await edits('running', 'candidate');
    expect(first).toEqual({
      'edit-id': '1',
      operation: 'replace',
      target: '/m:top/name',
      value: { 'm:name': 'new' },
      'source-value': { 'm:name': 'old' },
    });
    for (const [from, to] of [
      ['running', 'candidate'],
      ['candidate', 'running'],
    ] as const) {
      const patch = (await compare(from, to)).differences['yang-patch'];
      for (const edit of patch.edit) delete edit['source-value'];
      const file = sourceFileOf(JSON.stringify({ 'ietf-yang-patch:yang-patch': patch }));
      const patched = applyEdits(datastores.snapshot(from), readEdits(schema, file));
      expect(sameData(patched, datastores.snapshot(to))).toBe(true);
    }
  });

  it('tells what is not in effect, and takes neither defaults nor state for a difference', async () => {
    const { state, summary, edits } = await setUp({
      port: [{ id: 1 }, { id: 2, mtu: 9000 }, { id: 3 }],
    });
    state.registerObject('/m:top/port', () => [
      { id: 1, status: 'up' },
      { id: 2, mtu: 1400 },
    ]);
    expect(await summary('intended', 'operational')).toEqual([
      'replace /m:top/port=2/mtu',
      'delete /m:top/port=3',
    ]);
    const all = { all: [null], 'xpath-filter': '/m:top/port[id=1]' };
    expect(await summary('intended', 'operational', all)).toEqual(['create /m:top/port=1/status']);
    const [edit] = await edits('operational', 'intended', { 'report-origin': [null] });
    expect([edit.value, edit['source-value']]).toEqual([
      { 'm:mtu': 9000 },
      { 'm:mtu': 1400, '@m:mtu': { 'ietf-origin:origin': 'ietf-origin:system' } },
    ]);
    expect(await summary('operational', 'operational')).toEqual([]);
  });

  it.each([
    ['/m:top/name', ['create /m:top/name']],
    ['/m:top/port/note', ['replace /m:top/port=1/note', 'create /m:top/port=2/note']],
    ["/m:top/port[note='a']", ['replace /m:top/port=1/note', 'create /m:top/port=1/mtu']],
    ['/m:top/port[mtu=9000]/note', ['replace /m:top/port=1/note']],
    ["//note[.='c']", ['create /m:top/port=2/note']],
    ['/m:top/port[id=3]', []],
  ])('compares what %s selects on either side', async (filter, expected) => {
    const { summary } = await setUp(
      { port: [{ id: 1, note: 'a' }, { id: 2 }, { id: 3 }] },
      { name: 'n', port: [{ id: 1, note: 'b', mtu: 9000 }, { id: 2, note: 'c' }, { id: 3 }] },
    );
    expect((await summary('running', 'candidate', { 'xpath-filter': filter })).sort()).toEqual(
      expected.sort(),
    );
  });

  it('says when a filter matches nothing, and refuses a datastore that is not there', async () => {
    const { compare } = await setUp({ name: 'n' });
    const filter = { 'subtree-filter': { 'm:top': { port: [{ id: 9 }] } } };
    expect(await compare('running', 'candidate', filter)).toEqual({ 'no-matches': [null] });
    expect((await faultOf(compare('startup', 'running'))).tag).toBe('invalid-value');
    expect((await faultOf(compare('running', 'candidate', { [POINT]: 'last-update' }))).tag).toBe(
      'invalid-value',
    );
  });

  it('takes the factory default too', async () => {
    const { summary } = await setUp({ name: 'n' });
    const source = 'ietf-factory-default:factory-default';
    expect(await summary('running', 'running', { source })).toEqual(['create /m:top/name']);
  });

  it('leaves out what the user may not read', async () => {
    const { summary, compare } = await setUp({ name: 'a', pin: '1' }, { name: 'b', pin: '2' });
    const user = userSession('guest');
    expect(await summary('running', 'candidate', {}, user)).toEqual(['replace /m:top/name']);
    const guess = { 'xpath-filter': "/m:top[pin='1']" };
    expect(await compare('running', 'candidate', guess, user)).toEqual({ 'no-matches': [null] });
  });

  it('compares a private candidate with its past', async () => {
    const { datastores, stage, merge, summary } = await setUp({ name: 'a' });
    const own = datastores.withPrivateCandidate({ ...ADMIN, id: 2 });
    await stage({ name: 'b' }, own);
    await merge({ 'm:top': { pin: '1' } });
    const [mine, theirs] = ['replace /m:top/name', 'create /m:top/pin'];
    expect(await summary('candidate', 'running', { [POINT]: 'last-update' }, own)).toEqual([
      theirs,
    ]);
    await datastores.update(own);
    expect(await summary('candidate', 'candidate', {}, own)).toEqual([mine]);
    expect(await summary('candidate', 'candidate', { [POINT]: 'creation-point' }, own)).toEqual([
      mine,
      theirs,
    ]);
  });

  it('replaces an entry that loses an annotation, which a merge would keep', async () => {
    const { edits } = await setUp(
      { port: [{ id: 1, '@': { 'm:remark': 'old' }, mtu: 9000 }, { id: 2 }] },
      { port: [{ id: 1, mtu: 9000, note: 'new' }] },
    );
    const all = await edits('running', 'candidate');
    expect(all.find(({ operation }) => operation === 'replace')).toMatchObject({
      target: '/m:top/port=1',
      value: { 'm:port': [{ id: 1, mtu: 9000, note: 'new' }] },
    });
  });

  it('shows annotations that differ', async () => {
    const remark = { 'm:remark': 'new' };
    const { edits } = await setUp(
      { name: 'n', port: [{ id: 1 }] },
      { name: 'n', '@name': remark, port: [{ id: 1, '@': remark }] },
    );
    expect(await edits('running', 'candidate')).toMatchObject([
      { operation: 'merge', value: { 'm:port': [{ id: 1, '@': remark }] } },
      { operation: 'replace', value: { 'm:name': 'n', '@m:name': remark } },
    ]);
  });

  it.each([
    ['candidate', {}, 1],
    ['candidate', { 'xpath-filter': "/m:top/port[note='x']" }, 1],
    ['operational', {}, 0],
  ])('costs what differs from %s, with %o', async (target, more, count) => {
    const port = Array.from({ length: 5000 }, (_, id) => ({ id }));
    const { datastores, path, summary } = await setUp({ port });
    await datastores.edit(ADMIN, 'candidate', [
      { operation: 'merge', path: path('m:top/port=7/note'), content: 'x' },
    ]);
    for (const session of [ADMIN, userSession('guest')]) {
      const work = async () =>
        expect(await summary('running', target, more, session)).toHaveLength(count);
      expect(await entriesTouchedBy(work)).toBeLessThan(1000);
    }
  });
});
