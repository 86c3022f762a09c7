// Small modules with the shapes that vendors' folders have.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { agentForTest } from '../support/agent-for-test.js';
import { runCli } from '../support/cli.js';
import { textsOf } from '../support/netconf-client.js';
import { nodeAt } from '../support/schema.js';
import { scratchFolder } from '../support/scratch.js';

const IETF = 'urn:ietf:params:xml:ns:yang';
const moduleOf = (name: string, body: string) =>
  `module ${name} { namespace "${name.startsWith('ietf-') ? IETF : 'urn:example'}:${name}"; prefix own; ${body} }`;
const importOf = (name: string, prefix: string) => `import ${name} { prefix ${prefix}; }`;
const BOX = moduleOf('box', 'container box { leaf name { type string; } }');
const DATA = '/restconf/data';
const establish = (terms: string) =>
  `<establish-subscription xmlns="${IETF}:ietf-subscribed-notifications">${terms}</establish-subscription>`;

function deviations(unsupported: string[], more = '') {
  const imports = Object.entries({
    ncm: 'ietf-netconf-monitoring',
    nacm: 'ietf-netconf-acm',
    ncn: 'ietf-netconf-notifications',
    lib: 'ietf-yang-library',
    rcm: 'ietf-restconf-monitoring',
    sn: 'ietf-subscribed-notifications',
    yp: 'ietf-yang-push',
    nc: 'ietf-netconf',
    old: 'nc-notifications',
    ev: 'notifications',
    agent: 'yangway-agent',
  }).map(([prefix, name]) => importOf(name, prefix));
  const removals = unsupported.map((path) => `deviation "${path}" { deviate not-supported; }`);
  return moduleOf('deviations', [...imports, ...removals, more].join('\n'));
}

describe("deviations of the protocols' modules", () => {
  it('serves what is left when whole trees are not supported', async () => {
    const tops = ['/ncm:netconf-state', '/nacm:nacm', '/lib:modules-state', '/rcm:restconf-state'];
    const more = ['/sn:subscriptions', '/old:netconf', '/agent:agent'];
    const events = ['/ncn:netconf-session-start', '/ncn:netconf-config-change', '/agent:stopping'];
    const agent = await agentForTest({ yang: [BOX, deviations([...tops, ...more, ...events])] });
    const client = await agent.netconf();
    await client.editConfig('<box xmlns="urn:example:box"><name>a</name></box>');
    const all = await client.get();
    expect(all).toContain('<yang-library');
    expect(all).not.toMatch(/<(netconf-state|nacm|modules-state)\b/);
    expect((await client.refusal(establish('<stream>NETCONF</stream>'))).tag).toBe(
      'operation-not-supported',
    );
    expect((await agent.restconf().get('/metrics')).status).toBe(200);

    // RFC 8341 3.2.2: by default all may be read, and nothing written.
    await agent.addUser('guest');
    const guest = agent.restconf('guest');
    expect((await guest.get(`${DATA}/box:box`)).status).toBe(200);
    expect((await guest.delete(`${DATA}/box:box`)).status).toBe(403);
    expect(await agent.kill('SIGTERM')).toBe(0);
    expect(agent.log()).not.toContain('"level":"error"');
  });

  it('leaves out single nodes, and heeds a changed default of access control', async () => {
    const removed = [
      '/ncm:netconf-state/ncm:capabilities',
      '/ncm:netconf-state/ncm:sessions/ncm:session/ncm:in-rpcs',
      '/nacm:nacm/nacm:denied-operations',
      '/lib:modules-state/lib:module/lib:feature',
      '/ncn:netconf-session-start/ncn:source-host',
      '/sn:subscriptions/sn:subscription/sn:receivers',
      '/sn:subscription-terminated',
      '/yp:push-update',
      '/nc:kill-session',
      '/ev:create-subscription',
    ];
    const deny = 'deviation "/nacm:nacm/nacm:read-default" { deviate replace { default deny; } }';
    const agent = await agentForTest({ yang: [BOX, deviations(removed, deny)] });
    const client = await agent.netconf();
    await client.editConfig('<box xmlns="urn:example:box"><name>a</name></box>');
    await client.rpc(establish('<stream>NETCONF</stream>'));
    const other = await agent.netconf();
    expect(other.capabilities.filter((uri) => uri.includes('capability:notif'))).toEqual([]);
    const event = await client.notification('netconf-session-start');
    expect(textsOf(event, 'username')).toEqual(['admin']);
    expect(event).not.toContain('source-host');

    const sessions = `<netconf-state xmlns="${IETF}:ietf-netconf-monitoring"><sessions/></netconf-state>`;
    expect(textsOf(await other.get(sessions), 'in-bad-rpcs')).toHaveLength(2);
    expect(await other.get()).not.toMatch(/<(denied-operations|receivers)\b/);
    const periodic =
      `<datastore xmlns="${IETF}:ietf-yang-push" xmlns:ds="${IETF}:ietf-datastores">ds:running</datastore>` +
      `<periodic xmlns="${IETF}:ietf-yang-push"><period>100</period></periodic>`;
    expect((await other.refusal(establish(periodic))).message).toContain('push-update');
    const kill = '<kill-session><session-id>1</session-id></kill-session>';
    expect((await other.refusal(kill)).tag).toBe('operation-not-supported');
    await agent.addUser('guest');
    expect(await (await agent.netconf('guest')).getConfig()).toBe('');
    expect(await agent.kill('SIGTERM')).toBe(0);
    expect(agent.log()).not.toContain('"level":"error"');
  });
});

describe("a vendor's copies of the shipped modules", () => {
  const OLD_ROUTING = moduleOf(
    'ietf-routing',
    'revision 2015-05-25; identity routing-protocol; container routing { leaf id { type string; } }',
  );
  const DRAFT_PUSH = moduleOf(
    'ietf-yang-push',
    'revision 2016-10-28; typedef rate { type uint8; } container push { leaf on { type boolean; } }',
  );
  const EXTENSION = moduleOf(
    'push-extension',
    `${importOf('ietf-yang-push', 'yp')} augment /yp:push { leaf rate { type yp:rate; } }`,
  );

  it('starts with an old ietf-routing and a draft of ietf-yang-push, and says what gave way', async () => {
    const agent = await agentForTest({ yang: [OLD_ROUTING, DRAFT_PUSH, EXTENSION] });
    const push = { 'ietf-yang-push:push': { 'push-extension:rate': 3 } };
    expect((await agent.restconf().post(DATA, push)).status).toBe(201);
    const client = await agent.netconf();
    await client.rpc(establish('<stream>NETCONF</stream>'));
    await client.editConfig(`<routing xmlns="${IETF}:ietf-routing"><id>a</id></routing>`);
    await client.notification('netconf-config-change');
    expect(await client.get()).toContain('>3</rate>');
    expect(agent.log()).toMatch(/ietf-yang-push.yang takes the place of yangway's ietf-yang-push/);
    expect(agent.log()).toMatch(/ietf-bfd-types does not fit/);
    expect(await agent.kill('SIGTERM')).toBe(0);
  });

  it('takes the copy beside a module that needs it, though only the module is named', () => {
    const folder = scratchFolder({
      'ietf-yang-push.yang': DRAFT_PUSH,
      'push-extension.yang': EXTENSION,
    });
    const schema = loadWithShipped({ files: [join(folder, 'push-extension.yang')] });
    expect(nodeAt(schema, '/ietf-yang-push:push/push-extension:rate').typeName).toBe('yp:rate');
  });

  it('keeps ours where nothing needs the copy', () => {
    const said: string[] = [];
    const schema = loadWithShipped({
      sources: [{ text: DRAFT_PUSH }],
      onOmission: (text) => said.push(text),
    });
    expect(said).toEqual([expect.stringContaining('ietf-yang-push is not served')]);
    expect(schema.moduleNamed('ietf-yang-push')?.revision).toBe('2019-09-09');
  });

  it('still refuses a module that is wrong with either', () => {
    const wrong = EXTENSION.replace('yp:rate', 'yp:speed');
    const folder = scratchFolder({ 'ietf-yang-push.yang': DRAFT_PUSH, 'a.yang': wrong });
    expect(() => loadWithShipped({ files: [folder] })).toThrow(/"(yp:)?speed"[^(]*$/);
  });
});

describe('subfolders', () => {
  const user = moduleOf('user', `${importOf('types', 't')} leaf size { type t:size; }`);
  const tree = {
    'box.yang': BOX,
    'a/user.yang': user,
    'b/deep/types.yang': moduleOf('types', 'revision 2020-01-01; typedef size { type uint8; }'),
    'a/types.yang': moduleOf('types', 'revision 2010-01-01;'),
  };

  it('check says what it left out, and --recursive checks every file', () => {
    const folder = scratchFolder({ ...tree, 'b/bad.yang': moduleOf('bad', 'leaf a { type b; }') });
    symlinkSync(folder, join(folder, 'a/circle'));
    const shallow = runCli(['check', '--strict', folder]);
    expect(shallow.status).toBe(0);
    expect(shallow.stderr).toMatch(/Left out 4 \.yang files .* --recursive/);
    const deep = runCli(['check', '--recursive', '--format', 'json', folder]);
    expect(deep.status).toBe(1);
    expect(JSON.parse(deep.stdout).diagnostics).toMatchObject([
      { file: join(folder, 'b/bad.yang') },
    ]);
  });

  it('serve says what it left out, and --recursive serves the newest of each module', async () => {
    const agent = await agentForTest({ yang: [scratchFolder(tree)] });
    const write = async () => (await agent.restconf().post(DATA, { 'user:size': 1 })).status;
    expect(agent.log()).toContain('Left out 3 .yang files');
    expect(await write()).toBe(400);
    await agent.restart({ args: ['--recursive'] });
    expect(await write()).toBe(201);
    expect(agent.log()).toMatch(/Only the newest revision .*a\/types.yang/);
  });
});

it('says at the start that the empty configuration is invalid, until a commit mends it', async () => {
  const radio = moduleOf('radio', 'container radio { leaf band { type uint8; mandatory true; } }');
  const agent = await agentForTest({ yang: [radio] });
  const warnings = () => agent.log().match(/^.*empty configuration is invalid.*$/gm);
  await expect.poll(warnings).toEqual([expect.stringMatching(/radio:radio.*band.*--init/)]);
  expect((await agent.restconf().post(DATA, { 'radio:radio': { band: 1 } })).status).toBe(201);
  await agent.restart();
  expect(warnings()).toHaveLength(1);
});
