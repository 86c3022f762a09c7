import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { replacement } from '../../../datastore/datastores.js';
import { exportRecords } from '../../../datastore/records/export-records.js';
import { diff, editFor } from '../../../yang/edit/diff.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import { MemoryStore, openDatastores, sessionOf } from '../../support/datastores.js';
import { schemaOf } from '../../support/schema.js';
import { anyShop, mergeShop, shopPath, shopTree } from '../../support/shop.js';

const alice = sessionOf(1);

it('reads back, exports and rewinds whatever a series of commits stored', async () => {
  const series = fc.array(fc.tuple(anyShop, fc.boolean()), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(series, async (steps) => {
      const store = new MemoryStore();
      const expected = new Map<number, object>([[0, {}]]);
      let datastores = await openDatastores({ store });
      for (const [tree, asDiff] of steps) {
        const edits = asDiff
          ? Array.from(diff(datastores.snapshot('running'), tree), editFor)
          : replacement(tree);
        const commit = await datastores.edit(alice, 'running', edits);
        if (commit) expected.set(commit.id, branchToObject(tree));

        datastores = await openDatastores({ store });
        expect(branchToObject(datastores.snapshot('running'))).toEqual(branchToObject(tree));
        const exported = JSON.parse([...(await exportRecords(store, 'running'))].join(''));
        expect(branchToObject(shopTree(exported))).toEqual(branchToObject(tree));
      }
      for (const [id, object] of expected) {
        const rewound = await datastores.history.rewind(
          datastores.snapshot('running'),
          expected.size - 1,
          id,
        );
        expect(branchToObject(rewound)).toEqual(object);
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

describe.each([100, 10_000])('in lists of %i entries', (size) => {
  const names = Array.from({ length: size }, (_, index) => `n${index}`);
  const cases: [string, Edit[], string[]][] = [
    ['changing a leaf', mergeShop({ item: [{ name: 'n7', price: '2' }] }), ['/item=n7']],
    ['adding an entry', mergeShop({ item: [{ name: 'new' }] }), ['/item=new']],
    ['deleting an entry', [{ operation: 'delete', path: shopPath('item=n7') }], ['/item=n7']],
    [
      'moving an entry',
      [
        {
          operation: 'move',
          path: shopPath('queue=n7'),
          placement: { where: 'after', point: ['n50'] },
        },
      ],
      ['/queue=n7'],
    ],
    ['changing a leaf beside the list', mergeShop({ name: 'corner' }), ['']],
  ];

  it.each(cases)('%s writes one record and its history', async (_, edits, changed) => {
    const store = new MemoryStore();
    const datastores = await openDatastores({ store });
    await datastores.edit(
      alice,
      'running',
      mergeShop({ queue: names, item: names.map((name) => ({ name })) }),
    );
    await datastores.edit(alice, 'running', edits);
    expect(store.lastWrite.map(([key]) => key)).toEqual([
      ...changed.map((path) => `running/shop:shop${path}`),
      'undo/000000000002/0',
      'history/000000000002',
    ]);
  });
});

describe('under another revision of the module', () => {
  const revision = (body: string) =>
    schemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m;
      import ietf-inet-types { prefix inet; } container c { ${body} } }`);
  const FIRST = 'leaf size { type uint8; } list host { key ip; leaf ip { type string; } }';
  const data = { 'm:c': { size: 200, host: [{ ip: '2001:DB8::1' }] } };

  async function stored() {
    const [store, schema] = [new MemoryStore(), revision(FIRST)];
    const datastores = await openDatastores({ store, schema });
    await datastores.edit(
      alice,
      'running',
      replacement(branchFromObject(schema, schema.root, data)),
    );
    return store;
  }

  it('opens when nodes were added and moved', async () => {
    const schema = revision(`leaf added { type string; default x; }
      list host { key ip; leaf port { type uint8; } leaf ip { type string; } } leaf size { type uint16; }`);
    const datastores = await openDatastores({ store: await stored(), schema });
    expect(branchToObject(datastores.snapshot('running'))).toEqual(data);
  });

  it('can still delete an entry whose key has another canonical form now', async () => {
    const [store, schema] = [
      await stored(),
      revision(FIRST.replace('string', 'inet:ipv6-address')),
    ];
    const datastores = await openDatastores({ store, schema });
    await datastores.edit(alice, 'running', [{ operation: 'remove', path: [] }]);
    expect([...store.records.keys()].filter((key) => key.startsWith('running/'))).toEqual([]);
  });

  it.each([
    ['a narrower range', FIRST.replace('uint8;', 'uint8 { range 1..9; }'), /\/m:c\/size: .*200/],
    ['a leaf that is gone', FIRST.replace('size', 'weight'), /\/m:c.*size/],
    ['a list that is gone', 'leaf size { type uint8; }', /\/m:c\/host/],
    [
      'a new mandatory leaf',
      `${FIRST} leaf owner { type string; mandatory true; }`,
      /\/m:c.*owner/,
    ],
  ])('names the path and the way out for %s, and drops nothing', async (_, body, named) => {
    const store = await stored();
    const before = new Map(store.records);
    const opening = openDatastores({ store, schema: revision(body) });
    await expect(opening).rejects.toThrow(named);
    await expect(opening).rejects.toThrow('yangway export');
    expect(store.records).toEqual(before);
  });
});

it('keeps a path and a filter whose module is no longer loaded, and takes no new ones', async () => {
  const main = `module m { yang-version 1.1; namespace "urn:m"; prefix m;
    import ietf-netconf-acm { prefix nacm; } import ietf-yang-types { prefix yang; }
    list rule { key name; leaf name { type string; } leaf filter { type yang:xpath1.0; }
      leaf path { type nacm:node-instance-identifier; } } }`;
  const gone = 'module gone { namespace "urn:gone"; prefix g; container top; }';
  const data = { 'm:rule': [{ name: 'hide', path: '/gone:top', filter: '/gone:top' }] };
  const [store, full, schema] = [new MemoryStore(), schemaOf(main, gone), schemaOf(main)];
  const before = await openDatastores({ store, schema: full });
  await before.edit(alice, 'running', replacement(branchFromObject(full, full.root, data)));

  const after = await openDatastores({ store, schema });
  expect(branchToObject(after.snapshot('running'))).toEqual(data);
  expect(() => branchFromObject(schema, schema.root, data)).toThrow('no module "gone" is loaded');
});
