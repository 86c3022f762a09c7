// Appendix A.3 of draft-ietf-netconf-list-pagination, and what the draft leaves to the server.
import { beforeAll, describe, expect, it } from 'vitest';
import {
  agentSchemaOf,
  faultOf,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';
import { JOINED, marks, MEMBERS, SOCIAL } from './social.js';

const schema = agentSchemaOf(SOCIAL);
const MEMBER = 'example-social:members/member';
const NUMBERS = `${MEMBER}=alice/favorites/uint8-numbers`;
let services: TestServices;

beforeAll(async () => {
  services = await openTestServices(schema);
  await services.merge({ 'example-social:members': { member: MEMBERS } });
  services.state.registerObject(`/${MEMBER}/stats`, ({ keys }) => ({
    joined: JOINED[`${keys[0]}`],
  }));
});

async function members(request, session?, target = MEMBER) {
  const reply = await services.read({ path: services.path(target), ...request }, session);
  return reply['example-social:members']?.member ?? [];
}
const ids = async (request, session?) =>
  (await members(request, session)).map((each) => each['member-id']);
const favorites = async (request, target = NUMBERS) =>
  (await members(request, undefined, target))[0]?.favorites;

describe('a leaf-list', () => {
  it.each([
    [{ limit: 1 }, [17], 5],
    [{ limit: 2 }, [17, 13], 4],
    [{ limit: 5 }, [17, 13, 11, 7, 5], 1],
    [{ limit: 6 }, [17, 13, 11, 7, 5, 3]],
    [{ limit: 7 }, [17, 13, 11, 7, 5, 3]],
    [{ offset: 0 }, [17, 13, 11, 7, 5, 3]],
    [{ offset: 1 }, [13, 11, 7, 5, 3]],
    [{ offset: 2 }, [11, 7, 5, 3]],
    [{ offset: 5 }, [3]],
    [{ offset: 6 }, undefined],
    [{ direction: 'forwards' }, [17, 13, 11, 7, 5, 3]],
    [{ direction: 'backwards' }, [3, 5, 7, 11, 13, 17]],
    [{ sortBy: '.' }, [3, 5, 7, 11, 13, 17]],
    [{ where: '. > 7' }, [17, 13, 11]],
  ])('%j', async (request, numbers, remaining?) => {
    const page = await favorites(request);
    expect(page?.['uint8-numbers']).toEqual(numbers);
    expect(page?.['@uint8-numbers']).toEqual(remaining && [marks({ remaining })]);
  });
});

describe('a list', () => {
  it.each([
    [{ sortBy: 'member-id' }, 'alice bob eric joe lin'],
    [{ sortBy: 'stats/joined', datastore: 'operational' }, 'alice lin bob eric joe'],
    [{ where: ".[contains (email-address,'@example.com')]" }, 'alice bob eric joe'],
    [{ where: "posts/post[starts-with(timestamp,'2020')]" }, 'alice bob eric joe'],
    // Beyond the vectors.
    [{ where: "privacy-settings/post-visibility = 'public'" }, 'alice bob eric'],
    [{ sortBy: 'privacy-settings/post-visibility' }, 'lin alice bob eric joe'],
    [{ where: "member-id = ../member[member-id='alice']/following" }, 'bob eric lin'],
    [{ where: 'count(posts/post)' }, 'alice bob eric joe'],
    [{ where: "member-id = 'joe'" }, 'joe'],
    [{ where: "stats/joined > '' or stats", datastore: 'running-and-state', offset: 4 }, 'lin'],
  ])('%j', async (request, expected) => {
    expect((await ids(request)).join(' ')).toBe(expected);
  });

  // The draft's server holds its members in another order, and its cursors have the same form.
  it.each([
    [undefined, ['alice', 'bob'], { remaining: 3, previous: '', next: 'ZXJpYw==' }],
    ['ZXJpYw==', ['eric', 'joe'], { remaining: 1, previous: 'Ym9i', next: 'bGlu' }],
    ['bGlu', ['lin'], { previous: 'am9l', next: '' }],
  ])('from the cursor %s', async (cursor, names, expected) => {
    const page = await members({ cursor, limit: 2 });
    expect(page.map((each) => each['member-id'])).toEqual(names);
    expect(page[0]['@']).toEqual(marks(expected));
  });

  it('takes every parameter at once', async () => {
    const where = "stats[starts-with(joined,'2020')]";
    const page = { where, sortBy: 'member-id', direction: 'backwards', offset: 2, limit: 2 };
    expect(await members({ ...page, sublistLimit: 1, datastore: 'operational' })).toMatchObject([
      {
        '@': marks({ remaining: 1 }),
        'member-id': 'eric',
        favorites: { bits: ['two'], '@bits': [marks({ remaining: 2 })] },
        stats: { joined: '2020-09-17' },
      },
      {
        'member-id': 'bob',
        posts: { post: [{ '@': marks({ remaining: 2 }), timestamp: '2020-08-14T03:32' }] },
        favorites: {
          'decimal64-numbers': ['3.14159'],
          '@decimal64-numbers': [marks({ remaining: 1 })],
        },
      },
    ]);
  });
});

describe('sublist-limit', () => {
  const alice = {
    'member-id': 'alice',
    'email-address': 'alice@example.com',
    following: ['bob'],
    '@following': [marks({ remaining: 2 })],
    posts: { post: [{ '@': marks({ remaining: 1 }), timestamp: '2020-07-08' }] },
    favorites: {
      'uint8-numbers': [17],
      '@uint8-numbers': [marks({ remaining: 5 })],
      'int8-numbers': [-5],
      '@int8-numbers': [marks({ remaining: 5 })],
    },
  };

  it('of an entry', async () => {
    expect(
      await members({ sublistLimit: 1, datastore: 'intended' }, undefined, `${MEMBER}=alice`),
    ).toEqual([alice]);
  });

  it.each([[[]], [undefined]])('of a datastore', async (path) => {
    expect(await members({ path, sublistLimit: 1, datastore: 'intended' })).toEqual([
      { '@': marks({ remaining: 4 }), ...alice },
    ]);
  });

  it('of a container that a filter selects, and not of a list that it selects', async () => {
    const within = (xpath) =>
      ids({ path: undefined, filter: services.xpath(xpath), sublistLimit: 1 });
    expect(await within('/example-social:members')).toEqual(['alice']);
    expect(await within(`/${MEMBER}`)).toHaveLength(5);
  });
});

it.each([
  [{ offset: 7 }, NUMBERS, 'offset-out-of-range', 'fewer entries'],
  [{ offset: 2, where: "member-id='bob'" }, MEMBER, 'offset-out-of-range', 'fewer entries'],
  [{ cursor: '<invalid-value>' }, MEMBER, 'cursor-not-found', 'no entry'],
  [{ cursor: btoa('nobody') }, MEMBER, 'cursor-not-found', 'no entry'],
  [{ sortBy: 'member-id', locale: 'invalid' }, MEMBER, 'locale-unavailable', 'no locale'],
  [{ sortBy: 'member-id', locale: '' }, MEMBER, 'locale-unavailable', 'no locale'],
  [{ sortBy: '.', locale: 'sv_SE' }, NUMBERS, undefined, 'ordered by the user'],
  [{ locale: 'sv_SE' }, MEMBER, undefined, 'needs "sort-by"'],
  [{ cursor: btoa('bob'), offset: 1 }, MEMBER, undefined, 'not both'],
  [{ sortBy: 'memberid' }, MEMBER, undefined, 'Did you mean "member-id"'],
  [{ sortBy: 'posts/post/timestamp' }, MEMBER, undefined, 'many "post"'],
  [{ sortBy: 'posts' }, MEMBER, undefined, 'not a leaf'],
  [{ sortBy: 'stats/joined' }, MEMBER, undefined, 'is state'],
  [{ where: 'stats/joined' }, MEMBER, undefined, 'is state'],
  [{ where: 'not(email-adress)' }, MEMBER, undefined, 'Did you mean "email-address"'],
  [{ where: 'member-id =' }, MEMBER, undefined, 'XPath'],
])('refuses %j', async (request, target, reason, message) => {
  const fault = await faultOf(members(request, undefined, target));
  expect([fault.tag, fault.appTag]).toEqual([
    'invalid-value',
    reason && `ietf-list-pagination:${reason}`,
  ]);
  expect(fault.message).toContain(message);
});

describe('with more members', () => {
  const BIG = ['18446744073709551615', '9', '18446744073709551614'];
  beforeAll(async () => {
    const member = ['åsa', 'sw-10', 'sw-2', 'sw-1'].map((id) => ({
      'member-id': id,
      favorites: { 'uint64-numbers': BIG },
    }));
    await services.merge({ 'example-social:members': { member } });
    return () =>
      Promise.all(member.map((each) => services.remove(`${MEMBER}=${each['member-id']}`)));
  });

  it.each([
    ['sv_SE', 'alice bob eric joe lin sw-1 sw-10 sw-2 åsa'],
    ['sv_SE.UTF-8', 'alice bob eric joe lin sw-1 sw-10 sw-2 åsa'],
    ['en_US', 'alice åsa bob eric joe lin sw-1 sw-10 sw-2'],
    ['en-u-kn', 'alice åsa bob eric joe lin sw-1 sw-2 sw-10'],
  ])('sorts for %s', async (locale, expected) => {
    const page = await members({ sortBy: 'member-id', locale });
    expect(page.map((each) => each['member-id']).join(' ')).toBe(expected);
    expect(page[0]['@']).toEqual(marks({ locale }));
  });

  it('sorts entries without the value last, and 64-bit numbers exactly', async () => {
    expect(await ids({ sortBy: 'email-address', offset: 4, limit: 2 })).toEqual(['lin', 'sw-1']);
    const page = await favorites({ sortBy: '.' }, `${MEMBER}=sw-1/favorites/uint64-numbers`);
    expect(page['uint64-numbers']).toEqual([BIG[1], BIG[2], BIG[0]]);
  });
});

describe('what a user may not read', () => {
  const guest = userSession('guest');
  beforeAll(async () => {
    const hidden = [
      "[member-id='bob']",
      '/email-address',
      '/privacy-settings/post-visibility',
      '/stats',
    ];
    const rule = hidden.map((path) => ({ name: path, path: `/${MEMBER}${path}`, action: 'deny' }));
    await services.merge({
      'ietf-netconf-acm:nacm': {
        groups: { group: [{ name: 'guests', 'user-name': ['guest'] }] },
        'rule-list': [{ name: 'guests', group: ['guests'], rule }],
      },
    });
  });

  it.each([
    [{ where: "contains(email-address, 'users')" }, ''],
    [{ where: "contains(., 'users.example')" }, ''],
    [{ where: "../member[member-id='bob']" }, ''],
    [{ where: 'count(../member) = 4' }, 'alice eric joe lin'],
    [{ where: 'privacy-settings/post-visibility' }, ''],
    [{ where: 'stats/joined', datastore: 'operational' }, ''],
    [{ sortBy: 'privacy-settings/post-visibility' }, 'alice eric joe lin'],
    [{ sortBy: 'stats/joined', datastore: 'operational' }, 'alice eric joe lin'],
    [{ offset: 1, limit: 1 }, 'eric'],
  ])('does not show through %j', async (request, expected) => {
    expect((await ids(request, guest)).join(' ')).toBe(expected);
  });

  it('is in no count and no cursor', async () => {
    const [first] = await members({ limit: 1 }, guest);
    expect(first['@']).toEqual(marks({ remaining: 3, previous: '', next: btoa('eric') }));
    const [below] = await members({ path: [], sublistLimit: 1 }, guest);
    expect(below['@']).toEqual(marks({ remaining: 3 }));
    expect(await faultOf(members({ cursor: btoa('bob') }, guest))).toEqual(
      await faultOf(members({ cursor: btoa('nobody') }, guest)),
    );
    expect((await faultOf(members({ offset: 5 }, guest))).appTag).toContain('offset-out-of-range');
  });
});
