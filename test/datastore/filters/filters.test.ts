import { beforeAll, describe, expect, it } from 'vitest';
import { fieldsFilter } from '../../../datastore/filters/fields.js';
import { xpathFilter } from '../../../datastore/filters/xpath.js';
import type { BranchSchema } from '../../../yang/schema/schema.js';
import { faultOf, openTestServices, type TestServices } from '../../support/services.js';
import { site, siteSchema, siteXml } from '../../support/site.js';

const units = [
  { id: 1, vlan: 10 },
  { id: 2, vlan: 20 },
];
const p1 = { name: 'p1', label: 'left', mtu: 9000, unit: units };
const p2 = { name: 'p2', label: 'right', medium: 'site:copper', unit: [{ id: 3, vlan: 10 }] };
const rule = [{ name: 'z' }, { name: 'a', action: 'drop' }, { name: 'm' }];
const route = [
  { vrf: 'blue', prefix: 'a', metric: 1 },
  { vrf: 'red', prefix: 'a', metric: 2 },
];
const all = {
  name: 'one',
  'power:name': 'two',
  tag: ['a', 'b'],
  ssh: {},
  port: [p1, p2],
  rule,
  route,
};

let services: TestServices;
beforeAll(async () => {
  services = await openTestServices(siteSchema);
  await services.merge({ 'site:motto': 'hi', ...site(all) });
});

describe('a subtree filter', () => {
  const select = (filter: string | object) => services.read({ filter: services.subtree(filter) });

  it.each([
    ['a selection node', '<tag/>', { tag: ['a', 'b'] }],
    ['a selection node with white space', '<name> \n </name>', { name: 'one' }],
    ['an empty presence container', '<ssh/>', { ssh: {} }],
    ['by namespace', '<name xmlns="urn:example:power"/>', { 'power:name': 'two' }],
    ['every namespace without one', '<name xmlns=""/>', { name: 'one', 'power:name': 'two' }],
    ['an entry by its key', '<port><name> p2 </name></port>', { port: [p2] }],
    ['an entry by another leaf', '<port><mtu>09000</mtu></port>', { port: [p1] }],
    ['by one of two keys', '<route><vrf>red</vrf></route>', { route: [route[1]] }],
    ['by both keys', '<route><prefix>a</prefix><vrf>blue</vrf></route>', { route: [route[0]] }],
    [
      'an identity by its namespace',
      '<port><medium xmlns:q="urn:example:site">q:copper</medium><label/></port>',
      { port: [{ name: 'p2', label: 'right', medium: 'site:copper' }] },
    ],
    ['only entries with the leaf', '<port><mtu/></port>', { port: [{ name: 'p1', mtu: 9000 }] }],
    ['one value of a leaf-list', '<tag>b</tag><name/>', { name: 'one', tag: ['b'] }],
    ['all siblings of a lone content match', '<tag>b</tag>', all],
    [
      'a content match whose sibling selects nothing',
      '<port><name>p1</name><unit><id>9</id></unit></port>',
      { port: [{ name: 'p1' }] },
    ],
    [
      'the union of two subtrees',
      '<port><name>p1</name><label/></port><port><mtu/></port>',
      { port: [{ name: 'p1', label: 'left', mtu: 9000 }] },
    ],
    [
      'in the order of the list',
      '<rule><name>m</name></rule><rule><name>z</name></rule>',
      { rule: [{ name: 'z' }, { name: 'm' }] },
    ],
  ])('selects %s', async (_, filter, expected) => {
    expect(await select(siteXml(filter))).toEqual(site(expected));
  });

  it.each([
    ['no element', ''],
    ['an unknown namespace', '<site xmlns="urn:example:other"/>'],
    ['an unknown name', siteXml('<nothing/>')],
    ['a content match on an unknown name', siteXml('<nothing>1</nothing><name/>')],
    ['a value that the type refuses', siteXml('<port><mtu>big</mtu></port>')],
    ['one false content match', siteXml('<port><name>p1</name><label>right</label></port>')],
    ['two values for one key', siteXml('<port><name>p1</name><name>p2</name></port>')],
    ['an attribute match', siteXml('<port colour="red"/>')],
    ['a default that is not set', siteXml('<port><mtu>1500</mtu></port>')],
    ['children of a leaf', siteXml('<name><first/></name>')],
    ['a false match at the top', `<motto xmlns="urn:example:site">no</motto>${siteXml('')}`],
  ])('selects nothing for %s', async (_, filter) => {
    expect(await select(filter)).toEqual({});
  });

  it('takes the namespace of the request around it for none', async () => {
    const filter = '<site xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"><tag/></site>';
    expect(await select(filter)).toEqual(site({ tag: ['a', 'b'] }));
  });

  it('may be written in JSON', async () => {
    const filter = site({ 'power:name': [null], port: [{ mtu: 9000, label: {} }] });
    expect(await select(filter)).toEqual(
      site({ 'power:name': 'two', port: [{ name: 'p1', label: 'left', mtu: 9000 }] }),
    );
  });
});

describe('an XPath filter', () => {
  const select = (text: string) => services.read({ filter: services.xpath(text) });
  const names = (...list: string[]) => list.map((name) => ({ name }));

  const cases: [string, object | undefined][] = [
    ["/site:site/port[name='p2']", { port: [p2] }],
    ["/site:site/port['p2'=./name and label='left']", undefined],
    ["/site:site/port[name='p1' or name='p2']/name", { port: names('p1', 'p2') }],
    ["/site:site/port[name!='p1']/name", { port: names('p2') }],
    ['/site:site/port/unit[id=2]', { port: [{ name: 'p1', unit: [units[1]] }] }],
    ['/site:site/port/unit[id=2.5]', undefined],
    ["/site:site/route[vrf='red'][prefix='a']", { route: [route[1]] }],
    ['/site:site/name', { name: 'one' }],
    ['/site:site/power:*', { 'power:name': 'two' }],
    ["/site:site/tag[.='b']", { tag: ['b'] }],
    ['//site:vlan[. > 10]', { port: [{ name: 'p1', unit: [units[1]] }] }],
    ['//site:port[count(unit) > 1]/name | /site:site/ssh', { ssh: {}, port: names('p1') }],
    ["/site:site/port[derived-from-or-self(medium, 'site:copper')]/name", { port: names('p2') }],
    ["/site:site/port[../name = 'one'][mtu]/name", { port: names('p1') }],
    ['/site:site/port[mtu = 1500]', undefined],
    ['/site:site/rule[2]', { rule: [rule[1]] }],
    [
      '/site:site/rule[0] | /site:site/rule[1.5] | /site:site/rule[4] | /site:site/ssh[2]',
      undefined,
    ],
    ["/site:site/rule[1][name='a']", undefined],
    ["/site:site/rule[name!='z'][1]", { rule: [rule[1]] }],
    ['/site:site/ssh[1] | /site:site/rule[1]', { ssh: {}, rule: [rule[0]] }],
    [
      '//site:unit[last()]/id',
      {
        port: [
          { name: 'p1', unit: [{ id: 2 }] },
          { name: 'p2', unit: [{ id: 3 }] },
        ],
      },
    ],
    ['/site:site/port/unit[2]/../name', { port: names('p1') }],
    ['/site:site/port/unit/vlan[. = 20]/../..', { port: [p1] }],
    ['/site:site/rule[last()]/name/text()', { rule: names('m') }],
    ['/site:site/port/unit[vlan=20]/../label', { port: [{ name: 'p1', label: 'left' }] }],
    ["/site:site/rule[name='a']/following-sibling::rule", { rule: names('m') }],
    ["/site:site/port[current()/site:motto = 'hi'][mtu]/name", { port: names('p1') }],
  ];

  it.each(cases)('%s', async (text, expected) => {
    expect(await select(text)).toEqual(expected ? site(expected) : {});
  });

  // A filter expression is never compiled to selectors, so this is the plain evaluation.
  it.each(cases)('(%s)[true()]', async (text, expected) => {
    expect(await select(`(${text})[true()]`)).toEqual(expected ? site(expected) : {});
  });

  it('selects everything with the root', async () => {
    expect(await select('/')).toEqual({ 'site:motto': 'hi', ...site(all) });
  });

  it('takes declared prefixes before module names', async () => {
    const namespaces: Record<string, string> = { power: 'urn:example:site' };
    const filter = xpathFilter('/power:site/power:name', siteSchema, (it) => namespaces[it]);
    expect(await services.read({ filter })).toEqual(site({ name: 'one' }));
  });

  it('sees defaults where the reply has them', async () => {
    const filter = services.xpath('/site:site/port[mtu = 1500]/name');
    expect(await services.read({ filter, withDefaults: 'report-all' })).toEqual(
      site({ port: names('p2') }),
    );
  });

  it('must give a node-set', async () => {
    expect(await faultOf(select('count(/site:site)'))).toMatchObject({
      tag: 'invalid-value',
      message: expect.stringContaining('gives a number'),
    });
  });

  it.each(['//*[count(//*) > 0]', '(//*[count(//*) > 0])[1]'])(
    'stops %s at the limit',
    async (text) => {
      const small = await openTestServices(siteSchema, { 'xpath-steps': 200 });
      await small.merge(site(all));
      const fault = await faultOf(small.read({ filter: small.xpath(text) }));
      expect(fault.tag).toBe('resource-denied');
    },
  );
});

describe('a target resource', () => {
  function get(target: string, { fields, ...more }: Record<string, unknown> = {}) {
    const path = services.path(target);
    const parent = (path.at(-1)?.node ?? siteSchema.root) as BranchSchema;
    const filter = fields === undefined ? undefined : fieldsFilter(fields as string, parent);
    return services.read({ path, filter, ...more });
  }

  it('comes with the keys of its ancestors', async () => {
    expect(await get('site:site/port=p1/unit=2/vlan')).toEqual(
      site({ port: [{ name: 'p1', unit: [units[1]] }] }),
    );
    expect(await get('site:site/tag=b')).toEqual(site({ tag: ['b'] }));
    expect(await get('site:site/port=p9')).toEqual({});
  });

  it('is level 1 of the depth', async () => {
    expect(await get('', { depth: 1 })).toEqual({});
    expect(await get('', { depth: 2 })).toEqual({ 'site:motto': 'hi', ...site({}) });
    expect(await get('site:site/port=p1', { depth: 1 })).toEqual(site({ port: [{ name: 'p1' }] }));
    expect(await get('site:site/port=p1', { depth: 2 })).toEqual(
      site({ port: [{ ...p1, unit: [{ id: 1 }, { id: 2 }] }] }),
    );
  });

  it('is absent from <get-data>, where each selected node is level 1', async () => {
    expect(await services.read({ depth: 1 })).toEqual({ 'site:motto': 'hi', ...site({}) });
    const filter = services.xpath("/site:site | //site:port[name='p1']/unit[id=1]/vlan");
    expect(await services.read({ filter, depth: 1 })).toEqual(
      site({ port: [{ name: 'p1', unit: [units[0]] }] }),
    );
  });

  it('keeps the fields that are named, whatever the depth', async () => {
    const fields = 'power:name;port(label;unit/vlan);ssh';
    const port = [p1, p2].map(({ name, label, unit }) => ({ name, label, unit }));
    expect(await get('site:site', { fields, depth: 1 })).toEqual(
      site({ 'power:name': 'two', ssh: {}, port }),
    );
    expect(await get('', { fields: 'site:site/name' })).toEqual(site({ name: 'one' }));
  });

  it('stays when none of the fields is set', async () => {
    expect(await get('site:site', { fields: 'server' })).toEqual(site({}));
    expect(await get('site:site/ssh', { fields: 'port' })).toEqual(site({ ssh: {} }));
    expect(await get('site:site/port=p2', { content: 'nonconfig' })).toEqual(
      site({ port: [{ name: 'p2' }] }),
    );
  });

  it.each([
    ['lable', 'Did you mean "label"?'],
    ['', 'a name is missing'],
    ['label;', 'a name is missing'],
    ['unit(id', 'a ")" is missing'],
    ['unit(id))', '")" is out of place'],
    ['label/x', '"label" has no children'],
  ])('refuses the fields "%s"', async (fields, reason) => {
    expect(await faultOf(() => get('site:site/port', { fields }))).toMatchObject({
      tag: 'invalid-value',
      message: expect.stringContaining(reason),
    });
  });

  it('is paged in the order of the list', async () => {
    expect(await get('site:site/rule', { offset: 1 })).toEqual(site({ rule: rule.slice(1) }));
    const remaining = (count: number) =>
      expect.objectContaining({ 'ietf-list-pagination:remaining': count });
    expect(await get('site:site/rule', { offset: 1, limit: 1 })).toEqual(
      site({ rule: [{ ...rule[1], '@': remaining(1) }] }),
    );
    expect(await get('site:site/rule', { limit: 2, fields: 'action' })).toEqual(
      site({ rule: [{ ...rule[0], '@': remaining(1) }, rule[1]] }),
    );
    expect(await get('site:site/tag', { limit: 1 })).toMatchObject(site({ tag: ['a'] }));
    expect(await get('site:site/rule', { offset: 3 })).toEqual({});
  });
});
