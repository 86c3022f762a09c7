// RFC 8808.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, it } from 'vitest';
import { TestAgent } from '../support/agent.js';
import { type NetconfClient, NMDA } from '../support/netconf-client.js';

const MODULE = `module box { namespace "urn:box"; prefix b;
  import ietf-netconf-acm { prefix nacm; }
  container box { leaf name { type string; } leaf size { type uint8; } leaf pin { nacm:default-deny-all; type uint16; } }
}`;
const box = (xml) => `<box xmlns="urn:box">${xml}</box>`;
const FACTORY = box('<name>new</name><pin>1234</pin>');
const NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-factory-default';
const RESET = `<factory-reset xmlns="${NAMESPACE}"/>`;
const DATASTORE = '/restconf/ds/ietf-factory-default:factory-default';
const IDENTITY = `<datastore xmlns:fd="${NAMESPACE}">fd:factory-default</datastore>`;

const agent = new TestAgent({ yang: [MODULE] });
const file = join(agent.folder, 'init.xml');
let admin: NetconfClient;

beforeAll(async () => {
  writeFileSync(file, FACTORY);
  await agent.addUser('admin', { admin: true });
  await agent.addUser('guest');
  await agent.start({ args: ['--init', file, '--distinct-startup'] });
  admin = await agent.netconf();
  return () => agent.stop();
});
beforeEach(() => admin.editConfig(box('<name>used</name><size>3</size>')));

it('shows the file as a datastore that nobody can write, under the rules', async () => {
  expect(await admin.data(`<get-data xmlns="${NMDA}">${IDENTITY}</get-data>`)).toBe(FACTORY);
  const edit = `<edit-data xmlns="${NMDA}">${IDENTITY}<config/></edit-data>`;
  expect((await admin.refusal(edit)).tag).toBe('invalid-value');
  expect((await agent.restconf().put(`${DATASTORE}/box:box`, { 'box:box': {} })).status).toBe(405);
  expect((await agent.restconf('guest').get(`${DATASTORE}/box:box`)).json).toEqual({
    'box:box': { name: 'new' },
  });
  expect(await admin.get()).toContain(':factory-default</name>');
});

it('resets running, startup and the candidates in one commit', async () => {
  const own = '/restconf/ds/yangway-private-candidate:private-candidate/box:box';
  await admin.rpc(
    '<copy-config><target><startup/></target><source><running/></source></copy-config>',
  );
  await admin.editConfig(box('<size>4</size>'), 'candidate');
  expect((await agent.restconf().patch(own, { 'box:box': { size: 5 } })).status).toBe(204);
  await admin.rpc(RESET);
  for (const name of ['running', 'startup', 'candidate']) {
    expect(await admin.getConfig(undefined, name)).toBe(FACTORY);
  }
  expect((await agent.restconf().get(own)).json).toEqual({ 'box:box': { name: 'new', pin: 1234 } });
});

it("changes nothing for a user without the right, under another's lock or a confirmed commit", async () => {
  const [guest, other] = [await agent.netconf('guest'), await agent.netconf()];
  expect((await guest.refusal(RESET)).tag).toBe('access-denied');
  for (const name of ['running', 'startup', 'candidate']) {
    await other.rpc(`<lock><target><${name}/></target></lock>`);
    expect((await admin.refusal(RESET)).tag).toBe('in-use');
    await other.rpc(`<unlock><target><${name}/></target></unlock>`);
  }
  await other.editConfig(box('<size>9</size>'), 'candidate');
  await other.rpc('<commit><confirmed/></commit>');
  expect((await admin.refusal(RESET)).tag).toBe('in-use');
  await other.rpc('<cancel-commit/>');
  expect(await admin.getConfig()).toContain('used');
});

it('starts without the file, refuses a reset until it is sound, and then follows it', async () => {
  rmSync(file);
  await agent.restart();
  admin = await agent.netconf();
  await admin.editConfig(box('<name>used</name>'));
  expect((await admin.refusal(RESET)).tag).toBe('operation-failed');
  for (const text of ['', box('<pin>secret</pin>')]) {
    writeFileSync(file, text);
    expect((await admin.refusal(RESET)).tag).toBe('operation-failed');
    expect((await agent.restconf('guest').get(DATASTORE)).text).not.toContain('secret');
  }
  expect(await admin.getConfig()).toContain('used');
  writeFileSync(file, '{"box:box": {"size": 7}}');
  await agent.restconf().call('ietf-factory-default:factory-reset');
  expect(await admin.getConfig()).toBe(box('<size>7</size>'));
});
