import { describe, expect, it } from 'vitest';
import { dryRun } from '../../../datastore/upgrade/dry-run.js';
import { keyOfValue } from '../../../yang/data/entry-key.js';
import { Branch, type Entries } from '../../../yang/data/tree.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { openDatastores } from '../../support/datastores.js';
import { device, held, heldAfter, leaf } from './device.js';
import { alice, configurationAfter, migrationOf, type Opening, standby } from './opening.js';

const peering = (key: string) =>
  `list peering { key "${key}"; ${leaf('from')} ${leaf('to')} leaf-list allow { type string; } }`;
const EAST = { from: 'east', to: 'west', allow: ['web'] };
const WEST = { from: 'west', to: 'east', allow: ['backup'] };

describe('a new order of keys', () => {
  it('leaves children with their entry, in running and in the history, and says so', async () => {
    const earlier = [{ peering: [EAST] }, { peering: [{ ...EAST, allow: ['ssh'] }, WEST] }];
    const { start, warnings } = await device(peering('from to'), [
      ...earlier,
      { peering: [EAST, WEST] },
    ]);
    const datastores = await start(peering('to from'));
    expect(held(datastores)).toEqual({ peering: [WEST, EAST] });
    expect(warnings()).toContain('/m:c/peering has the key "to from" in place of "from to".');
    expect(await heldAfter(datastores, 1)).toEqual(earlier[0]);
    // As show-commit does it: from one earlier configuration to the one before.
    const before = await datastores.history.rewind(await configurationAfter(datastores, 2), 2, 1);
    expect(branchToObject(before)['m:c']).toEqual(earlier[0]);
  });

  it('is followed into the history though the list is empty at the upgrade', async () => {
    const commits = [{ peering: [EAST] }, { peering: [EAST, WEST] }, {}];
    const { start } = await device(peering('from to'), commits);
    const datastores = await start(peering('to from'));
    expect(datastores.history.latest!.id).toBe(3);
    expect(await heldAfter(datastores, 1)).toEqual({ peering: [EAST] });
  });

  it('does not mislead a standby whose leader still has the old one', async () => {
    const { store, commit, under } = await device(peering('from to'), [{}]);
    const { follower, datastores, takeOver } = await standby(under(peering('to from')));
    for (const entries of [[EAST], [EAST, WEST], [WEST]]) {
      await commit({ peering: entries });
      follower.follow(store.lastWrite);
      expect(held(datastores)).toEqual({ peering: entries.toReversed() });
    }
    expect(await heldAfter(datastores, 1)).toEqual({ peering: [EAST] });
    await takeOver();
    expect([...store.records.keys()]).toContain('running/m:c/peering=east,west/allow=backup');
  });
});

it.each([
  ['uint32;', 7, 'uint64;', '7'],
  ['uint32;', 7, 'string;', '7'],
  ['uint32;', 7, 'decimal64 { fraction-digits 1; }', '7.0'],
  ['uint64;', '7', 'uint8;', 7],
  ['boolean;', true, 'enumeration { enum true; enum auto; }', 'true'],
  ['string;', '2001:DB8:0::1', 'inet:ipv6-address;', '2001:db8::1'],
  ['bits { bit a; bit b; }', 'a b', 'bits { bit b; bit a; }', 'b a'],
])('takes %s %j as %s %j, and says so', async (before, stored, after, expected) => {
  const { start, warnings } = await device(leaf('x', before), [{ x: stored }]);
  expect(held(await start(leaf('x', after)))).toEqual({ x: expected });
  expect(warnings()).toContain(
    `/m:c/x: ${JSON.stringify(stored)} becomes ${JSON.stringify(expected)}.`,
  );
});

it('does not log a secret that it rewrites', async () => {
  const secret = (type: string) => leaf('pin', `${type}; nacm:default-deny-all;`);
  const { start, warnings } = await device(secret('uint32'), [{ pin: 4711 }]);
  await start(secret('string'));
  expect(warnings()).toContain('/m:c/pin');
  expect(warnings()).not.toContain('4711');
});

it('keeps a key with the member of a union that it had, and its children with it', async () => {
  const list = (type: string) => `list l { key k; ${leaf('k', type)} leaf-list v { type uint8; } }`;
  const data = {
    l: [
      { k: '7', v: [1] },
      { k: '07', v: [2] },
    ],
  };
  const { start } = await device(list('string;'), [{ l: [data.l[0]] }, data]);
  const datastores = await start(list('union { type uint8; type string; }'));
  expect(held(datastores)).toEqual(data);
  expect(await heldAfter(datastores, 1)).toEqual({ l: [data.l[0]] });
});

it('gives a list that the user now orders the order in which it was shown', async () => {
  const list = (order: string) => `leaf-list n { type uint8; ordered-by ${order}; }`;
  const { start } = await device(list('system'), [{ n: [100, 9, 20] }]);
  expect(held(await start(list('user')))).toEqual({ n: [9, 20, 100] });
});

it.each([
  [
    'two keys that become one',
    'leaf-list a { type string; }',
    { a: ['::A', '::a'] },
    'leaf-list a { type inet:ipv6-address; }',
    /\/m:c\/a=.*same key/,
  ],
  [
    'two nodes that become rivals',
    leaf('a') + leaf('b'),
    { a: '1', b: '2' },
    `choice x { ${leaf('a') + leaf('b')} }`,
    /\/m:c.*"x"/,
  ],
  ['a new condition', leaf('a'), { a: '1' }, leaf('a', 'string; when "false()";'), /\/m:c\/a: /],
  ['an empty leaf that takes text', leaf('a', 'empty;'), { a: [null] }, leaf('a'), /\/m:c\/a: /],
  [
    'state',
    leaf('a'),
    { a: '1' },
    leaf('a', 'string; config false;'),
    /\/m:c\/a: .*no longer conf/,
  ],
  [
    'a further key',
    peering('from'),
    { peering: [{ from: 'a' }] },
    peering('from to'),
    /peering=a,: .*"to"/,
  ],
])('refuses %s with the path', async (_, before, data, after, named) => {
  const { start } = await device(before, [data]);
  await expect(start(after)).rejects.toThrow(named);
});

it('does not let a rollback drop one of two nodes that have become rivals', async () => {
  const commits = [{ a: '1' }, { a: '1', b: '2' }, { b: '2' }];
  const { start } = await device(leaf('a') + leaf('b'), commits);
  const datastores = await start(`choice x { ${leaf('a') + leaf('b')} }`);
  expect(await heldAfter(datastores, 2)).toEqual({ a: '1', b: '2' });
  expect(await heldAfter(datastores, 1)).toEqual({ a: '1' });
});

it('reports changed defaults and units once, and makes no commit for them', async () => {
  const body = (a: string, b: string) => leaf('a', `uint8; ${a}`) + leaf('b', `uint8; ${b}`);
  const { start, warnings } = await device(body('default 5;', 'units s;'), [{ b: 1 }]);
  const next = body('default 6;', 'units ms;') + leaf('new', 'uint8; default 1;');
  await start(next);
  expect((await start(next)).history.latest!.id).toBe(1);
  expect(warnings().split('\n')).toEqual([
    '/m:c/a: its default changes from "5" to "6".',
    '/m:c/b: its unit changes from "s" to "ms".',
  ]);
});

describe.each([
  ['a store of its own', openDatastores],
  ['a shared store', async (opening: Opening) => (await standby(opening)).takeOver()],
])('with %s', (_, open) => {
  const BOTH = leaf('a') + leaf('old');

  it('names what an unconfirmed commit deleted and the modules lack, and a drop is the way on', async () => {
    const { commit, under } = await device(BOTH, [{ a: 'kept', old: 'x' }]);
    await commit({ a: 'unconfirmed' }, true);
    await expect(open(under(leaf('a')))).rejects.toThrow(/commit 1[^]*\/m:c\/old: [^]*--migrate/);
    expect(held(await open(under(leaf('a'), [{ drop: '/m:c/old' }])))).toEqual({ a: 'kept' });
  });

  it('starts if only an unconfirmed commit does not fit', async () => {
    const { commit, under, store } = await device(BOTH, [{ a: 'kept' }]);
    await commit({ old: 'unconfirmed' }, true);
    expect(held(await open(under(leaf('a'))))).toEqual({ a: 'kept' });
    expect(store.records.has('rollback-to')).toBe(false);
  });

  it('does not make an unconfirmed commit the first startup', async () => {
    const { commit, under } = await device(BOTH, [{ a: 'kept' }]);
    await commit({ a: 'unconfirmed' }, true);
    const datastores = await open(under(BOTH, undefined, { distinctStartup: true }));
    expect([held(datastores), held(datastores, 'startup')]).toEqual([{ a: 'kept' }, { a: 'kept' }]);
  });

  async function unsaved() {
    const made = await device(BOTH, [{ a: 'saved' }], { distinctStartup: true });
    await made.first.copy(alice, 'running', 'startup');
    await made.commit({ old: 'unsaved' });
    return made;
  }

  it('starts from startup if only what was not saved does not fit', async () => {
    const { under, warnings } = await unsaved();
    expect(held(await open(under(leaf('a'))))).toEqual({ a: 'saved' });
    expect(warnings()).toMatch(/not saved.*\/m:c\/old/);
  });

  it('sets startup aside for a start without it, keeps a copy, and takes it up again', async () => {
    const { under, warnings } = await unsaved();
    const keepCopy = async (datastore: string) => `copy-of-${datastore}`;
    await open(under(BOTH, undefined, { distinctStartup: false, keepCopy }));
    expect(warnings()).toMatch(/set aside.*copy-of-startup/);
    expect(held(await open(under(BOTH)), 'startup')).toEqual({ a: 'saved' });
  });
});

it('does not let a standby fall back on startup while another agent leads', async () => {
  const { store, under } = await device(leaf('old'), [{ old: 'x' }], { distinctStartup: true });
  Object.assign(store, { leader: { name: 'other', term: 1 } });
  await expect(standby(under(leaf('a')))).rejects.toThrow('/m:c/old');
});

describe('a migration', () => {
  const SWAP = { map: '/m:c/a', values: { x: 'y', y: 'x' } };

  it('is one write, which fails as a whole', async () => {
    const { store, start } = await device(leaf('a'), [{ a: 'x' }]);
    store.failure = new Error('No space left');
    await expect(start(leaf('a'), [SWAP])).rejects.toThrow('No space left');
    expect(store.lastWrite.map(([key]) => key.split('/')[0])).toEqual(
      expect.arrayContaining(['running', 'undo', 'history', 'migration']),
    );
    store.failure = undefined;
    expect(held(await start(leaf('a'), [SWAP]))).toEqual({ a: 'y' });
  });

  it('runs once, and of a file that has grown only the new steps run', async () => {
    const { start } = await device(leaf('a'), [{ a: 'x' }]);
    await start(leaf('a'), [SWAP]);
    expect(held(await start(leaf('a'), [SWAP]))).toEqual({ a: 'y' });
    const datastores = await start(leaf('b'), [SWAP, { rename: '/m:c/a', to: 'b' }]);
    expect([held(datastores), await heldAfter(datastores, 1)]).toEqual([{ b: 'y' }, { b: 'y' }]);
  });

  it('is refused if it was edited after it ran', async () => {
    const { start } = await device(leaf('a'), [{ a: 'x' }]);
    await start(leaf('a'), [SWAP]);
    const edited = { ...SWAP, values: { ...SWAP.values, z: 'x' } };
    await expect(start(leaf('a'), [edited])).rejects.toThrow('ran in commit 2. It has changed');
  });

  it.each([
    ['2001:DB8:0::1', 'inet:ipv6-address;', '2001:db8::1'],
    ['007', 'uint8;', '7'],
    ['+7.50', 'decimal64 { fraction-digits 2; }', '7.5'],
    ['70', 'decimal64 { fraction-digits 2; }', '70.0'],
    ['b  a', 'bits { bit a; bit b; }', 'a b'],
  ])(
    'maps %j of an old commit, which a revision in between spelt otherwise',
    async (old, type, spelt) => {
      const { start } = await device(leaf('a'), [{ a: old }]);
      await start(leaf('a', type));
      const steps = [
        { rename: '/m:c/a', to: 'b' },
        { map: '/m:c/b', values: { [spelt]: 'new' } },
      ];
      expect(await heldAfter(await start(leaf('b'), steps), 1)).toEqual({ b: 'new' });
    },
  );

  it('runs again under a new label', async () => {
    const { start } = await device(leaf('a'), [{ a: 'x' }]);
    await start(leaf('a'), [SWAP]);
    const migration = { ...migrationOf([SWAP]), id: 'other', label: 'again' };
    expect(held(await start(leaf('a'), undefined, { migration }))).toEqual({ a: 'x' });
  });

  it('never runs on a store that began with it', async () => {
    const { start } = await device(leaf('a'), [{ a: 'x' }], { migration: migrationOf([SWAP]) });
    expect(held(await start(leaf('a')))).toEqual({ a: 'x' });
  });

  it('does not push the commits before it out of a small history', async () => {
    const retention = { commits: 10, bytes: 200 };
    const { start } = await device(leaf('a') + leaf('b'), [{ a: 'x', b: 'b'.repeat(999) }], {
      retention,
    });
    expect(await heldAfter(await start(leaf('a') + leaf('b'), [SWAP]), 1)).toMatchObject({
      a: 'y',
    });
  });

  it('warns of a step that matches nothing', async () => {
    const { start, warnings } = await device(leaf('a'), [{ a: 'x' }]);
    await start(leaf('a'), [{ ...SWAP, map: '/m:c/aa' }]);
    expect(warnings()).toContain('Step 1, map /m:c/aa, matches nothing');
  });

  it('carries an instance-identifier along', async () => {
    const body = (list: string, key: string) =>
      `list ${list} { key ${key}; ${leaf(key)} } ${leaf('ref', 'instance-identifier;')}`;
    const { start } = await device(body('l', 'k'), [{ l: [{ k: 'x' }], ref: "/m:c/l[k='x']/k" }]);
    const datastores = await start(body('list', 'key'), [
      { rename: '/m:c/l', to: 'list' },
      { rename: '/m:c/list/k', to: 'key' },
      { map: '/m:c/list/key', values: { x: 'y' } },
    ]);
    expect(held(datastores)).toEqual({ list: [{ key: 'y' }], ref: "/m:c/list[key='y']/key" });
  });

  it('is applied once among agents that share a store', async () => {
    const { store, under } = await device(leaf('a'), [{ a: 'x' }]);
    const [first, second] = [
      await standby(under(leaf('a'), [SWAP])),
      await standby(under(leaf('a'), [SWAP])),
    ];
    expect(held(second.datastores)).toEqual({ a: 'y' });
    await first.takeOver();
    second.follower.follow(store.lastWrite);
    expect(held(await second.takeOver())).toEqual({ a: 'y' });
    expect(second.datastores.history.latest!.id).toBe(2);
  });
});

it('tells in a dry run which commits stay within reach, also when the start is refused', async () => {
  const commits = [{ a: 1 }, { a: 2 }, { a: 200 }, { a: 3 }, { a: 3, old: 'x' }];
  const { store, under } = await device(leaf('a', 'uint8;') + leaf('old'), commits);
  const before = new Map(store.records);
  const { schema } = under(leaf('a', 'int8;'));
  const { notes, refusal } = await dryRun({ store, schema, validator: new Validator(schema) }, {});
  expect(refusal?.message).toContain('/m:c/old');
  expect(notes.filter(({ about }) => about === 'history').map(({ text }) => text)).toEqual([
    'Commits 1 to 2: can be rolled back to.',
    expect.stringMatching(/^Commit 3: cannot be rolled back to, for \/m:c\/a: .*200/),
    'Commit 4: can be rolled back to.',
    expect.stringMatching(/^Commit 5: cannot be rolled back to, for \/m:c\/old/),
  ]);
  expect(store.records).toEqual(before);
});

describe('going back across an upgrade', () => {
  const list = (type: string) => `list l { key k; ${leaf('k')} ${leaf('v', type)} }`;
  const l = Array.from({ length: 5000 }, (_, v) => ({ k: `k${(v * 7919) % 5000}`, v }));

  it('is charged as it goes, and shares with running all that is the same', async () => {
    const { start } = await device(list('uint32;'), [{ l }, { l: l.slice(1) }]);
    const datastores = await start(list('uint64;'));
    const running = datastores.snapshot('running');
    const charges: number[] = [];
    const meter = { charge: (bytes: number) => void charges.push(bytes) };
    const earlier = await datastores.history.rewind(running, 3, 1, undefined, meter);
    expect(charges.length).toBeGreaterThan(l.length);
    const [now, then] = [running, earlier].map(
      ({ slots }) => slots.find((each) => each instanceof Branch)!.slots[0] as Entries,
    );
    expect([...now!.differences(then!)].map(([key]) => key)).toEqual([keyOfValue('k0')]);
  });

  it("runs a migration's function only for whom it may", async () => {
    const { start } = await device(leaf('a'), [{ a: 'x' }]);
    const migration = {
      id: 'f',
      name: 'f.mjs',
      steps: [],
      transform: () => ({ 'm:c': { b: 'x' } }),
    };
    const functionOf = async () => migration.transform;
    const datastores = await start(leaf('b'), undefined, { migration, functionOf });
    const back = (mayRunFunctions: boolean) =>
      datastores.history.rewind(datastores.snapshot('running'), 2, 1, {
        records: 9,
        mayRunFunctions,
      });
    await expect(back(false)).rejects.toThrow('only for users who may write');
    expect(branchToObject(await back(true))).toEqual({ 'm:c': { b: 'x' } });
  });
});
