import { beforeAll, describe, expect, it } from 'vitest';
import type { ReadRequest } from '../../../datastore/read/request.js';
import { findAt } from '../../../yang/data/path.js';
import {
  ADMIN,
  entriesTouchedBy,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';
import {
  deny,
  guestRules,
  manyPorts,
  permit,
  site,
  siteSchema,
  siteXml,
} from '../../support/site.js';

const SIZE = 20_000;
const GUEST = userSession('guest');
let services: TestServices;

beforeAll(async () => {
  services = await openTestServices(siteSchema);
  const route = manyPorts(SIZE).map(({ name }) => ({ vrf: 'blue', prefix: name }));
  await services.merge(site({ port: manyPorts(SIZE), route }));
  await services.merge(
    guestRules([
      deny("/site:site/port[name='p7']"),
      deny('/site:site/port/label'),
      permit("/site:site/route[prefix='p5']"),
      deny('/site:site/route'),
    ]),
  );
});

describe.each([ADMIN, GUEST])('for $user, one entry is found without a scan', (session) => {
  const requests: Record<string, () => Partial<ReadRequest>> = {
    'by subtree filter': () => ({
      filter: services.subtree(siteXml('<port><name>p5</name></port>')),
    }),
    'by XPath': () => ({ filter: services.xpath("/site:site/port[name='p5']") }),
    'by XPath from anywhere': () => ({ filter: services.xpath("//site:port[name='p5']") }),
    'by URL': () => ({ path: services.path('site:site/port=p5') }),
    'by two keys': () => ({ path: services.path('site:site/route=blue,p5') }),
  };
  const variants: Partial<ReadRequest>[] = [
    {},
    { datastore: 'running-and-state', withDefaults: 'report-all-tagged' },
    { datastore: 'operational', withOrigin: true },
  ];

  it.each(Object.keys(requests))('%s', async (name) => {
    for (const variant of variants) {
      await services.read({ ...requests[name]!(), ...variant }, session);
      const touched = await entriesTouchedBy(async () => {
        const reply = await services.read({ ...requests[name]!(), ...variant }, session);
        expect(JSON.stringify(reply)).toContain('"p5"');
      });
      expect(touched).toBeLessThan(30);
    }
  });

  it('and so is a page', async () => {
    const request = { path: services.path('site:site/port'), offset: SIZE - 10, limit: 2 };
    const touched = await entriesTouchedBy(async () => {
      const reply = await services.read({ ...request, withDefaults: 'report-all' }, session);
      expect(reply['site:site'].port).toHaveLength(2);
    });
    expect(touched).toBeLessThan(30);
  });
});

it('asks for the state of only the entries on a page', async () => {
  const asked: unknown[] = [];
  const remove = services.state.registerObject('/site:site/port/counters', ({ keys }) => ({
    packets: asked.push(keys[0]),
  }));
  const request = { path: services.path('site:site/port'), offset: 2, limit: 2 };
  const reply = await services.read({ ...request, datastore: 'running-and-state' });
  remove();
  expect(asked).toEqual(['p10', 'p100']);
  expect(reply['site:site'].port).toMatchObject([
    { name: 'p10', counters: { packets: 1 } },
    { name: 'p100', counters: { packets: 2 } },
  ]);
});

describe('reading everything', () => {
  it.each(['running', 'running-and-state'] as const)(
    'shares the snapshot of %s',
    async (datastore) => {
      const path = services.path('site:site');
      const root = await services.reader.read(ADMIN, { datastore });
      expect(findAt(root, path)).toBe(findAt(services.datastores.snapshot('running'), path));
    },
  );

  it('leaves defaults, rules and depth until the entries are written', async () => {
    const path = services.path('site:site/port');
    const request = { datastore: 'operational', path, withOrigin: true, depth: 2 } as const;
    expect(await entriesTouchedBy(() => services.reader.read(GUEST, request))).toBeLessThan(30);
  });

  it('gives a part of each entry of a long list', async () => {
    await services.merge(
      site({
        port: [
          { name: 'p1', mtu: 1 },
          { name: 'p2', mtu: 2 },
        ],
      }),
    );
    const filter = services.subtree(siteXml('<port><mtu/></port>'));
    expect(await services.read({ filter })).toEqual(
      site({
        port: [
          { name: 'p1', mtu: 1 },
          { name: 'p2', mtu: 2 },
        ],
      }),
    );
  });

  it('lets others in while a filter scans', async () => {
    const filter = services.xpath(
      "/site:site/port[contains(label, 'l19999')][count(../route[vrf='blue'][prefix='p1']) = 1]",
    );
    let turns = 0;
    const timer = setInterval(() => turns++, 0);
    const reply = await services.read({ filter });
    clearInterval(timer);
    expect(reply).toEqual(site({ port: [{ name: 'p19999', label: 'l19999' }] }));
    expect(turns).toBeGreaterThan(0);
  });
});
