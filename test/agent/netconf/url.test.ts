// RFC 6241 8.8.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { UrlFolder } from '../../../agent/storage/url-folder.js';
import { TestAgent } from '../../support/agent.js';
import { NETCONF, type NetconfClient } from '../../support/netconf-client.js';

const MODULE = `module box { namespace "urn:box"; prefix b;
  import ietf-netconf-acm { prefix nacm; }
  container box { leaf name { type string; } leaf size { type uint8; must ". < 10"; } leaf pin { nacm:default-deny-all; type uint16; } }
}`;
const box = (xml) => `<box xmlns="urn:box">${xml}</box>`;
const config = (xml) => `<config xmlns="${NETCONF}" xmlns:nc="${NETCONF}">${box(xml)}</config>`;
const url = (text) => `<url>${text}</url>`;
const copy = (source, target) =>
  `<copy-config><target>${target}</target><source>${source}</source></copy-config>`;
const remove = (text) => `<delete-config><target>${url(text)}</target></delete-config>`;
const validate = (text) => `<validate><source>${url(text)}</source></validate>`;
const edit = (text) => `<edit-config><target><running/></target>${url(text)}</edit-config>`;

const agent = new TestAgent({ yang: [MODULE] });
const folder = join(agent.folder, 'files');
const outside = join(agent.folder, 'files-beside');
const put = (name, text) => fs.writeFileSync(join(folder, name), text);
const OUTSIDE = config('<name>outside</name>');
let admin: NetconfClient;

beforeAll(async () => {
  for (const each of [join(folder, 'sub'), outside]) fs.mkdirSync(each, { recursive: true });
  for (const name of ['a.xml', 'b.xml']) fs.writeFileSync(join(outside, name), OUTSIDE);
  fs.symlinkSync(outside, join(folder, 'door'));
  fs.symlinkSync(join(outside, 'a.xml'), join(folder, 'soft.xml'));
  fs.symlinkSync(join(outside, 'new.xml'), join(folder, 'dangling.xml'));
  fs.linkSync(join(outside, 'b.xml'), join(folder, 'hard.xml'));
  execFileSync('mkfifo', [join(folder, 'fifo')]);
  for (const name of ['admin', 'guest', 'saver'])
    await agent.addUser(name, { admin: name === 'admin' });
  await agent.start({ args: ['--url-dir', folder] });
  admin = await agent.netconf();
  return () => agent.stop();
});

it.each([
  'file:sub/a%20b.xml',
  'file:saved.json',
  `file://${folder}/c`,
  `FILE://localhost${folder}/d.xml`,
])('saves, loads and deletes a file by each form of URL (%#)', async (name) => {
  expect(admin.capabilities).toContain('urn:ietf:params:netconf:capability:url:1.0?scheme=file');
  const saved = box('<name>a &lt; b</name>');
  await admin.rpc(copy(`<config>${saved}</config>`, '<running/>'));
  await admin.rpc(copy('<running/>', url(name)));
  await admin.editConfig(box('<name>later</name><size>1</size>'));
  await admin.rpc(validate(name));
  await admin.rpc(copy(url(name), '<running/>'));
  expect(await admin.getConfig()).toBe(saved);
  await admin.rpc(remove(name));
  expect((await admin.refusal(validate(name))).tag).toBe('data-missing');
});

it('edits from a file, with its operations', async () => {
  await admin.editConfig(box('<name>kept</name><size>1</size>'));
  put('edit.xml', config('<size nc:operation="delete"/>'));
  await admin.rpc(edit('file:edit.xml'));
  expect(await admin.getConfig()).toBe(box('<name>kept</name>'));
});

it.each([
  ['', 'is empty'],
  [config('<size>1</size>').slice(0, -5), 'bad.xml'],
  [config('<sise>1</sise>'), 'Did you mean'],
  [config('<size>11</size>'), '10'],
])('changes nothing for the file %j', async (text, cause) => {
  const before = await admin.getConfig();
  put('bad.xml', text);
  for (const request of [
    edit('file:bad.xml'),
    copy(url('file:bad.xml'), '<running/>'),
    validate('file:bad.xml'),
  ]) {
    expect((await admin.refusal(request)).reply).toContain(cause);
  }
  expect(await admin.getConfig()).toBe(before);
});

it('copies a file to another, but not to itself', async () => {
  put('one.xml', config('<size>2</size>'));
  await admin.rpc(copy(url('file:one.xml'), url('file:two.json')));
  expect(JSON.parse(fs.readFileSync(join(folder, 'two.json'), 'utf8'))).toEqual({
    'box:box': { size: 2 },
  });
  expect(fs.statSync(join(folder, 'two.json')).mode & 0o777).toBe(0o600);
  const refusal = await admin.refusal(copy(url('file:one.xml'), url(`file://${folder}/./one.xml`)));
  expect(refusal.tag).toBe('invalid-value');
});

it('has no way out of the folder', async () => {
  const escapes = [
    ...[
      '../files-beside/a.xml',
      '%2e%2e/files-beside/a.xml',
      '..%2Ffiles-beside%2Fa.xml',
      'sub/../../files-beside/a.xml',
    ],
    ...[
      `//${outside}/a.xml`,
      `//${folder}/../files-beside/a.xml`,
      encodeURIComponent(`${outside}/a.xml`),
    ],
    ...['door/a.xml', 'door/new.xml', 'soft.xml', 'dangling.xml', 'hard.xml', 'fifo', 'sub'],
  ].map((path) => [`file:${path}`, 'access-denied']);
  const malformed = [
    'file:',
    'file:.',
    'file:sub/',
    'file:a%00',
    'file:%c0%ae',
    'file:a?b',
    'file://host.invalid/a',
    'other:a',
    'a.xml',
  ];
  for (const [name, tag] of [...escapes, ...malformed.map((each) => [each, 'invalid-value'])]) {
    for (const request of [validate(name), copy('<running/>', url(name)), remove(name)]) {
      expect([request, (await admin.refusal(request)).tag]).toEqual([request, tag]);
    }
  }
  expect(
    fs.readdirSync(outside).map((name) => fs.readFileSync(join(outside, name), 'utf8')),
  ).toEqual([OUTSIDE, OUTSIDE]);
});

it('is for those whom a rule names, and saves only what they may read', async () => {
  await admin.editConfig(`${box('<pin>4321</pin>')}<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm">
    <groups><group><name>savers</name><user-name>saver</user-name></group></groups>
    <rule-list><name>savers</name><group>savers</group>
      <rule><name>save</name><rpc-name>copy-config</rpc-name><action>permit</action></rule></rule-list></nacm>`);
  const [guest, saver] = [await agent.netconf('guest'), await agent.netconf('saver')];
  for (const request of [
    copy('<running/>', url('file:mine.xml')),
    validate('file:absent'),
    edit('file:absent'),
    remove('file:absent'),
  ]) {
    expect((await guest.refusal(request)).tag).toBe('access-denied');
  }
  await saver.rpc(copy('<running/>', url('file:mine.xml')));
  const saved = fs.readFileSync(join(folder, 'mine.xml'), 'utf8');
  expect([saved.includes('<name>'), saved.includes('4321')]).toEqual([true, false]);
  put('pin.xml', config('<pin>1</pin>'));
  expect((await saver.refusal(copy(url('file:pin.xml'), '<running/>'))).tag).toBe('access-denied');
});

it("takes no folder that is missing, or holds the agent's own files", () => {
  expect(() => new UrlFolder(join(folder, 'absent'), [])).toThrow('is not a folder');
  expect(() => new UrlFolder(agent.folder, [agent.stateDir])).toThrow('could then replace');
});
