// The merge is judged by a model that knows no trees: a map from each node's path to its value.
import { describe, expect, it } from 'vitest';
import { rebased, type ResolutionMode } from '../../../datastore/commit/rebase.js';
import { formatPath } from '../../../yang/data/path.js';
import { Branch } from '../../../yang/data/tree.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import type { Edit } from '../../../yang/edit/edit.js';
import { type Conflict, mergeThreeWay, type Side } from '../../../yang/edit/three-way.js';
import { YangError } from '../../../yang/error.js';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { atOnce } from '../../../yang/work.js';
import { Random } from '../../support/random.js';
import { entriesTouchedBy } from '../../support/services.js';

const schema = loadSchema({
  sources: [
    {
      text: `module m { yang-version 1.1; namespace urn:m; prefix m;
        container top {
          leaf mode { type string; }
          leaf extra { when "../mode = 'a'"; type string; }
          container opt { presence on; leaf x { type string; } leaf y { type string; } }
          choice kind {
            case one { leaf p { type string; } container box { leaf q { type string; } } }
            case two { choice inner { leaf r { type string; } leaf s { type string; } } }
          }
          leaf-list queue { type string; ordered-by user; }
          list rule {
            key name; ordered-by user;
            leaf name { type string; }
            leaf x { type string; }
            leaf y { when "../x = 'a'"; type string; }
            choice how { leaf permit { type string; } leaf deny { type string; } }
          }
          list item { key name; leaf name { type string; } leaf x { type string; } }
        } }`,
    },
  ],
});
const validator = new Validator(schema);
const treeOf = (top: object) => branchFromObject(schema, schema.root, { 'm:top': top });
const topOf = (root: Branch) => (branchToObject(root)['m:top'] ?? {}) as Record<string, never>;
const at = (path: string) => parseApiPath(schema, `m:top/${path}`);

function randomEdit(random: Random): Edit {
  const name = () => random.pick([...'abcdef']);
  const placement = () =>
    random.pick([
      { where: 'first' },
      { where: 'last' },
      { where: 'after', point: [name()] },
      { where: 'before', point: [name()] },
    ] as const);
  const leaves = ['mode', 'mode', 'extra', 'extra', 'opt/x', 'opt/y', 'p', 'box/q', 'r', 's'];
  const ofRule = () => `rule=${name()}/${random.pick(['x', 'y', 'permit', 'deny'])}`;
  const leaf = () => random.pick([random.pick(leaves), ofRule(), `item=${name()}/x`]);
  const entry = () => `${random.pick(['rule', 'rule', 'rule', 'queue'])}=${name()}`;
  const roll = random.below(10);
  if (roll < 5) return { operation: 'merge', path: at(leaf()), content: random.pick([...'aabc']) };
  if (roll < 8) return { operation: 'merge', path: at(entry()), placement: placement() };
  return { operation: 'remove', path: at(random.pick([leaf(), entry(), 'opt', `item=${name()}`])) };
}

function edited(root: Branch, random: Random, count: number): Branch {
  for (; count > 0; count--) {
    try {
      root = validator.settle(root, applyEdits(root, [randomEdit(random)]));
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
    }
  }
  return root;
}

type Facts = Map<string, string>;

function factsOf(root: Branch): Facts {
  const facts: Facts = new Map();
  const walk = (object: object, above: string) => {
    for (const [name, value] of Object.entries(object)) {
      const path = `${above}/${name}`;
      if (name === 'queue' || typeof value === 'string') facts.set(path, String(value));
      else if (Array.isArray(value)) {
        for (const { name, ...rest } of value) {
          facts.set(`${path}[name='${name}']`, 'exists');
          walk(rest, `${path}[name='${name}']`);
        }
      } else {
        if (name === 'opt') facts.set(path, 'exists');
        walk(value, path);
      }
    }
  };
  walk(topOf(root), '/m:top');
  return facts;
}

const orderOf = (root: Branch): string[] =>
  ((topOf(root).rule ?? []) as { name: string }[]).map(({ name }) => name);

function agreeInOrder(a: Branch, b: Branch, among = orderOf(a)): boolean {
  const common = among.filter((name) => orderOf(a).includes(name) && orderOf(b).includes(name));
  const [x, y] = [a, b].map((root) => orderOf(root).filter((name) => common.includes(name)));
  return x.join() === y.join();
}

function merge(versions: Record<'base' | Side, Branch>, preferred: Side) {
  const conflicts: Conflict[] = [];
  const root = atOnce(mergeThreeWay(versions, preferred, (each) => conflicts.push(each)));
  return { root, conflicts };
}

/** The paths of the facts that a conflict speaks for. */
function reachOf({ kind, path }: Conflict): string[] {
  if (kind === 'order') return [];
  if (kind !== 'case') return [formatPath(path)];
  const rivals = path.length > 2 ? ['permit', 'deny'] : ['p', 'box', 'r', 's'];
  return rivals.map((name) => `${formatPath(path.slice(0, -1))}/${name}`);
}

describe('merging random changes', () => {
  const trials = Array.from({ length: 1500 }, (_, seed) => {
    const random = new Random(seed);
    const base = edited(new Branch(schema.root), random, 25);
    const [ours, theirs] = [0, 1].map(() => edited(base, random, 1 + random.below(7)));
    return { seed, versions: { base, ours, theirs } };
  });

  it('meets every kind of conflict, and many merges without one', () => {
    const found = trials.map(({ versions }) => merge(versions, 'ours').conflicts);
    const kinds = new Set(found.flat().map(({ kind }) => kind));
    expect([...kinds].sort()).toEqual(['case', 'existence', 'members', 'order', 'value']);
    expect(found.filter(({ length }) => length === 0).length).toBeGreaterThan(500);
  });

  it.each(['ours', 'theirs'] as const)('keeps every change, and gives conflicts to %s', (side) => {
    for (const { seed, versions } of trials) {
      const { root, conflicts } = merge(versions, side);
      const [base, ours, theirs] = [versions.base, versions.ours, versions.theirs].map(factsOf);
      const reach = conflicts.flatMap(reachOf);
      const expected: Facts = new Map();
      for (const path of new Set([...base.keys(), ...ours.keys(), ...theirs.keys()])) {
        const [was, own, other] = [base, ours, theirs].map((facts) => facts.get(path));
        const isDisputed = reach.some((top) => path === top || path.startsWith(`${top}/`));
        if (new Set([was, own, other]).size === 3) expect(isDisputed, `${seed} ${path}`).toBe(true);
        const isOurs = isDisputed ? side === 'ours' : own !== was;
        const value = isOurs ? own : other;
        if (value !== undefined) expected.set(path, value);
      }
      expect(factsOf(root), `seed ${seed}`).toEqual(expected);
    }
  });

  it('finds a conflict only where both changed something, and from either side', () => {
    for (const { seed, versions } of trials) {
      const { base, ours, theirs } = versions;
      const { conflicts } = merge(versions, 'ours');
      const mirrored = merge({ base, ours: theirs, theirs: ours }, 'ours').conflicts;
      expect(mirrored.flatMap(reachOf).sort(), `seed ${seed}`).toEqual(
        conflicts.flatMap(reachOf).sort(),
      );
      for (const reach of conflicts.filter(({ kind }) => kind !== 'order').map(reachOf)) {
        const parts = [base, ours, theirs].map((root) =>
          [...factsOf(root)].filter(([path]) => reach.some((top) => path.startsWith(top))).join(),
        );
        expect(new Set(parts).size, `seed ${seed}`).toBe(3);
      }
    }
  });

  it.each(['ours', 'theirs'] as const)('keeps the order of who changed it, or of %s', (side) => {
    for (const { seed, versions } of trials) {
      const { base, ours, theirs } = versions;
      const { root, conflicts } = merge(versions, side);
      const inAll = orderOf(base).filter((name) =>
        [ours, theirs].every((it) => orderOf(it).includes(name)),
      );
      const [weMoved, theyMoved] = [ours, theirs].map((each) => !agreeInOrder(base, each, inAll));
      const isDisputed = conflicts.some(({ kind }) => kind === 'order');
      if (weMoved && theyMoved && !agreeInOrder(ours, theirs))
        expect(isDisputed, `seed ${seed}`).toBe(true);
      const leader = isDisputed ? versions[side] : weMoved ? ours : theirs;
      expect(agreeInOrder(root, leader, inAll), `seed ${seed}`).toBe(true);
      // What one side inserted stays between its neighbours, unless the other moved those.
      if (isDisputed) continue;
      if (agreeInOrder(base, theirs)) expect(agreeInOrder(root, ours), `seed ${seed}`).toBe(true);
      if (agreeInOrder(base, ours)) expect(agreeInOrder(root, theirs), `seed ${seed}`).toBe(true);
    }
  });

  it('leaves no two cases and no false when, and deletes nothing in silence', () => {
    let refusedForWhen = 0;
    for (const { seed, versions } of trials) {
      const update = (mode: ResolutionMode) => atOnce(rebased(versions, mode, validator));
      for (const mode of ['prefer-candidate', 'prefer-running'] as const) {
        expect(validator.validate(update(mode)), `seed ${seed}`).toEqual([]);
      }
      const { root, conflicts } = merge(versions, 'ours');
      if (conflicts.length > 0) expect(() => update('revert-on-conflict')).toThrow(/conflicts/);
      else if (validator.validate(root).length > 0) {
        expect(() => update('revert-on-conflict')).toThrow(/a "when" is false/);
        refusedForWhen++;
      } else expect(factsOf(update('revert-on-conflict')), `seed ${seed}`).toEqual(factsOf(root));
    }
    expect(refusedForWhen).toBeGreaterThan(0);
  });
});

describe('merging', () => {
  const rules = (names: string) => treeOf({ rule: [...names].map((name) => ({ name })) });

  it('appends our entries after theirs, and inserts ours after their predecessor', () => {
    const base = rules('ab');
    const insert = (name: string, placement?: Edit['placement']): Edit => {
      return { operation: 'create', path: at(`rule=${name}`), placement };
    };
    const ours = applyEdits(base, [insert('x', { where: 'after', point: ['a'] }), insert('y')]);
    const theirs = applyEdits(base, [insert('t'), insert('f', { where: 'first' })]);
    expect(orderOf(merge({ base, ours, theirs }, 'ours').root).join('')).toBe('faxbty');
  });

  it('takes the annotations of a leaf as a part of it', () => {
    const base = treeOf({ mode: 'a', p: 'a' });
    const [{ node: top }, { node: mode }] = at('mode') as { node: never }[];
    const { schema: container, slots } = base.get(top) as unknown as Branch;
    const table = new Map([[`${(mode as { slot: number }).slot}`, new Map([['m:note', 'mine']])]]);
    const ours = base.with(top, new Branch(container, slots, table));
    const { root, conflicts } = merge(
      { base, ours, theirs: treeOf({ mode: 'a', p: 'b' }) },
      'theirs',
    );
    expect([conflicts, (root.get(top) as unknown as Branch).annotations]).toEqual([[], table]);
    expect(merge({ base, ours, theirs: treeOf({ mode: 'b' }) }, 'ours').conflicts).toHaveLength(1);
  });

  it('costs our changes, however long the lists and however much they changed', async () => {
    const entries = Array.from({ length: 5000 }, (_, index) => ({ name: `n${index}` }));
    const base = treeOf({ rule: entries, item: entries });
    const set = (path: string): Edit => ({ operation: 'merge', path: at(path), content: 'b' });
    const theirs = applyEdits(
      base,
      entries.slice(3000).map(({ name }) => set(`item=${name}/x`)),
    );
    const move: Edit = { operation: 'move', path: at('rule=n9'), placement: { where: 'first' } };
    const versions = {
      base,
      ours: applyEdits(base, [set('item=n7/x'), move]),
      theirs: applyEdits(theirs, [set('rule=n8/x')]),
    };
    expect(await entriesTouchedBy(async () => merge(versions, 'ours'))).toBeLessThan(100);
  });
});
