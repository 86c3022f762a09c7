// Small folders with the shapes that vendors' have.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { loadDeviceModel } from '../../../agent/simulator/device-model.js';
import * as compiler from '../../../yang/compiler/compile-schema.js';
import { checkFile } from '../../../yang/document/check-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import { loadWithShipped } from '../../../yang/files/load-with-shipped.js';
import { Validator } from '../../../yang/validation/validator.js';
import { agentForTest } from '../../support/agent-for-test.js';
import { PROJECT } from '../../support/needs.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder } from '../../support/scratch.js';

vi.mock('../../../yang/compiler/compile-schema.js', { spy: true });

const IETF = 'urn:ietf:params:xml:ns:yang';
const moduleOf = (name: string, body: string) =>
  `module ${name} { namespace "${name.startsWith('ietf-') ? IETF : 'urn:example'}:${name}"; prefix own; ${body} }`;
const importOf = (name: string, prefix: string) => `import ${name} { prefix ${prefix}; }`;
const shipped = (file: string) => readFileSync(join(PROJECT, 'yang/modules', file), 'utf8');
const box = (revision: string, leaf: string) =>
  moduleOf(
    'box',
    `revision ${revision}; feature lid; feature lock; container box { leaf ${leaf} { type uint8; }
     leaf lid { if-feature lid; type uint8; } leaf lock { if-feature lock; type uint8; } leaf size { type uint8; } }`,
  );
const FOLDER = {
  'box.yang': box('2020-01-01', 'old'),
  'next/box-variant.yang': box('2021-01-01', 'new'),
  'small.yang': moduleOf(
    'small',
    `${importOf('box', 'b')} deviation /b:box/b:size { deviate not-supported; }`,
  ),
  'other.yang': moduleOf('other', 'leaf other { type uint8; }'),
};

function model(files: Record<string, string>, words: string[] = [], options = {}) {
  const [folder, log] = [scratchFolder(files), recordingLog()];
  const yang = [folder, ...words.map((word) => join(folder, word))];
  const { schema } = loadDeviceModel({ yang, ...options }, log);
  const container = schema.root.dataChild('box', 'box');
  return {
    schema,
    said: JSON.stringify(log.lines),
    leaves: container?.kind === 'container' && container.dataChildren.map(({ name }) => name),
    hasOther: schema.root.dataChild('other', 'other') !== undefined,
    faultsOf: (data: object) =>
      checkFile(new Validator(schema), sourceFileOf(data), { type: 'config' }),
  };
}

describe('a folder', () => {
  it('gives the newest of each module, whatever its file is called, unless one is named', () => {
    expect(model(FOLDER)).toMatchObject({
      leaves: ['new', 'lid', 'lock'],
      hasOther: true,
      said: expect.stringContaining(
        'Passed over 1 file for a newer revision or another copy: box.yang',
      ),
    });
    expect(model(FOLDER, ['box.yang']).leaves).toContain('old');
  });

  it('gives a module the revision of a submodule that it includes', () => {
    const part = (date: string) =>
      `submodule part { belongs-to whole { prefix w; } revision ${date}; leaf a${date} { type uint8; } }`;
    const { schema } = model({
      'whole.yang': moduleOf('whole', 'include part { revision-date 2020-01-01; }'),
      'part.yang': part('2020-01-01'),
      'platform/part.yang': part('2021-01-01'),
    });
    expect(schema.root.dataChild('whole', 'a2020-01-01')).toBeDefined();
  });

  it('has the last word on a module that is also asked for by name', () => {
    const folder = scratchFolder({ 'a.yang': moduleOf('ietf-routing', 'revision 2015-05-25;') });
    const { schema } = loadDeviceModel({ yang: [folder, 'ietf-routing', 'ietf-ip'] });
    expect(schema.moduleNamed('ietf-routing')?.revision).toBe('2015-05-25');
    expect(schema.moduleNamed('iana-if-type')?.implemented).toBe(true);
  });

  it('is refused if it holds no module', () => {
    expect(() => model({ 'a/README': '' })).toThrow(/no \.yang file/);
  });

  it('has the types of interfaces, and the identities of what it imports', () => {
    const kinds = moduleOf('kinds', 'identity kind; identity big { base kind; }');
    const port = moduleOf(
      'port',
      `${importOf('ietf-interfaces', 'if')} ${importOf('kinds', 'k')}
       leaf type { type identityref { base if:interface-type; } } leaf kind { type identityref { base k:kind; } }`,
    );
    const searchPath = [scratchFolder({ 'kinds.yang': kinds })];
    const { faultsOf } = model({ 'port.yang': port }, [], { searchPath });
    expect(
      faultsOf({ 'port:type': 'iana-if-type:ethernetCsmacd', 'port:kind': 'kinds:big' }),
    ).toEqual([]);
  });
});

describe("a device's list of modules", () => {
  const hello = (...more: string[]) =>
    `<nc:hello xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0"><nc:capabilities>${[
      'urn:ietf:params:netconf:base:1.1',
      'urn:ietf:params:xml:ns:netconf:base:1.0?module=ietf-netconf&amp;revision=2011-06-01',
      'urn:example:box?module=box&amp;revision=2020-01-01&amp;features=lid&amp;deviations=small',
      ...more,
    ]
      .map((uri) => `<nc:capability>\n${uri}\n</nc:capability>`)
      .join('')}</nc:capabilities></nc:hello>]]>]]>`;
  const entry = '<name>box</name><revision>2020-01-01</revision><feature>lid</feature>';
  const LISTS = {
    'hello.xml': hello(),
    'state.xml': `<rpc-reply><data><modules-state xmlns="${IETF}:ietf-yang-library">
      <module>${entry}<deviation><name>small</name></deviation></module>
      <module><name>other</name><revision/><conformance-type>import</conformance-type></module>
      <module><revision>2018-02-14</revision></module></modules-state></data></rpc-reply>`,
    'library.json': JSON.stringify({
      'ietf-yang-library:yang-library': {
        'module-set': [
          {
            module: [
              { name: 'box', revision: '2020-01-01', feature: ['lid'], deviation: ['small'] },
            ],
          },
        ],
      },
    }),
  };
  const LISTED = { leaves: ['old', 'lid'], hasOther: false };

  it.each(Object.keys(LISTS))(
    'in %s chooses modules, revisions, features and deviations',
    (file) => {
      const loaded = model({ ...FOLDER, ...LISTS }, [file]);
      expect(loaded).toMatchObject(LISTED);
      expect(loaded.schema.moduleNamed('ietf-netconf')?.features.get('candidate')).toBe(true);
    },
  );

  it('is found in a folder that has just one', () => {
    expect(model({ ...FOLDER, 'hello.xml': hello(), 'notes.json': '{}' })).toMatchObject(LISTED);
    expect(model({ ...FOLDER, ...LISTS })).toMatchObject({
      hasOther: true,
      said: expect.stringContaining('hello.xml'),
    });
  });

  it('may name what the folder lacks only with --lenient', () => {
    const files = {
      ...FOLDER,
      'hello.xml': hello(
        'urn:x?module=absent',
        'urn:y?module=other&amp;revision=1999-01-01&amp;features=no',
      ),
    };
    expect(() => model(files)).toThrow(/lists absent, and no file has it/);
    const loaded = model(files, [], { lenient: true });
    expect(loaded).toMatchObject({
      hasOther: true,
      said: expect.stringContaining('1 module left out'),
    });
  });

  it('is refused if it is none', () => {
    expect(() => model({ ...FOLDER, 'a.xml': '<config/>' }, ['a.xml'])).toThrow(/lists no module/);
    expect(() => model({ ...FOLDER, 'a.json': '{"a' }, ['a.json'])).toThrow(/cannot be read/);
  });
});

describe("a vendor's copies of the protocols' modules", () => {
  const DATASTORES = moduleOf(
    'ietf-datastores',
    'revision 2017-01-01; identity datastore; identity flash { base datastore; }',
  );
  const FLASH = moduleOf(
    'flash',
    `${importOf('ietf-datastores', 'ds')} leaf from { type identityref { base ds:flash; } }`,
  );
  const NO_STREAMS = moduleOf(
    'no-streams',
    `${importOf('ietf-subscribed-notifications', 'sn')}
     deviation /sn:streams { deviate not-supported; } deviation /sn:filters { deviate not-supported; }`,
  );

  it.each([false, true])(
    'let it start without /sn:streams and with a draft of ietf-datastores (simulate: %s)',
    async (simulate) => {
      const agent = await agentForTest({
        simulate,
        yang: [FOLDER['other.yang'], NO_STREAMS, DATASTORES, FLASH],
      });
      const client = await agent.netconf();
      await client.editConfig('<other xmlns="urn:example:other">1</other>');
      const all = await client.get();
      expect(all.includes('<name>ietf-datastores</name><revision>2017-01-01')).toBe(true);
      expect(all.includes(`<streams xmlns="${IETF}:ietf-subscribed-notifications"`)).toBe(false);
      expect((await agent.restconf().get('/restconf/data/other:other')).status).toBe(200);
      expect(agent.log()).not.toContain('"level":"error"');
    },
  );

  it("win, and keep the types that the agent's own state has", async () => {
    const strictUri = shipped('ietf-inet-types@2013-07-15.yang')
      .replaceAll('2013-07-15', '2025-12-22')
      .replace(/(typedef uri \{\s*type string);/, "$1 { pattern '[a-z]+:.*'; }");
    expect(strictUri).toContain('[a-z]+:');
    const folder = scratchFolder({
      'ietf-inet-types.yang': strictUri,
      'ietf-restconf-monitoring.yang': `${shipped('ietf-restconf-monitoring@2017-01-26.yang')}// theirs`,
      'ietf-netconf-acm.yang': shipped('ietf-netconf-acm@2018-02-14.yang').replace(
        'revision 2018-02-14',
        'revision 2012-02-22',
      ),
    });
    const client = await (await agentForTest({ simulate: true, yang: [folder] })).netconf();
    expect(client.capabilities).toContainEqual(
      expect.stringContaining('ietf-netconf-acm&revision=2012-02-22'),
    );
    expect((await client.get()).includes('<location>/restconf/streams/')).toBe(true);
  });

  it('give way to ours if they do not compile', () => {
    const { schema, said } = model({
      'ietf-netconf.yang': moduleOf('ietf-netconf', 'leaf a { type b; }'),
    });
    expect(schema.moduleNamed('ietf-netconf')?.revision).toBe('2011-06-01');
    expect(said).toContain("yangway's ietf-netconf is served in place of");
  });

  it('cost one compilation of a large folder', () => {
    const large = moduleOf('large', `leaf a { type uint8; description "${'a'.repeat(20_000)}"; }`);
    const folder = scratchFolder({
      'large.yang': large,
      'ietf-routing.yang': moduleOf('ietf-routing', 'revision 2015-05-25; container routing;'),
      'ietf-yang-push.yang': moduleOf('ietf-yang-push', 'revision 2016-10-28; container push;'),
      'rate.yang': moduleOf(
        'rate',
        `${importOf('ietf-yang-push', 'yp')} augment /yp:push { leaf rate { type uint8; } }`,
      ),
    });
    const { mock } = vi.mocked(compiler.compileSchema).mockClear();
    const schema = loadWithShipped({ files: [folder], searchPath: [folder] });
    expect(schema.moduleNamed('ietf-yang-push')?.revision).toBe('2016-10-28');
    const ofLarge = mock.calls.filter(([{ sources }]) =>
      sources?.some(({ text }) => text === large),
    );
    expect(ofLarge).toHaveLength(1);
  });
});

it('is lenient in serve too, and says in a line what it relaxed', async () => {
  const yang = [
    moduleOf('bad', 'leaf a { type b; }'),
    moduleOf('m', 'leaf a { when "../b"; type uint8; }'),
  ];
  const agent = await agentForTest({ yang, args: ['--lenient'] });
  expect((await agent.restconf().post('/restconf/data', { 'm:a': 1 })).status).toBe(201);
  await agent.restart();
  expect((await agent.restconf().get('/restconf/data/m:a')).status).toBe(200);
  expect(agent.log()).toContain('"1 module left out, 1 constraint waived"');
});
