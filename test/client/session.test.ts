import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { connect, type NetconfSession } from '../../client/index.js';
import { startAgent, type TestAgent } from '../support/agent.js';
import { textsOf } from '../support/netconf-client.js';

const MODULE = `module notes { namespace "urn:notes"; prefix n; description "a < b";
  container notes { list note { key id; leaf id { type uint32; } leaf text { type string; } } } }`;
const notes = (content = '') => `<notes xmlns="urn:notes">${content}</notes>`;
const note = (id: number | string, text = '') => `<note><id>${id}</id><text>${text}</text></note>`;
const one = (id: number) => ({
  xpath: `/n:notes/n:note[n:id=${id}]`,
  namespaces: { n: 'urn:notes' },
});

let agent: TestAgent;
let session: NetconfSession;
const login = () => ({
  host: '127.0.0.1',
  port: agent.netconfPort,
  username: agent.user,
  hostKey: agent.hostKey,
});

beforeAll(async () => {
  agent = await startAgent({ yang: [MODULE] });
  session = await connect({ ...login(), privateKey: readFileSync(agent.keyFile, 'utf8') });
});
afterAll(() => agent.stop());

it('logs in with a password and the fingerprint that the agent logs', async () => {
  const [hostKey] = /SHA256:[\w+/]+/.exec(agent.log())!;
  const other = await connect({ ...login(), hostKey, password: agent.password });
  expect([':candidate', ':validate:1.1', ':valid'].map((each) => other.supports(each))).toEqual([
    true,
    true,
    false,
  ]);
  await other.close();
  expect(await other.closed).toBeUndefined();
  await expect(other.get()).rejects.toMatchObject({ code: 'closed' });
});

it.each([{ password: 'wrong' }, { privateKey: 'no key' }])('is refused with %o', async (secret) => {
  await expect(connect({ ...login(), ...secret })).rejects.toMatchObject({
    code: 'authentication',
  });
});

it('warns of an edit that is empty', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  await session.editConfig(' \n');
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('config is empty'), 'YangwayWarning');
});

it('pipelines requests, of which one fails', async () => {
  const [, refusal, data] = await Promise.all([
    session.editConfig(notes(note(1, '&amp;é'))),
    session.editConfig(notes(note('x'))).catch((error) => error),
    session.getConfig({ filter: one(1) }),
  ]);
  expect(refusal).toMatchObject({ code: 'rpc-error', errors: [{ tag: 'invalid-value' }] });
  expect(textsOf(data, 'text')).toEqual(['&é']);
});

it('sends and receives messages larger than the SSH window', async () => {
  const text = '€'.repeat(1000);
  const entries = Array.from({ length: 1500 }, (_, index) => note(100 + index, text));
  await session.editConfig(notes(entries.join('')));
  const texts = textsOf(await session.get({ filter: { subtree: notes() } }), 'text');
  expect(texts.filter((each) => each === text)).toHaveLength(1500);
});

it('commits the candidate, and hears of it', async () => {
  const events = await session.subscribe();
  await session.lock('candidate');
  await session.editConfig(notes(note(2, 'dropped')), { target: 'candidate' });
  await session.discardChanges();
  await session.editConfig(notes(note(3)), { target: 'candidate' });
  await session.commit({ confirmTimeout: 600 });
  await session.commit();
  await session.unlock('candidate');
  expect(await session.getConfig({ filter: one(2) })).toBe('');
  for await (const { name, xml } of events) {
    if (name === 'netconf-config-change') return expect(xml).toContain("id='3'");
  }
  expect.unreachable();
});

it('fetches a module', async () => {
  expect(await session.getSchema('notes')).toBe(MODULE);
});
