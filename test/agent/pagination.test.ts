// The pagination drafts' mappings to NETCONF and RESTCONF.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connect, type NetconfSession } from '../../client/index.js';
import { marks, MEMBERS, SOCIAL } from '../datastore/paging/social.js';
import { startAgent, type TestAgent } from '../support/agent.js';
import { type NetconfClient, textsOf } from '../support/netconf-client.js';
import type { RestconfClient } from '../support/restconf-client.js';

const MEMBER = 'example-social:members/member';
const NUMBERS = `${MEMBER}=alice/favorites/uint8-numbers`;
let agent: TestAgent;
let restconf: RestconfClient;
let netconf: NetconfClient;
let session: NetconfSession;

beforeAll(async () => {
  agent = await startAgent({ yang: [SOCIAL] });
  restconf = agent.restconf();
  await restconf.put('example-social:members', { 'example-social:members': { member: MEMBERS } });
  netconf = await agent.netconf();
  const { netconfPort: port, user: username, password, hostKey } = agent;
  session = await connect({ host: '127.0.0.1', port, username, password, hostKey });
});
afterAll(async () => {
  session?.destroy();
  await agent?.stop();
});

describe('RESTCONF', () => {
  it("gives a leaf-list's count beside it", async () => {
    expect((await restconf.get(`${NUMBERS}?limit=2`)).json).toEqual({
      'example-social:uint8-numbers': [17, 13],
      '@example-social:uint8-numbers': [marks({ remaining: 4 })],
    });
  });

  it('filters and sorts by nodes that "fields" leaves out', async () => {
    const where = "contains(email-address, '@example.com') and posts";
    const query = {
      where,
      'sort-by': 'email-address',
      direction: 'backwards',
      limit: '2',
      fields: 'following',
    };
    expect((await restconf.get(`${MEMBER}?${new URLSearchParams(query)}`)).json).toEqual({
      'example-social:member': [
        { '@': marks({ remaining: 2, previous: '', next: btoa('bob') }), 'member-id': 'joe' },
        { 'member-id': 'eric', following: ['alice'] },
      ],
    });
  });

  it.each([
    ['offset=1&limit=2', ['bob', 'eric']],
    ['offset=5', []],
  ])('answers %s as an XML list', async (query, ids) => {
    const type = 'application/yang-data+xml-list';
    const { headers, text } = await restconf.get(`${MEMBER}?${query}`, { accept: type });
    expect([headers['content-type'], textsOf(text, 'member-id')]).toEqual([type, ids]);
    expect(text).toMatch(/^<xml-list\/?>/);
  });

  it.each([
    [`${MEMBER}?offset=6&direction=forwards`, 416],
    [`${MEMBER}?cursor=AAAA`, 404],
    [`${NUMBERS}?cursor=MTc=`, 501],
    [`${MEMBER}?sort-by=member-id&locale=invalid`, 501],
    [`${MEMBER}?direction=up`, 400],
    [`${MEMBER}?where=`, 400],
    [`${MEMBER}?sublist-limit=0`, 400],
    [`${MEMBER}=alice?where=posts`, 400],
  ])('answers %s with %i', async (path, status) => {
    expect((await restconf.get(path)).status).toBe(status);
  });

  it('takes back an entry as a page gave it', async () => {
    const { json } = await restconf.get(`${MEMBER}?limit=1`);
    expect((await restconf.put(`${MEMBER}=alice`, json)).status).toBe(204);
    expect((await restconf.get(`${MEMBER}=alice`)).text).not.toContain('pagination');
  });

  it('says that every list of state takes a cursor', async () => {
    const { text } = await restconf.get('ietf-system-capabilities:system-capabilities');
    expect(text).toContain('"ietf-list-pagination:cursor-supported"');
  });
});

describe('NETCONF', () => {
  const xpath = (select) =>
    `<filter type="xpath" xmlns:s="urn:example:social" select="${select}"/>`;
  const subtree = (xml) => `<filter><members xmlns="urn:example:social">${xml}</members></filter>`;
  const paging = (xml) =>
    `<list-pagination xmlns="urn:ietf:params:xml:ns:yang:ietf-list-pagination-nc" xmlns:x="urn:example:social">${xml}</list-pagination>`;
  const ALL = xpath('/s:members/s:member');

  it.each([
    [ALL, '<offset>3</offset><where>unfiltered</where><limit>unbounded</limit>', 'joe lin'],
    [ALL, "<where>.[contains (x:email-address,'users')]</where>", 'lin'],
    [ALL, "<where>es:following = 'alice'</where>", 'eric'],
    [ALL, '<sort-by>x:privacy-settings/x:post-visibility</sort-by><limit>2</limit>', 'lin alice'],
    [xpath('//s:member[s:following]'), '<offset>1</offset>', 'eric'],
    [
      subtree('<member><following/></member>'),
      '<direction>backwards</direction><limit>2</limit>',
      'lin joe',
    ],
    [
      subtree('<member><email-address>joe@example.com</email-address></member>'),
      '<limit>1</limit>',
      'joe',
    ],
    ['', '<sublist-limit>2</sublist-limit>', 'alice bob'],
  ])('%s %s', async (filter, parameters, ids) => {
    const data = await netconf.data(
      `<get-config><source><running/></source>${filter}${paging(parameters)}</get-config>`,
    );
    expect(textsOf(data, 'member-id').join(' ')).toBe(ids);
  });

  it('pages with <get-data>, and keeps the origins', async () => {
    const filter = `<xpath-filter xmlns:s="urn:example:social">/s:members/s:member[s:member-id='alice']/s:following</xpath-filter>`;
    const data = await netconf.getData(
      'operational',
      `${filter}<with-origin/>${paging('<limit>1</limit>')}`,
    );
    expect(data).toMatch(
      /:origin="\w+:intended".*<following [^>]*:remaining="2"[^>]*>bob<\/following><\/member>/,
    );
  });

  it.each(['', xpath('/s:members'), xpath('/s:members/s:member | /s:audit-logs')])(
    'refuses a page of %j',
    async (filter) => {
      const { reply } = await netconf.refusal(`<get>${filter}${paging('<limit>1</limit>')}</get>`);
      expect(reply).toContain('selects one list');
    },
  );
});

it('lets yangway/client walk a list', async () => {
  const filter = { xpath: '/s:members/s:member', namespaces: { s: 'urn:example:social' } };
  const request = { filter, where: "s:member-id != 'bob' and 1 < 2", limit: 3, sublistLimit: 1 };
  const first = await session.getPage(request);
  const second = await session.getPage({ ...request, source: 'running', cursor: first.next });
  expect([first, second].map((page) => ({ ...page, xml: textsOf(page.xml, 'member-id') }))).toEqual(
    [
      { xml: ['alice', 'eric', 'joe'], remaining: 1, next: btoa('lin') },
      { xml: ['lin'], remaining: 0, previous: btoa('joe') },
    ],
  );
  expect(await session.getPage({ ...request, limit: 9 })).toMatchObject({ remaining: 0 });
});
