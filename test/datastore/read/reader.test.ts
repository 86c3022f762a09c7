import { beforeEach, describe, expect, it } from 'vitest';
import { contentIdOf } from '../../../datastore/read/yang-library.js';
import type { ReadRequest } from '../../../datastore/read/request.js';
import { Validator } from '../../../yang/validation/validator.js';
import {
  ADMIN,
  agentSchemaOf,
  faultOf,
  openTestServices,
  type TestServices,
  userSession,
} from '../../support/services.js';
import { deny, guestRules, SITE, site, siteSchema, siteXml } from '../../support/site.js';

let services: TestServices;
beforeEach(async () => {
  services = await openTestServices(siteSchema, { 'state-seconds': 0.2 });
});

const PORTS = '/site:site/port';
const ports = async (request: Partial<ReadRequest>) =>
  (await services.read({ filter: services.xpath(PORTS), ...request }))['site:site']?.port;

describe('with-defaults, on the data of RFC 6243 appendix A', () => {
  const tag = { 'ietf-netconf-with-defaults:default': true };
  const [eth0, eth1, eth2, eth3] = [
    { name: 'eth0', mtu: 8192, status: 'up' },
    { name: 'eth1', status: 'up' },
    { name: 'eth2', mtu: 9000, status: 'not feeling so good' },
    { name: 'eth3', mtu: 1500, status: 'waking up' },
  ];
  beforeEach(async () => {
    const all = [eth0, eth1, eth2, eth3] as Record<string, unknown>[];
    await services.merge(site({ port: all.map(({ name, mtu }) => ({ name, mtu })) }));
    services.state.registerObject(PORTS, () => all.map(({ name, status }) => ({ name, status })));
  });

  it.each([
    ['explicit', [eth0, eth1, eth2, eth3]],
    ['report-all', [eth0, { ...eth1, mtu: 1500 }, eth2, eth3]],
    [
      'trim',
      [{ name: 'eth0', mtu: 8192 }, { name: 'eth1' }, eth2, { name: 'eth3', status: 'waking up' }],
    ],
    // Under the basic mode `explicit`, the mtu that a client set for eth3 is no default (2.3.1).
    [
      'report-all-tagged',
      [
        { ...eth0, '@status': tag },
        { ...eth1, mtu: 1500, '@mtu': tag, '@status': tag },
        eth2,
        eth3,
      ],
    ],
  ] as const)('%s', async (withDefaults, expected) => {
    expect(await ports({ datastore: 'running-and-state', withDefaults })).toEqual(expected);
  });

  it('follows a `when` on a node that the filter leaves out', async () => {
    const path = services.path('site:site/port=eth0/colour');
    expect(await services.read({ path, withDefaults: 'report-all' })).toEqual({});
    await services.merge(site({ mode: 'fancy' }));
    expect(await services.read({ path, withDefaults: 'report-all' })).toEqual(
      site({ port: [{ name: 'eth0', colour: 'red' }] }),
    );
  });

  it('tags every value that equals its default in operational (RFC 8527 3.2.1)', async () => {
    const path = services.path('site:site/port=eth3/mtu');
    const request = { datastore: 'operational', path, withDefaults: 'report-all-tagged' } as const;
    expect(await services.read(request)).toEqual(
      site({ port: [{ name: 'eth3', mtu: 1500, '@mtu': tag }] }),
    );
  });

  it('treats the defaults of a leaf-list as a whole', async () => {
    const path = services.path('site:site/probe');
    expect(await services.read({ path, withDefaults: 'report-all-tagged' })).toEqual(
      site({ probe: [80, 443], '@probe': [tag, tag] }),
    );
    await services.merge(site({ probe: [80] }));
    expect(await services.read({ path, withDefaults: 'trim' })).toEqual(site({ probe: [80] }));
    await services.merge(site({ probe: [443] }));
    expect(await services.read({ path, withDefaults: 'trim' })).toEqual({});
  });
});

describe('configuration and state', () => {
  const origin = (name: string) => ({ 'ietf-origin:origin': `ietf-origin:${name}` });
  beforeEach(async () => {
    const port = [
      { name: 'absent', label: 'spare' },
      { name: 'eth0', label: 'uplink', mtu: 9000 },
    ];
    await services.merge(site({ port }));
    services.state.registerObject(PORTS, () => [
      { name: 'eth0', mtu: 1400, status: 'down' },
      { name: 'lo', mtu: 65535, status: 'up' },
    ]);
  });

  it('<get> has running, and adds state and the entries that are not configured', async () => {
    expect(await ports({ datastore: 'running-and-state' })).toEqual([
      { name: 'absent', label: 'spare' },
      { name: 'eth0', label: 'uplink', mtu: 9000, status: 'down' },
      { name: 'lo', mtu: 65535, status: 'up' },
    ]);
  });

  it('intended is running, and the candidate is its own', async () => {
    const content = services.tree(site({ port: [{ name: 'new' }] }));
    await services.datastores.edit(ADMIN, 'candidate', [
      { operation: 'replace', path: [], content },
    ]);
    expect(await ports({ datastore: 'candidate' })).toEqual([{ name: 'new' }]);
    expect(await ports({ datastore: 'intended' })).toHaveLength(2);
    expect((await faultOf(ports({ datastore: 'startup' }))).tag).toBe('invalid-value');
  });

  it('operational has what is in effect, with its origins', async () => {
    const filter = services.xpath(`${PORTS} | /site:site/mode`);
    expect(await services.read({ datastore: 'operational', filter, withOrigin: true })).toEqual(
      site({
        '@': origin('intended'),
        mode: 'plain',
        '@mode': origin('default'),
        port: [
          { name: 'eth0', label: 'uplink', mtu: 1400, '@mtu': origin('system'), status: 'down' },
          { '@': origin('system'), name: 'lo', mtu: 65535, status: 'up' },
        ],
      }),
    );
  });

  it('states the origin of a target, which has no parent in the reply', async () => {
    const path = services.path('site:site/port=eth0/label');
    const [entry] = await ports({
      datastore: 'operational',
      filter: undefined,
      path,
      withOrigin: true,
    });
    expect(entry['@label']).toEqual(origin('intended'));
  });

  it('filters configuration by origin, and leaves state alone', async () => {
    const by = (name: string, negated = false) => ({
      datastore: 'operational' as const,
      originFilter: { origins: [`ietf-origin:${name}`], negated },
    });
    const [eth0, lo] = [
      { name: 'eth0', status: 'down' },
      { name: 'lo', status: 'up' },
    ];
    expect(await ports(by('intended'))).toEqual([{ ...eth0, label: 'uplink' }, lo]);
    expect(await ports(by('intended', true))).toEqual([
      { ...eth0, mtu: 1400 },
      { ...lo, mtu: 65535 },
    ]);
    expect(await ports({ ...by('learned'), content: 'config' })).toBeUndefined();
  });

  it('has origins only in operational', async () => {
    expect((await faultOf(ports({ withOrigin: true }))).tag).toBe('invalid-value');
  });

  it('matches on configuration and selects state, and the other way round', async () => {
    const datastore = 'running-and-state';
    const byLabel = services.subtree(siteXml('<port><label>uplink</label><status/></port>'));
    expect(await ports({ datastore, filter: byLabel })).toEqual([
      { name: 'eth0', label: 'uplink', status: 'down' },
    ]);
    expect(await ports({ datastore, filter: byLabel, content: 'nonconfig' })).toEqual([
      { name: 'eth0', status: 'down' },
    ]);
    const byStatus = services.xpath(`${PORTS}[status='down']`);
    expect(await ports({ datastore: 'operational', filter: byStatus, content: 'config' })).toEqual([
      { name: 'eth0', label: 'uplink', mtu: 1400 },
    ]);
  });

  it('takes no entry that only a source has for configuration', async () => {
    const filter = services.xpath(`${PORTS}[status='up']`);
    expect(
      await ports({ datastore: 'running-and-state', content: 'config', filter }),
    ).toBeUndefined();
  });

  it('joins the answers of several sources', async () => {
    const remove = services.state.registerObject(PORTS, () => [{ name: 'lo', label: 'loop' }]);
    const lo = { name: 'lo', mtu: 65535, status: 'up' };
    expect((await ports({ datastore: 'operational' }))[1]).toEqual({ ...lo, label: 'loop' });
    remove();
    expect((await ports({ datastore: 'operational' }))[1]).toEqual(lo);
  });
});

describe('a source of state', () => {
  let calls: string[];
  beforeEach(async () => {
    calls = [];
    await services.merge(site({ name: 'one', port: [{ name: 'a' }, { name: 'b' }] }));
    services.state.registerObject(PORTS, ({ entry }) => {
      calls.push(`port ${entry ?? '*'}`);
      return [{ name: 'a' }, { name: 'b' }];
    });
    services.state.registerObject(`${PORTS}/counters`, ({ keys }) => {
      calls.push(`counters ${keys}`);
      return { packets: 7 };
    });
    services.state.registerObject('/site:health', () => {
      calls.push('health');
      return { load: 1 };
    });
  });
  const callsFor = async (request: Partial<ReadRequest>, session = ADMIN) => {
    await services.read({ datastore: 'operational', ...request }, session);
    return calls.splice(0);
  };

  it.each([
    ['/site:site', ['port *', 'counters a', 'counters b']],
    ['/site:site/name', []],
    ['/site:health/load', ['health']],
    ['/site:site/port/label', ['port *']],
    ["/site:site/port[name='b']", ['port b', 'counters b']],
    ['/site:site/port[counters/packets > 1]/label', ['port *', 'counters a', 'counters b']],
    ['/site:site/rule[1]', []],
    ['/site:site/name[/site:health/load = 1]', ['health']],
    ['/site:health/load/..', ['health']],
    ['//site:load', ['health']],
  ])('is asked only if %s needs it', async (text, expected) => {
    expect(await callsFor({ filter: services.xpath(text) })).toEqual(expected);
  });

  it('is told the entry that a subtree filter or a path names', async () => {
    const filter = services.subtree(siteXml('<port><name>a</name><label/></port>'));
    expect(await callsFor({ filter })).toEqual(['port a']);
    const path = services.path('site:site/port=b/counters/packets');
    expect(await callsFor({ path })).toEqual(['port b', 'counters b']);
  });

  it('is not asked for configuration, below the depth, or for what may not be read', async () => {
    const path = services.path('site:site');
    expect(await callsFor({ datastore: 'running' })).toEqual([]);
    expect(await callsFor({ datastore: 'running-and-state', content: 'config' })).toEqual([]);
    expect(await callsFor({ content: 'config' })).toEqual(['port *']);
    expect(await callsFor({ path, depth: 1 })).toEqual([]);
    await services.merge(guestRules([deny('/site:health'), deny("/site:site/port[name='a']")]));
    expect(await callsFor({}, userSession('guest'))).toEqual(['port *', 'counters b']);
  });

  it('is asked below the depth if only it can show that the target exists', async () => {
    const path = services.path('ietf-subscribed-notifications:streams');
    expect(await services.read({ datastore: 'operational', path, depth: 1 })).toEqual({
      'ietf-subscribed-notifications:streams': {},
    });
  });

  it('fails the read when it is late, and is told to stop', async () => {
    let aborted: AbortSignal | undefined;
    services.state.registerObject(
      '/site:health',
      ({ signal }) => new Promise(() => (aborted = signal)),
    );
    expect(await faultOf(services.read({ datastore: 'operational' }))).toMatchObject({
      tag: 'operation-failed',
      message: 'The state of /site:health could not be read: it did not answer within 0.2 s.',
    });
    expect(aborted?.aborted).toBe(true);
    expect(await ports({ datastore: 'operational' })).toHaveLength(2);
  });

  it('has its invalid data logged, and not shown', async () => {
    services.state.registerObject('/site:health', () => ({ load: 'secret' }));
    const fault = await faultOf(services.read({ datastore: 'operational' }));
    expect(fault.message).toMatch(/\/site:health.*invalid data/);
    expect(fault.message).not.toContain('secret');
    expect(String(services.log.lines.at(-1)?.err)).toContain('secret');
  });
});

describe('the YANG library', () => {
  const library = async (name: string) => {
    const path = services.path(`ietf-yang-library:${name}`);
    return (await services.read({ datastore: 'operational', path }))[`ietf-yang-library:${name}`];
  };
  const named = (list: { name: string }[], name: string) => list.find((it) => it.name === name);

  it('lists modules, features, deviations and datastores', async () => {
    const { 'module-set': sets, datastore, 'content-id': id } = await library('yang-library');
    expect(id).toBe(contentIdOf(siteSchema));
    expect(named(sets[0].module, 'site')).toEqual({ name: 'site', namespace: 'urn:example:site' });
    expect(named(sets[0].module, 'ietf-subscribed-notifications')).toMatchObject({
      revision: '2019-09-09',
      feature: ['configured', 'encode-json', 'encode-xml', 'replay', 'subtree', 'xpath'],
    });
    expect(named(sets[0].module, 'ietf-netconf-acm').deviation).toEqual(['yangway-protocols']);
    expect(named(sets[0]['import-only-module'], 'ietf-network-instance')).toBeDefined();
    expect(named(datastore, 'ietf-datastores:operational')).toBeDefined();
    expect(named(datastore, 'ietf-datastores:startup')).toBeUndefined();
  });

  it('has the older form too', async () => {
    const { module, 'module-set-id': id } = await library('modules-state');
    expect(id).toBe(contentIdOf(siteSchema));
    expect(named(module, 'site')).toMatchObject({ revision: '', 'conformance-type': 'implement' });
    expect(named(module, 'ietf-yang-types')).toMatchObject({ 'conformance-type': 'import' });
  });

  it('is valid, like all the state of these modules', async () => {
    const root = services.tree(await services.read({ datastore: 'running-and-state' }));
    const options = { content: 'all', presentModulesOnly: true } as const;
    expect(new Validator(siteSchema).validate(root, options)).toEqual([]);
  });

  it('has a content-id that changes exactly when a module does', () => {
    const id = contentIdOf(agentSchemaOf(SITE));
    expect(contentIdOf(agentSchemaOf(SITE))).toBe(id);
    expect(contentIdOf(agentSchemaOf(SITE.replace('default 22', 'default 23')))).not.toBe(id);
  });
});
