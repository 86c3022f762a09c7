// RFC 7950 9.4: what cannot be shown again is refused on the way in.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startAgent, type TestAgent } from '../../support/agent.js';
import type { RestconfClient } from '../../support/restconf-client.js';

const NOTES = `module notes {
  yang-version 1.1; namespace "urn:example:notes"; prefix n;
  leaf title { type string; } anydata note; anyxml scrap;
}`;
let agent: TestAgent;
let client: RestconfClient;
beforeAll(async () => {
  agent = await startAgent({ yang: [NOTES] });
  client = agent.restconf();
});
afterAll(() => agent?.stop());

function patch(members: object, editId = '1') {
  const value = { 'notes:title': 'x' };
  const edit = [{ 'edit-id': editId, operation: 'merge', target: '/notes:title', value }];
  return client.send('PATCH', '', {
    body: { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', edit, ...members } },
    headers: { 'content-type': 'application/yang-patch+json' },
  });
}
const commit = (input: object) =>
  client.post('/restconf/operations/ietf-netconf:commit', { 'ietf-netconf:input': input });

it.each([
  ['\x1b', 'U+001B'],
  ['\b', 'U+0008'],
  ['\0', 'U+0000'],
  ['\ud800', 'U+D800'],
  ['\uffff', 'U+FFFF'],
])('refuses %j wherever text is kept', async (character, name) => {
  const text = `a${character}b`;
  const replies = [
    await patch({ comment: text }),
    await patch({ 'patch-id': text }),
    await patch({}, text),
    await client.put('notes:note', { 'notes:note': { deep: [{ text }] } }),
    await client.put('notes:note', { 'notes:note': { [text]: 1 } }),
    await client.put('notes:scrap', { 'notes:scrap': text }),
    await client.put('notes:scrap', { 'notes:scrap': { '@xml': text } }),
    await commit({ confirmed: [null], persist: text }),
  ];
  for (const [index, reply] of replies.entries()) {
    expect([index, reply.status, reply.text]).toEqual([index, 400, expect.stringContaining(name)]);
  }
  expect(await client.call('yangway-history:list-commits')).toEqual({ more: false });
});

it('refuses a comment that is too long to keep', async () => {
  expect((await patch({ comment: 'x'.repeat(65_537) })).status).toBe(400);
});

it('takes escapes that stand for legal characters', async () => {
  const body = String.raw`{"notes:note": {"text": "\ud83d\ude00 \\u001b \n\t\""}}`;
  expect((await client.put('notes:note', body)).status).toBe(201);
  expect((await client.get('notes:note')).json).toEqual(JSON.parse(body));
});
