// Pages of every kind of list against a plain model of the draft, and what each page costs.
import fc from 'fast-check';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import {
  agentSchemaOf,
  entriesTouchedBy,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';

const list = (name, more) =>
  `list ${name} { ${more} leaf id { type uint32; } leaf rank { type uint8; } leaf load { config false; type uint8; } }`;
const schema = agentSchemaOf(`module pages { yang-version 1.1; namespace "urn:pages"; prefix p;
  ${['configured', 'keyed', 'listed'].map((name) => list(name, 'key id;')).join('')}
  ${['whole', 'sliced'].map((name) => list(name, 'key id; config false;')).join('')}
  ${list('log', 'config false;')}
  list long { key id; leaf id { type uint32; } }
}`);
const SIZE = 40;
const LONG = 100_100;
const ALL = Array.from({ length: SIZE }, (_, id) => ({
  id,
  rank: id % 5 ? (id * 7) % 4 : undefined,
}));
const loaded = (id) => ({ ...ALL[id], load: id % 3 });
let services: TestServices;
let made: number[];
let matches: unknown[];

beforeAll(async () => {
  services = await openTestServices(schema);
  const rule = ['configured', 'keyed', 'listed', 'whole', 'sliced']
    .map((name) => `/pages:${name}[id='3']`)
    .concat('/pages:log[4]')
    .map((path) => ({ name: path, path, action: 'deny' }));
  await services.merge({
    'pages:configured': ALL,
    'pages:keyed': ALL,
    'pages:listed': [...ALL.slice(0, -2), { id: 99 }],
    'pages:long': Array.from({ length: LONG }, (_, id) => ({ id })),
    'ietf-netconf-acm:nacm': {
      groups: { group: [{ name: 'guests', 'user-name': ['guest'] }] },
      'rule-list': [{ name: 'guests', group: ['guests'], rule }],
    },
  });
  const make = (id) => (made.push(id), loaded(id));
  const get = (keys) => keys.map(([id]) => make(id));
  const slice = (start, end) => ALL.slice(start, end).map(({ id }) => make(id));
  const sources = {
    keyed: () => ({ get }),
    listed: () => ({ get, keys: () => ALL.map(({ id }) => [id]) }),
    whole: ({ list }) => (matches.push(list.match), slice(0, SIZE)),
    sliced: () => ({ size: SIZE, slice, indexOf: ([id]) => Number(id) }),
    log: () => ({ size: SIZE, slice }),
  };
  for (const [name, source] of Object.entries(sources))
    services.state.registerObject(`/pages:${name}`, source);
});
beforeEach(() => void ([made, matches] = [[], []]));

async function read(name, request, session?) {
  const path = services.path(`pages:${name}`);
  const reply = await services.read({ datastore: 'operational', path, ...request }, session);
  const entries = reply[`pages:${name}`] ?? [];
  const mark = (what) => entries[0]?.['@']?.[`ietf-list-pagination:${what}`];
  const ids = entries.map(({ id }) => id);
  return {
    entries,
    ids,
    remaining: mark('remaining'),
    next: mark('next'),
    previous: mark('previous'),
  };
}

const CONDITIONS = {
  'id > 6': ({ id }) => id > 6,
  'rank = 1': ({ rank }) => rank === 1,
  'load = 2': ({ load }) => load === 2,
};

it.each(['configured', 'keyed', 'listed', 'whole', 'sliced', 'log'])(
  'walks %s both ways as the draft defines',
  async (name) => {
    const perhaps = (...values) => fc.constantFrom(undefined, ...values);
    const requests = fc.record({
      where: perhaps(undefined, ...Object.keys(CONDITIONS)),
      sortBy: perhaps(undefined, 'rank', 'load'),
      direction: perhaps('backwards'),
      limit: fc.integer({ min: 2, max: 25 }),
    });
    const walk = fc.asyncProperty(
      requests,
      fc.nat(3),
      fc.boolean(),
      async (request, skip, isGuest) => {
        const { where, sortBy, direction, limit } = request;
        const session = isGuest ? userSession('guest') : undefined;
        const all = name === 'configured' ? ALL : ALL.map(({ id }) => loaded(id));
        const expected = all
          .filter((entry) => !(isGuest && entry.id === 3) && (!where || CONDITIONS[where](entry)))
          .sort((a, b) => (a[sortBy] ?? 999) - (b[sortBy] ?? 999));
        if (direction) expected.reverse();
        let at = Math.min(skip, expected.length);
        for (let start: object = { offset: at }; ; at += limit) {
          const page = await read(name, { ...request, ...start }, session);
          expect(page.entries.map(({ id, rank, load }) => ({ id, rank, load }))).toEqual(
            expected.slice(at, at + limit),
          );
          expect(page.remaining).toBe(Math.max(0, expected.length - at - limit) || undefined);
          if (at > 0 && page.ids.length > 0) {
            const before = await read(name, { ...request, cursor: page.previous }, session);
            expect(before.ids[0]).toBe(expected[at - 1].id);
          }
          if (!page.remaining) return void expect(page.next).toBeFalsy();
          start = { cursor: page.next };
        }
      },
    );
    await fc.assert(walk, { seed: 21, numRuns: 40 });
  },
);

describe('a source makes only what the page needs', () => {
  it.each([
    ['keyed', { offset: 10, limit: 2 }, [10, 11]],
    ['keyed', { where: 'rank = 1 and id > 20', limit: 2 }, [23, 27]],
    ['keyed', { sortBy: 'id', direction: 'backwards', limit: 1 }, [39]],
    ['keyed', { limit: 2, datastore: 'running-and-state' }, [0, 1]],
    // Those that only the system has, and then the page.
    ['listed', { limit: 2 }, [38, 39, 0, 1]],
    // With a neighbour on either side, for the cursors.
    ['sliced', { cursor: btoa('10'), limit: 2 }, [9, 10, 11, 12]],
    ['log', { direction: 'backwards', limit: 2 }, [37, 38, 39]],
  ])('%s %j', async (name, request, expected) => {
    await read(name, request);
    expect(made).toEqual(expected);
  });

  it('is asked once, and told what the entries must match', async () => {
    await read('whole', { where: 'load = 2 and (rank = 1 or id = 2)', limit: 1 });
    expect(matches).toEqual([{ load: 2 }]);
  });

  it('still gives everything to a read without pages', async () => {
    for (const name of ['keyed', 'listed', 'sliced', 'log']) {
      expect((await read(name, {})).ids).toEqual(ALL.map(({ id }) => id));
    }
  });
});

describe('a long list of configuration', () => {
  it.each([
    [{ cursor: btoa('70000'), limit: 2 }, [70_000, 70_001]],
    [{ direction: 'backwards', offset: 100, limit: 2 }, [99_999, 99_998]],
    [{ where: 'id = 5000' }, [5000]],
  ])('is not walked for %j', async (request, ids) => {
    const touched = await entriesTouchedBy(async () =>
      expect((await read('long', request)).ids).toEqual(ids),
    );
    expect(touched).toBeLessThan(50);
  });

  it('is counted only so far', async () => {
    expect((await read('long', { where: 'id >= 0', limit: 1 })).remaining).toBe('unknown');
    expect((await read('long', { where: 'id >= 0', offset: 199, limit: 1 })).remaining).toBe(
      LONG - 200,
    );
  });
});
