import { dirname } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { compileModuleSet } from '../../../agent/console/app/schema/compile.js';
import { contentIdOf } from '../../../datastore/read/yang-library.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { RestconfClient } from '../../support/restconf-client.js';
import { fileForSuite } from '../../support/scratch.js';

// The shipped modules keep their own revision of it, so the agent has two.
const NEWER_TYPES = `module ietf-inet-types {
  namespace "urn:ietf:params:xml:ns:yang:ietf-inet-types"; prefix inet;
  revision 2099-01-01;
  typedef novelty { type string; }
}`;
const SITE = 'module site { namespace "urn:site"; prefix s; include part; }';
const PART = `submodule part {
  belongs-to site { prefix s; }
  import ietf-inet-types { prefix inet; }
  leaf news { type inet:novelty; }
}`;
const folder = dirname(fileForSuite('ietf-inet-types@2099-01-01.yang', NEWER_TYPES));

let agent: TestAgent;
let stranger: RestconfClient;
beforeAll(async () => {
  agent = await startAgent({ yang: [SITE, PART], args: ['-p', folder] });
  stranger = new RestconfClient({ port: agent.restconfPort });
});
afterAll(() => {
  stranger?.close();
  return agent?.stop();
});

it('serves its files without a login, compressed and cacheable', async () => {
  expect((await stranger.get('/')).headers.location).toBe('/console/');
  expect((await stranger.get('/console/')).text).toContain('<title>yangway</title>');
  const { headers } = await stranger.get('/console/main.js', { 'accept-encoding': 'gzip' });
  expect(headers['content-encoding']).toBe('gzip');
  expect(Number(headers['content-length'])).toBeLessThan(160_000);
  expect((await stranger.get('/console/main.js', { 'if-none-match': headers.etag })).status).toBe(
    304,
  );
  expect((await stranger.get('/console/../package.json')).status).toBe(404);
});

it.each(['login', 'modules', 'health', 'table'])(
  'gives %s to no stranger and no other site',
  async (name) => {
    const { status, headers } = await stranger.get(`/console/${name}`);
    expect([status, headers['www-authenticate']]).toEqual([403, undefined]);
    const foreign = { 'sec-fetch-site': 'cross-site' };
    expect((await agent.restconf().get(`/console/${name}`, foreign)).status).toBe(403);
  },
);

it('gives a token for a password, and none for a token', async () => {
  expect((await stranger.send('POST', '/console/token')).status).toBe(403);
  const { token } = (await agent.restconf().send('POST', '/console/token')).json;
  const headers = { authorization: `Bearer ${token}` };
  expect((await stranger.get('/console/login', headers)).json.user).toBe('admin');
  expect((await stranger.send('POST', '/console/token', { headers })).status).toBe(403);
});

it("sends modules that compile to the agent's own schema", async () => {
  const client = agent.restconf();
  const schema = compileModuleSet((await client.get('/console/modules')).json);
  const library = await client.get('ietf-yang-library:yang-library/content-id');
  expect(contentIdOf(schema)).toBe(library.json['ietf-yang-library:content-id']);
});
