import { beforeEach, describe, expect, it } from 'vitest';
import { Branch, Entries } from '../../../yang/data/tree.js';
import { type DataPath, formatPath, stepToEntry } from '../../../yang/data/path.js';
import { diff } from '../../../yang/edit/diff.js';
import { Random } from '../../support/random.js';
import {
  ADMIN,
  faultOf,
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

const GUEST = userSession('guest');
const PORT = '/site:site/port';
const port = [
  { name: 'guest', label: 'mine' },
  { name: 'hidden', label: 'classified', mtu: 9000 },
  { name: 'open', label: 'public', unit: [{ id: 1, vlan: 10 }] },
];

let services: TestServices;
beforeEach(async () => {
  services = await openTestServices(siteSchema);
  await services.merge(
    site({ name: 'one', serial: 's1', vault: { secret: 'x' }, server: 't', port }),
  );
});

const rules = async (list: object[], settings?: object) => {
  await services.remove('ietf-netconf-acm:nacm');
  await services.merge(guestRules(list, settings));
};
const rights = (session = GUEST) =>
  services.access.rightsOf(session, services.datastores.snapshot('running'));
const select = (xpath: string) => services.read({ filter: services.xpath(xpath) }, GUEST);
const edit = (xml: string, operation?: string) =>
  services.editConfig(siteXml(xml), GUEST, operation);
const tagOf = async (work: Promise<unknown> | (() => unknown)) => (await faultOf(work)).tag;
const call = (name: string) => () => rights().checkOperation(services.path(name));

describe('without rules', () => {
  it('a user reads all but what is marked, and writes nothing', async () => {
    expect(await services.read({}, GUEST)).toEqual(
      site({ name: 'one', serial: 's1', server: 't', port }),
    );
    expect(await faultOf(edit('<name>two</name>'))).toMatchObject({
      tag: 'access-denied',
      message: 'The user "guest" may not update /site:site/name.',
    });
    expect(services.log.lines.at(-1)).toMatchObject({ level: 'warn', rule: 'write-default' });
  });

  it.each([
    'site:wipe',
    'ietf-netconf:kill-session',
    'ietf-netconf:delete-config',
    'ietf-subscribed-notifications:kill-subscription',
  ])('%s is denied', async (name) => {
    expect(call('site:reboot')).not.toThrow();
    expect(await tagOf(call(name))).toBe('access-denied');
  });

  it('the extensions outweigh the defaults, and a rule outweighs them', async () => {
    await rules([], { 'write-default': 'permit' });
    await edit('<name>two</name>');
    expect(await tagOf(edit('<serial>s2</serial>'))).toBe('access-denied');
    expect(await tagOf(edit('<vault><secret>y</secret></vault>'))).toBe('access-denied');
    await rules([permit('/site:site')]);
    await edit('<serial>s2</serial><vault><secret>y</secret></vault>');
    expect(await select('//site:secret')).toEqual(site({ vault: { secret: 'y' } }));
  });
});

describe('who a rule applies to', () => {
  it('is nobody while enable-nacm is false, and never an admin', async () => {
    await rules([deny('/')]);
    expect(await services.read({}, GUEST)).toEqual({});
    expect(await services.read({}, { ...GUEST, admin: true })).toEqual(await services.read());
    await rules([deny('/')], { 'enable-nacm': false });
    expect(await services.read({}, GUEST)).toEqual(await services.read());
  });

  it('for "*", is those who are in some group', async () => {
    await rules([]);
    const list = { name: 'all', group: ['*'], rule: [{ name: 'r', ...deny('/site:site') }] };
    await services.merge({ 'ietf-netconf-acm:nacm': { 'rule-list': [list] } });
    const path = services.path('site:site');
    expect(rights().mayRead(path)).toBe(false);
    expect(rights(userSession('stranger')).mayRead(path)).toBe(true);
  });

  it('is worked out once for as long as the rules stay', async () => {
    await rules([deny(PORT)]);
    const first = rights();
    await services.merge(site({ name: 'two' }));
    expect(rights()).toBe(first);
  });
});

describe('reading', () => {
  it('binds $USER', async () => {
    await rules([permit(`${PORT}[name=$USER]`), deny(`${PORT}/unit[id=$USER]`), deny(PORT)]);
    expect(await select(PORT)).toEqual(site({ port: [port[0]] }));
  });

  it('hides all below a hidden node, and an entry whose key is hidden', async () => {
    await rules([permit(`${PORT}[name='open']`)], { 'read-default': 'deny' });
    expect(await services.read({}, GUEST)).toEqual({});
    await rules([deny(`${PORT}/name`)]);
    expect(await select(PORT)).toEqual({});
  });

  it('applies a module rule to the nodes of that module only', async () => {
    await services.merge(site({ 'power:name': 'two' }));
    await rules([{ 'module-name': 'power', action: 'deny' }]);
    expect(await select('/site:site/site:name | /site:site/power:name')).toEqual(
      site({ name: 'one' }),
    );
  });

  it.each([
    `${PORT}[label='classified']/name`,
    "/site:site[starts-with(port[name='hidden']/label, 'c')]/name",
    "/site:site[contains(., 'classified')]/name",
    "/site:site[vault/secret='x']/name",
    '/site:site[count(port) = 3]/name',
    `${PORT}[3]`,
    `${PORT}[name='open']/unit[vlan=10]`,
  ])('lets %s find nothing out', async (xpath) => {
    await rules([deny(`${PORT}[name='hidden']`), deny(`${PORT}/unit/vlan`)]);
    expect(await services.read({ filter: services.xpath(xpath) })).not.toEqual({});
    expect(await select(xpath)).toEqual({});
  });

  it('shows no default in place of a hidden value, and lets no content match see it', async () => {
    await rules([deny(`${PORT}/mtu`)]);
    const filter = services.subtree(siteXml('<port><mtu>9000</mtu></port>'));
    expect(await services.read({ filter }, GUEST)).toEqual({});
    expect(
      JSON.stringify(await services.read({ withDefaults: 'report-all' }, GUEST)),
    ).not.toContain('mtu');
  });

  it('gives views that can be compared', async () => {
    await rules([deny(`${PORT}/label`), deny(`${PORT}[name='hidden']`)]);
    const before = services.datastores.snapshot('running');
    const changed = ['hidden', 'open', 'new'].map((name) => ({ name, label: name, mtu: 1 }));
    await services.merge(site({ port: changed }));
    const [was, is] = [before, services.datastores.snapshot('running')].map((it) =>
      rights().view(it),
    );
    expect([...diff(was!, is!)].map(({ path }) => formatPath(path))).toEqual([
      `${PORT}[name='new']`,
      `${PORT}[name='open']/mtu`,
    ]);
  });

  // 3.4.5, node by node and with nothing shared or remembered.
  it('agrees with the plain procedure on random rules', async () => {
    const route = ['a', 'b'].flatMap((vrf) =>
      ['x', 'y'].map((prefix) => ({ vrf, prefix, metric: 1 })),
    );
    await services.remove('site:site/vault');
    // A long list takes another way than a short one.
    const tag = manyPorts(20).map(({ name }) => name);
    await services.merge(site({ port: manyPorts(20), tag }));
    await services.merge(
      site({ route, tag: ['a', 'b'], rule: [{ name: 'z' }, { name: 'a', action: 'b' }] }),
    );
    const patterns: Record<string, RegExp> = {
      '/': /^/,
      '/site:site': /^\/site:site/,
      [PORT]: /\/port\[/,
      [`${PORT}[name='open']`]: /\/port\[name='open'/,
      [`${PORT}[name='guest']/label`]: /'guest'\]\/label/,
      [`${PORT}/label`]: /\]\/label/,
      [`${PORT}[name='hidden']/name`]: /'hidden'\]\/name/,
      [`${PORT}/unit[id='1']`]: /\/unit\[/,
      "/site:site/route[vrf='a']": /route\[vrf='a'/,
      "/site:site/route[prefix='y']/metric": /prefix='y'\]\/metric/,
      "/site:site/route[vrf='b'][prefix='x']": /\[vrf='b'\]\[prefix='x'/,
      "/site:site/tag[.='a']": /tag\[\.='a'/,
      '/site:site/tag': /\/tag\[/,
      "/site:site/rule[name='z']": /rule\[name='z'/,
      '/site:site/rule/action': /\/action/,
    };
    const leaves = (branch: Branch, above: DataPath, may: (path: DataPath) => boolean): string[] =>
      branch.schema.dataChildren.flatMap((node) => {
        const child = branch.get(node);
        if (child === undefined || node.module.name !== 'site') return [];
        const instances =
          child instanceof Entries
            ? [...child.entries()].map(
                ([key, it]) => [stepToEntry(child.schema, key, it), it] as const,
              )
            : [[{ node }, child] as const];
        return instances.flatMap(([step, instance]) => {
          const path = [...above, step];
          const keys = node.kind === 'list' ? node.keys.map((key) => [...path, { node: key }]) : [];
          if (![path, ...keys].every(may)) return [];
          return instance instanceof Branch ? leaves(instance, path, may) : [formatPath(path)];
        });
      });
    const random = new Random(8341);
    for (let round = 0; round < 200; round++) {
      const chosen = random.shuffled(Object.keys(patterns)).slice(0, 1 + random.below(6));
      const list = chosen.map((path) =>
        (random.chance(0.5) ? permit : deny)(path, random.pick(['*', 'read', 'update'])),
      );
      const byDefault = random.chance(0.8) ? 'permit' : 'deny';
      await rules(list, { 'read-default': byDefault });
      const may = (path: DataPath) => {
        const match = list.find(
          (it) => it['access-operations'] !== 'update' && patterns[it.path]!.test(formatPath(path)),
        );
        return (match?.action ?? byDefault) === 'permit';
      };
      const running = services.datastores.snapshot('running');
      expect(
        leaves(rights().view(running), [], () => true),
        JSON.stringify(list),
      ).toEqual(leaves(running, [], may));
    }
  });
});

describe('writing', () => {
  it('needs no right for what stays the same', async () => {
    await rules([permit(`${PORT}/mtu`, 'create')]);
    await edit('<name>one</name><port><name>open</name><label>public</label><mtu>1</mtu></port>');
    expect(await tagOf(edit('<port><name>open</name><mtu>2</mtu></port>'))).toBe('access-denied');
  });

  it('needs the right for every node of what is created or deleted', async () => {
    await rules([deny(`${PORT}/unit/vlan`, 'create delete'), permit(PORT)]);
    const unit = '<unit><id>1</id><vlan>1</vlan></unit>';
    expect((await faultOf(edit(`<port><name>new</name>${unit}</port>`))).message).toContain(
      `create ${PORT}[name='new']/unit[id='1']/vlan`,
    );
    expect(await tagOf(services.remove('site:site/port=open', GUEST))).toBe('access-denied');
    await services.remove('site:site/port=guest', GUEST);
  });

  it('counts a move as an update', async () => {
    await services.merge(site({ rule: [{ name: 'a' }, { name: 'b' }] }));
    const move = '<rule yang:insert="first"><name>b</name></rule>';
    await rules([permit('/site:site/rule', 'create delete')]);
    expect(await tagOf(edit(move))).toBe('access-denied');
    await rules([permit('/site:site/rule', 'update')]);
    await edit(move);
  });

  it('needs no right for what a choice or a `when` removes', async () => {
    await services.merge(site({ mode: 'fancy', port: [{ name: 'open', colour: 'blue' }] }));
    await rules([permit('/site:site/local'), permit('/site:site/mode')]);
    await edit('<mode>plain</mode><local><drift>1</drift></local>');
    expect(await select('//site:server | //site:colour')).toEqual({});
  });

  it("checks a commit for the candidate's changes, whoever made them", async () => {
    const content = services.tree(site({ vault: { secret: 'y' } }));
    await services.datastores.edit(ADMIN, 'candidate', [{ operation: 'merge', path: [], content }]);
    expect((await faultOf(services.datastores.commit(GUEST))).message).toBe(
      'The user "guest" may not update a node under /site:site.',
    );
  });

  it.each([
    ['create', (name: string) => `<port nc:operation="create"><name>${name}</name></port>`],
    ['delete', (name: string) => `<port nc:operation="delete"><name>${name}</name></port>`],
    ['remove', (name: string) => `<port nc:operation="remove"><name>${name}</name></port>`],
    ['merge', (name: string) => `<port><name>${name}</name></port>`],
    ['guess', (name: string) => `<port><name>${name}</name><mtu>9000</mtu></port>`],
    ['none', (name: string) => `<port><name>${name}</name></port>`],
    ['none', (name: string) => `<port><name>${name}</name><mtu nc:operation="remove"/></port>`],
  ])('answers %s alike whether or not a hidden entry exists', async (kind, xml) => {
    await rules([deny(PORT)], { 'write-default': 'permit' });
    const answer = async (name: string) => {
      const { tag, message } = await faultOf(edit(xml(name), kind === 'none' ? kind : 'merge'));
      return `${tag} ${message.replace(name, '')}`;
    };
    expect(await answer('hidden')).toMatch(/^access-denied/);
    expect(await answer('hidden')).toBe(await answer('absent'));
  });

  it('does not tell whether a hidden entry is there to insert after', async () => {
    await services.merge(site({ rule: [{ name: 'a' }] }));
    await rules([permit("/site:site/rule[name='mine']"), deny('/site:site/rule')]);
    for (const point of ['a', 'b']) {
      const attributes = `xmlns:s="urn:example:site" yang:insert="after" yang:key="[s:name='${point}']"`;
      expect(await tagOf(edit(`<rule ${attributes}><name>mine</name></rule>`))).toBe(
        'access-denied',
      );
    }
  });

  it('may set what it may not read', async () => {
    await rules([permit('/site:site/vault/secret', 'update')]);
    await edit('<vault><secret>y</secret></vault>');
    await edit('<vault><secret nc:operation="replace">z</secret></vault>', 'none');
    expect((await services.read())['site:site'].vault).toEqual({ secret: 'z' });
  });

  it('cannot guess a value that it may only create', async () => {
    await rules([permit('/site:site/vault', 'create')]);
    for (const guess of ['x', 'y']) {
      expect(await tagOf(edit(`<vault><secret>${guess}</secret></vault>`))).toBe('access-denied');
    }
    await services.remove('site:site/vault');
    await edit('<vault><secret>y</secret></vault>');
  });

  it('names no hidden node in an error', async () => {
    await rules([deny(`${PORT}[name='hidden']`), permit('/site:site')]);
    const faults = [
      await faultOf(edit('<port><name>open</name><label>classified</label></port>')),
      await faultOf(services.remove('site:site', GUEST)),
    ];
    expect(faults.map(({ tag }) => tag)).toEqual(['operation-failed', 'access-denied']);
    for (const { message, path = [], info } of faults) {
      expect([message, ...[path, ...(info?.nonUnique ?? [])].map(formatPath)].join()).not.toContain(
        'hidden',
      );
    }
  });
});

describe('actions and notifications in data', () => {
  it('need their own right, and that to read what they are tied to', async () => {
    await rules([
      deny(`${PORT}[name='hidden']`, 'read'),
      deny(`${PORT}[name='guest']/reset`, 'exec'),
      deny(`${PORT}[name='guest']/flapped`, 'read'),
      { 'rpc-name': '*', action: 'deny' },
    ]);
    expect(call('site:site/port=open/reset')).not.toThrow();
    expect(await tagOf(call('site:site/port=hidden/reset'))).toBe('access-denied');
    expect(await tagOf(call('site:site/port=guest/reset'))).toBe('access-denied');
    const heard = port.filter(({ name }) =>
      rights().mayReceive(services.path(`site:site/port=${name}/flapped`)),
    );
    expect(heard).toEqual([port[2]]);
  });

  it('leave RPCs and top-level notifications outside the path "/"', async () => {
    await rules([deny('/')]);
    expect(call('site:reboot')).not.toThrow();
    expect(rights().mayReceive(services.path('site:fault'))).toBe(true);
  });
});

it('counts each kind of denial', async () => {
  await faultOf(call('site:wipe'));
  for (const name of ['a', 'b']) await faultOf(edit(`<name>${name}</name>`));
  for (let count = 0; count < 3; count++) rights().mayReceive(services.path('site:intrusion'));
  const path = services.path('ietf-netconf-acm:nacm');
  expect(await services.read({ datastore: 'running-and-state', path })).toEqual({
    'ietf-netconf-acm:nacm': {
      'denied-operations': 1,
      'denied-data-writes': 2,
      'denied-notifications': 3,
    },
  });
});
