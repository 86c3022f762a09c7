import { expect, it } from 'vitest';
import { applyUndo, editsIn, encodeUndo } from '../../../datastore/history/undo.js';
import { applyRecords } from '../../../datastore/records/apply-records.js';
import { changedRecords } from '../../../datastore/records/changed-records.js';
import { exportRecords } from '../../../datastore/records/export-records.js';
import { TreeLoader } from '../../../datastore/records/load-tree.js';
import { Snapshot } from '../../../datastore/records/snapshot.js';
import { conform } from '../../../datastore/upgrade/conform.js';
import { recordsOf, StoredTree } from '../../../datastore/upgrade/stored-tree.js';
import type { Branch } from '../../../yang/data/tree.js';
import { sameData } from '../../../yang/edit/diff.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import { atOnce } from '../../../yang/work.js';
import { note, NOTEBOOK } from '../../support/notebook.js';
import { Random } from '../../support/random.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(NOTEBOOK);
const treeOf = (json: object) => branchFromObject(schema, schema.root, json);

/** Few values, so that two documents often differ in an annotation alone. */
function randomDocument(random: Random): object {
  const metadata = () => (random.chance(0.5) ? note(random.pick(['a', 'b\n"@'])) : undefined);
  const leaf = (name: string, value: unknown = random.pick(['x', 'x', 'y'])) =>
    random.chance(0.7) && { [name]: value, [`@${name}`]: metadata() };
  const leafList = (name: string, all: unknown[]) => {
    const values = all.filter(() => random.chance(0.7));
    return { [name]: values, [`@${name}`]: values.map(() => metadata() ?? null) };
  };
  const pages = [1, 2].filter(() => random.chance(0.7));
  const document = {
    ...leaf('notebook:title'),
    ...leafList('notebook:label', ['1', 'a/b']),
    'notebook:book': {
      '@': metadata(),
      ...leaf('owner'),
      ...leafList('tag', random.shuffled(['p', 'q', 'r'])),
      cover: { '@': metadata(), ...leaf('colour') },
      ...(random.chance(0.3) ? leaf('glue') : leafList('ring', [1, 2])),
      page: pages.map((number) => ({
        '@': metadata(),
        number,
        '@number': metadata(),
        ...leaf('text'),
        ...leaf('sketch', { 'notebook:line': 1 }),
        ...leafList('word', ['v', 'w']),
      })),
    },
  };
  return JSON.parse(JSON.stringify(document));
}

const random = new Random(7952);
const PAIRS = Array.from({ length: 150 }, () => [
  treeOf(randomDocument(random)),
  treeOf(randomDocument(random)),
]);

function expectSame(actual: Branch | undefined, expected: Branch) {
  expect(actual && branchToObject(actual)).toEqual(branchToObject(expected));
  expect(sameData(actual!, expected)).toBe(true);
}

it('loads and exports what it stored', async () => {
  for (const [tree] of PAIRS) {
    const records = recordsOf('running', tree);
    const loader = new TreeLoader(schema, 'running');
    for (const [key, record] of records) loader.add(key, record);
    expectSame(loader.finish(), tree);
    const exported = [...(await exportRecords(new Snapshot(records), 'running'))].join('');
    expectSame(treeOf(JSON.parse(exported)), tree);
  }
});

it('writes the records that differ and no others, from which a standby follows', () => {
  for (const [before, after] of PAIRS) {
    const [old, now] = [recordsOf('running', before), recordsOf('running', after)];
    const differing = [...new Set([...old.keys(), ...now.keys()])]
      .filter((key) => old.get(key) !== now.get(key))
      .map((key) => [key, now.get(key)] as const);
    const writes = new Map(changedRecords('running', before, after));
    expect(writes).toEqual(new Map(differing));
    expectSame(applyRecords(schema, 'running', before, writes), after);
  }
});

it('undoes a commit, with the modules and without them', () => {
  for (const [before, after] of PAIRS) {
    const chunks = [...encodeUndo(before, after)];
    expectSame(
      chunks.reduce((root, chunk) => applyUndo(root, chunk, schema), after),
      before,
    );

    const stored = StoredTree.of(recordsOf('running', after));
    for (const edit of chunks.flatMap(editsIn)) stored.apply(edit);
    const again = StoredTree.of(stored.toRecords('running'));
    const { root, misfits } = atOnce(conform(schema, atOnce(again.intoDocument()), [], true));
    expect(misfits.lines).toEqual([]);
    expectSame(root, before);
  }
});

it('stores data without annotations as plain JSON', () => {
  const tree = treeOf({ 'notebook:title': 't', 'notebook:book': { owner: 'o', tag: ['p'] } });
  expect([...recordsOf('running', tree).values()]).toEqual([
    '"t"',
    '{"owner":"o"}',
    expect.stringMatching(/^\d+ "p"$/),
  ]);
});
