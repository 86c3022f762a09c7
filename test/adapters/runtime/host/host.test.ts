import { describe, expect, it, onTestFinished } from 'vitest';
import {
  type Adapter,
  type Changes,
  defineAdapter,
  type Handlers,
} from '../../../../adapters/index.js';
import { type AgentOptions, createAgent } from '../../../../agent/index.js';
import { addUser } from '../../../../agent/users/manage-users.js';
import { UserFile } from '../../../../agent/users/user-file.js';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NO_LOG } from '../../../support/datastores.js';
import { RestconfClient } from '../../../support/restconf-client.js';
import { scratchFolder } from '../../../support/scratch.js';

const MODULE = `module garden {
  yang-version 1.1; namespace "urn:example:garden"; prefix g;
  container garden {
    leaf season { type string; default summer; }
    list bed {
      key name;
      leaf name { type string; }
      leaf litres { type uint8; default 5; }
      leaf moisture { config false; type uint8; }
      list plant { key "row column"; leaf row { type uint8; } leaf column { type uint8; } }
      action water { input { leaf minutes { type uint8; default 3; } } output { leaf done { type string; } } }
      notification dry { leaf moisture { type uint8; } }
    }
  }
  rpc measure { input { leaf moisture { type leafref { path "/garden/bed/moisture"; } } } }
}`;
const [GARDEN, BED, PLANT] = ['/garden:garden', '/garden:garden/bed', '/garden:garden/bed/plant'];

const adapterWith = (handlers: Handlers, more: Partial<Adapter> = {}) =>
  defineAdapter({ name: 'garden', config: [BED], start: () => handlers, ...more });

async function serve(extraAdapters: Adapter[], options: AgentOptions = {}) {
  const { stateDir = scratchFolder() } = options;
  const file = join(stateDir, 'garden.yang');
  writeFileSync(file, MODULE);
  if (!options.stateDir)
    await addUser(new UserFile(stateDir), 'ann', { admin: true, password: 'pw' });
  const ports = { netconfPort: 0, restconfPort: 0 };
  const agent = await createAgent({
    stateDir,
    yang: [file],
    adapters: 'none',
    log: NO_LOG,
    extraAdapters,
    ...ports,
    ...options,
  });
  const client = new RestconfClient({ port: agent.restconfPort, user: 'ann', password: 'pw' });
  onTestFinished(() => agent.close());
  const put = (garden: object) => client.put('garden:garden', { 'garden:garden': garden });
  return { agent, client, put };
}

/** An adapter that notes each call of `apply` as one line. */
function tracing(trace: string[], name: string, more: Partial<Adapter> = {}, fails = () => false) {
  const apply = (changes: Changes) => {
    const all = changes.of(BED).map(({ kind, keys }) => `${kind} ${keys}`);
    trace.push(`${name}${changes.initial ? ' initial' : ''}: ${all.join(', ')}`);
    if (fails()) throw new Error('the pump is stuck');
  };
  return adapterWith({ apply }, { name, ...more });
}

describe('changes', () => {
  it('hold only what changed, typed as RFC 7951 and with defaults', async () => {
    const seen: unknown[] = [];
    const check = (changes: Changes) => {
      for (const path of [BED, PLANT]) {
        for (const { kind, keys, before, after } of changes.of(path))
          seen.push([kind, keys, before, after]);
      }
      seen.push(
        changes.after.get(GARDEN)?.season,
        [...changes.after.all(PLANT, 'a', 1)].map(({ keys }) => keys),
      );
    };
    const { put } = await serve([adapterWith({ check }, { config: [BED, PLANT] })]);
    await put({ bed: [{ name: 'a' }, { name: 'b' }, { name: 'c' }] });
    seen.length = 0;
    const plant = [
      { row: 1, column: 2 },
      { row: 2, column: 2 },
    ];
    await put({ bed: [{ name: 'a', litres: 9, plant }, { name: 'b' }] });
    expect(seen).toEqual([
      ['changed', ['a'], { name: 'a', litres: 5 }, { name: 'a', litres: 9, plant }],
      ['removed', ['c'], { name: 'c', litres: 5 }, undefined],
      ['created', ['a', 1, 2], undefined, plant[0]],
      ['created', ['a', 2, 2], undefined, plant[1]],
      'summer',
      [['a', 1, 2]],
    ]);
  });

  it('come in dependency order, reversed for removals, and again at each start', async () => {
    const trace: string[] = [];
    const adapters = [tracing(trace, 'hose', { after: ['pump'] }), tracing(trace, 'pump')];
    const { agent, put } = await serve(adapters);
    await put({ bed: [{ name: 'a' }] });
    await put({ bed: [{ name: 'b' }] });
    await put({ bed: [{ name: 'b' }], season: 'winter' });
    await agent.close();
    await serve(adapters, { stateDir: agent.stateDir });
    expect(trace).toEqual([
      ...['pump initial: ', 'hose initial: ', 'pump: created a', 'hose: created a'],
      ...['hose: removed a', 'pump: removed a', 'pump: created b', 'hose: created b'],
      ...['pump initial: created b', 'hose initial: created b'],
    ]);
  });
});

describe('a commit fails, and the agent goes on', () => {
  it('when an adapter throws, after each got the reverse change', async () => {
    const trace: string[] = [];
    const fails = () => trace.at(-1) === 'hose: changed b, created c';
    const { client, put } = await serve([
      tracing(trace, 'pump'),
      tracing(trace, 'hose', {}, fails),
    ]);
    const garden = { bed: [{ name: 'a' }, { name: 'b' }] };
    await put(garden);
    trace.length = 0;

    const { error } = await put({ bed: [{ name: 'b', litres: 1 }, { name: 'c' }] });
    expect(error).toMatchObject({
      'error-tag': 'operation-failed',
      'error-message': 'The hose adapter failed: the pump is stuck',
    });
    expect(trace).toEqual([
      ...[
        'hose: removed a',
        'pump: removed a',
        'pump: changed b, created c',
        'hose: changed b, created c',
      ],
      ...['hose: removed c', 'hose: changed b', 'pump: removed c', 'pump: changed b'],
      ...['pump: created a', 'hose: created a'],
    ]);
    expect((await client.get('garden:garden')).json).toEqual({ 'garden:garden': garden });
  });

  it('when an adapter refuses, with the path that it names', async () => {
    const check = (changes: Changes) => {
      throw changes.of(BED)[0]!.refusal('That would flood the bed.', 'litres');
    };
    const { put } = await serve([adapterWith({ check })]);
    expect((await put({ bed: [{ name: 'a', litres: 200 }] })).error).toMatchObject({
      'error-tag': 'invalid-value',
      'error-path': "/garden:garden/bed[name='a']/litres",
      'error-message': 'That would flood the bed.',
    });
  });

  it('when an adapter hangs', async () => {
    const check = (changes: Changes) =>
      changes.of(BED)[0]!.keys[0] === 'slow' ? new Promise<void>(() => {}) : undefined;
    const { put } = await serve([adapterWith({ check })], { limits: { 'adapter-seconds': 0.2 } });
    expect((await put({ bed: [{ name: 'slow' }] })).error['error-message']).toContain(
      'did not answer within 0.2 s',
    );
    expect((await put({ bed: [{ name: 'quick' }] })).status).toBeLessThan(300);
  });
});

it('asks for state only when it is wanted, and keeps what is not in effect out of operational', async () => {
  const asked: unknown[] = [];
  const beds = ({ entry }: { entry?: unknown }) => (
    asked.push(entry),
    [{ name: 'a', moisture: 40 }]
  );
  const { client, put } = await serve([adapterWith({ state: { [BED]: beds } })]);
  await put({ bed: [{ name: 'a', litres: 2 }, { name: 'unbuilt' }] });
  await client.get('garden:garden?content=config');
  await client.get('yangway-agent:agent');
  expect((await client.get('garden:garden/bed=a/moisture')).json).toEqual({
    'garden:moisture': 40,
  });
  expect(asked).toEqual([['a']]);

  const { json } = await client.get('/restconf/ds/ietf-datastores:operational/garden:garden/bed');
  expect(json).toEqual({ 'garden:bed': [{ name: 'a', litres: 2, moisture: 40 }] });
});

it('runs actions and sends notifications', async () => {
  const adapter = defineAdapter({
    name: 'garden',
    config: [],
    start: (context) => ({
      operations: {
        [`${BED}/water`]: ({ minutes }, { keys, user }) => {
          context.notify(`${BED}/dry`, { moisture: 7 }, ...keys);
          return { done: `${user} watered ${keys} for ${minutes}` };
        },
      },
    }),
  });
  const { client, put } = await serve([adapter]);
  await put({ bed: [{ name: 'a' }] });
  const streams = await client.get(
    'ietf-restconf-monitoring:restconf-state/streams/stream=NETCONF/access=json/location',
  );
  const events = await client.events(new URL(Object.values<string>(streams.json)[0]!).pathname);

  expect((await client.post('garden:garden/bed=a/water')).json).toEqual({
    'garden:output': { done: 'ann watered a for 3' },
  });
  expect(JSON.parse((await events.next())!)['ietf-restconf:notification']).toMatchObject({
    'garden:garden': { bed: [{ name: 'a', dry: { moisture: 7 } }] },
  });
  expect((await client.post('garden:garden/bed=b/water')).status).toBeGreaterThanOrEqual(400);
});

it('validates the input of an RPC against state too', async () => {
  const state = { [BED]: () => [{ name: 'a', moisture: 40 }] };
  const { client } = await serve([
    adapterWith({ state, operations: { '/garden:measure': () => {} } }),
  ]);
  await client.call('garden:measure', { moisture: 40 });
  await expect(client.call('garden:measure', { moisture: 41 })).rejects.toThrow(
    'instance-required',
  );
});

describe('at start', () => {
  it('reports stored configuration that cannot be applied, and serves all the same', async () => {
    const { client } = await serve([tracing([], 'pump', {}, () => true)]);
    expect(
      (await client.get('yangway-agent:agent/adapter=pump')).json['yangway-agent:adapter'],
    ).toEqual([
      { name: 'pump', status: 'running', reason: 'The pump adapter failed: the pump is stuck' },
    ]);
  });

  it.each([
    [
      [adapterWith({}, { config: ['/garden:garden/bud'] })],
      'The garden adapter cannot start: The loaded modules have no node /garden:garden/bud.',
    ],
    [[adapterWith({}), adapterWith({})], 'Two adapters are named "garden".'],
    [[adapterWith({}, { after: ['garden'] })], 'in a circle: garden after garden.'],
  ])('refuses adapters that cannot work: %#', async (adapters, message) => {
    await expect(serve(adapters)).rejects.toThrow(message);
  });
});
