// What an upgrade must not let pass in silence.
import { describe, expect, it } from 'vitest';
import { importTree } from '../../../datastore/commit/import.js';
import { dryRun } from '../../../datastore/upgrade/dry-run.js';
import {
  describeStep,
  migrate,
  type Migration,
  type MigrationFunction,
} from '../../../datastore/upgrade/migration.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { atOnce } from '../../../yang/work.js';
import { NO_LOG } from '../../support/datastores.js';
import { device, held, heldAfter, leaf, revision } from './device.js';
import { migrationOf, type Opening, standby } from './opening.js';

type Json = { 'm:c': { size: number; l: { k: string; v?: string }[]; [name: string]: unknown } };

const script = (transform: (c: Json) => unknown, more: Partial<Migration> = {}) => ({
  migration: {
    id: String(transform),
    name: 'm.mjs',
    steps: [],
    transform: transform as MigrationFunction,
    ...more,
  },
});
const tried = (opening: Opening) =>
  dryRun({ ...opening, validator: new Validator(opening.schema) }, opening);

describe('a mark of access control', () => {
  const within = (mark: string, body: string) => `container p { ${mark} ${body} }`;
  const [ALL, WRITE] = ['nacm:default-deny-all;', 'nacm:default-deny-write;'];

  it('is missed on a node that moves away from it, and on one that stays', async () => {
    const data = { p: { k: '1', stays: '2' } };
    const { start, warnings } = await device(within(ALL, leaf('k') + leaf('stays')), [data]);
    await start(leaf('k') + within(WRITE, leaf('stays')), [{ move: '/m:c/p/k', to: '/m:c/k' }]);
    expect(warnings()).toMatch(/\/m:c\/k, which was \/m:c\/p\/k, loses default-deny-all/);
    expect(warnings()).toMatch(/\/m:c\/p\/stays loses default-deny-all/);
  });

  it('is missed without a migration, and when it was on a choice', async () => {
    const { start, warnings } = await device(`choice x { ${WRITE} ${leaf('k')} }`, [{ k: '1' }]);
    await start(leaf('k'));
    expect(warnings()).toContain('/m:c/k loses default-deny-write');
  });

  it('is not missed where the node keeps it, or gets the stronger one', async () => {
    const { start, warnings } = await device(within(WRITE, leaf('k')), [{ p: { k: '1' } }]);
    await start(leaf('k', `string; ${ALL}`), [{ move: '/m:c/p/k', to: '/m:c/k' }]);
    expect(warnings()).not.toContain('default-deny');
  });

  it('cannot be followed through a function, which is said', async () => {
    const { start, warnings } = await device(within(ALL, leaf('k')), [{ p: { k: '1' } }]);
    await start(
      leaf('k'),
      undefined,
      script((c) => ({ 'm:c': c['m:c'].p })),
    );
    expect(warnings()).toMatch(/\/m:c\/p\/k had default-deny-all.*function/);
  });
});

describe('a migration that has run', () => {
  const [KB, BYTES] = [leaf('size', 'uint32; units kB;'), leaf('size', 'uint32; units B;')];
  const toBytes = (c: Json) => void (c['m:c'].size *= 1024);

  it.each([
    ['fits', BYTES],
    ['does not fit', BYTES + leaf('new', 'string; mandatory true;')],
  ])('is not skipped after a way back to modules that the store %s', async (_, next) => {
    const { start, under } = await device(KB, [{ size: 4 }]);
    const change = (c: Json) => (toBytes(c), void (next === BYTES || (c['m:c'].new = 'x')));
    await start(next, undefined, script(change));
    const { store, schema } = under(KB);
    const old = branchFromObject(schema, schema.root, { 'm:c': { size: 4 } });
    const retention = { commits: 9, bytes: Infinity };
    const options = { log: NO_LOG, retention, preserve: async () => {} };
    await importTree({ store, schema, validator: new Validator(schema) }, old, options);

    const refusal = /ran in commit 2.*gone back[^]*new label/;
    expect((await tried(under(next, undefined, script(change)))).refusal?.message).toMatch(refusal);
    await expect(start(next, undefined, script(change))).rejects.toThrow(refusal);
    const again = script(change, { id: 'other', label: 'again' });
    expect(held(await start(next, undefined, again))).toMatchObject({ size: 4096 });
  });

  it('may stay on the command line through later revisions', async () => {
    const { start } = await device(KB, [{ size: 4 }]);
    for (const body of [BYTES, BYTES + leaf('a'), BYTES + leaf('b')]) {
      expect(held(await start(body, undefined, script(toBytes)))).toEqual({ size: 4096 });
    }
  });

  it.each([
    ['was edited', script((c) => toBytes(c))],
    ['has a new comment and name', script(toBytes, { id: 'other', name: 'n.mjs' })],
  ])('does not run again with other modules if its script %s', async (_, edited) => {
    const { start, under } = await device(KB, [{ size: 4 }]);
    await start(BYTES, undefined, script(toBytes));
    await expect(standby(under(BYTES + leaf('a'), undefined, edited))).rejects.toThrow('label');
    await expect(start(BYTES + leaf('a'), undefined, edited)).rejects.toThrow(/commit 2.*label/);
  });

  it('warns of a step that an edited file takes again', async () => {
    const swap = { map: '/m:c/a', values: { x: 'y', y: 'x' } };
    const { start, warnings } = await device(leaf('a') + leaf('b'), [{ a: 'x', b: 'x' }]);
    await start(leaf('a') + leaf('b'), [swap]);
    await start(leaf('a'), [{ drop: '/m:c/b' }, swap]);
    expect(warnings()).toMatch(/Step 2, map \/m:c\/a, .*ran in commit 2/);
  });

  it('is missed at the start and named by a rollback if its function has gone', async () => {
    const { start, warnings } = await device(KB, [{ size: 4 }]);
    await start(BYTES, undefined, script(toBytes, { id: 'abc' }));
    const datastores = await start(BYTES);
    expect(warnings()).toContain('migration-abc.mjs');
    await expect(heldAfter(datastores, 1)).rejects.toThrow(/migration-abc\.mjs.*--migrate/);
  });
});

describe('a function', () => {
  const BODY = leaf('a') + `list l { key k; ${leaf('k')} ${leaf('v')} }`;
  const DATA = { a: 'x', l: ['1', '2'].map((k) => ({ k, v: k })) };
  const later = async (c: Json) => void (c['m:c'].a = await 'y');

  it.each<[(c: Json) => unknown, string | undefined]>([
    [() => ({}), 'takes away /m:c in 1 place.'],
    [(c) => void (c['m:c'].a = c['m:c'].aa), 'takes away /m:c/a in 1 place.'],
    [(c) => c['m:c'].l.forEach((entry) => delete entry.v), 'takes away /m:c/l/v in 2 places.'],
    [(c) => void later(c), 'changes nothing.'],
    [(c) => void (c['m:c'].a = 'y'), undefined],
    [(c) => void c['m:c'].l.push({ k: '3' }), undefined],
  ])('%s gets the warning %s', async (transform, warning) => {
    const { start, warnings } = await device(BODY, [DATA]);
    await start(BODY, undefined, script(transform));
    const told = warnings().match(/^The function.*/gm) ?? [];
    expect(told).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  it('that fails is not taken for data that does not fit', async () => {
    const { start } = await device(BODY, [DATA]);
    const { message } = await start(
      BODY,
      undefined,
      script((c) => c['m:c'].l[9]!.v),
    ).catch((e) => e);
    expect(message).toMatch(/^The migration fails on the stored running.*\n.*function failed/);
    expect(message).not.toMatch(/does not fit|three ways/);
  });

  it('that makes a circle is refused with a path', async () => {
    const { start } = await device(BODY, [DATA]);
    const circle = script((c) => void (c['m:c'].self = c['m:c']));
    await expect(start(BODY, undefined, circle)).rejects.toThrow('/m:c/self');
  });
});

describe('a step', () => {
  it('counts in the configuration that a pending commit goes back to', async () => {
    const { commit, start, warnings } = await device(leaf('a') + leaf('fax'), [{ fax: '1' }]);
    await commit({ a: 'unconfirmed' }, true);
    await start(leaf('a'), [{ drop: '/m:c/fax' }]);
    expect(warnings()).not.toContain('matches nothing');
    expect(warnings()).toMatch(/Step 1, drop \/m:c\/fax, applies in 1 place.*commit 1/);
  });

  const DECIMALS = leaf('d', 'decimal64 { fraction-digits 2; }');
  const MAP = [{ map: '/m:c/d', values: { '1.50': '2.0' } }];

  it('maps a value however it is spelt, also in the history and on a standby', async () => {
    const { under } = await device(DECIMALS, [{ d: '1.50' }]);
    const { datastores, takeOver } = await standby(under(DECIMALS, MAP));
    expect(held(datastores)).toEqual({ d: '2.0' });
    await takeOver();
    expect([held(datastores), await heldAfter(datastores, 1)]).toEqual([
      { d: '2.0' },
      { d: '2.0' },
    ]);
  });

  it('is told as a rename, and a rule by where it ends', () => {
    const rule = [{ name: 'own', path: '/m:c/u[id=$USER]', action: 'permit' }];
    const document = { 'ietf-netconf-acm:nacm': { 'rule-list': [{ name: 'all', rule }] } };
    const migration = migrationOf([
      { rename: '/m:c/u', to: 'user' },
      { rename: '/m:c/user/id', to: 'name' },
    ]);
    expect(describeStep(migration.steps[0]!)).toBe('rename /m:c/u to user');
    expect(atOnce(migrate(document, migration, revision(''))).ruleChanges).toEqual([
      'The rule "own" of "all" names /m:c/user[name=$USER] in place of /m:c/u[id=$USER].',
    ]);
  });
});
