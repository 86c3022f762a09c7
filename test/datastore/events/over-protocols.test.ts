import { afterAll, beforeAll, expect, it } from 'vitest';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { textsOf } from '../../support/netconf-client.js';
import { RestconfClient } from '../../support/restconf-client.js';
import { deny, guestRules, manyPorts, SITE, site, siteXml } from '../../support/site.js';
import { pushTerms, SN, YP } from '../../support/subscriber.js';

const namespaceOf = (module: string) => `urn:ietf:params:xml:ns:yang:${module}`;
const rpc = (name: string, content: string) =>
  `<${name}-subscription xmlns="${namespaceOf(name === 'resync' ? YP : SN)}" xmlns:yp="${namespaceOf(YP)}"
    xmlns:ds="${namespaceOf('ietf-datastores')}" xmlns:s="urn:example:site">${content}</${name}-subscription>`;
const RUNNING = '<yp:datastore>ds:running</yp:datastore>';

let agent: TestAgent;
let admin: RestconfClient;
beforeAll(async () => {
  agent = await startAgent({ yang: [SITE], args: ['--limit', 'backlog-bytes=200000'] });
  await agent.addUser('guest');
  admin = agent.restconf();
  await admin.post('', guestRules([deny('/site:site/port/label')]));
});
afterAll(() => agent?.stop());

const merge = async (content: object) =>
  expect((await admin.patch('', { 'ietf-restconf:data': content })).status).toBe(204);

it('replays the stream over NETCONF, and goes on answering', async () => {
  await merge({ 'site:motto': 'before' });
  const client = await agent.netconf();
  await client.subscribe(
    `<filter type="subtree"><netconf-config-change xmlns="${namespaceOf('ietf-netconf-notifications')}">
      <edit><target xmlns:q="urn:example:site">/q:motto</target></edit></netconf-config-change></filter>
     <startTime>2000-01-01T00:00:00Z</startTime>`,
  );
  expect(textsOf(await client.notification(), 'operation')).toEqual(['create']);
  expect(await client.notification()).toContain(
    '<replayComplete xmlns="urn:ietf:params:xml:ns:netmod:notification"/>',
  );
  await client.editConfig('<motto xmlns="urn:example:site">after</motto>');
  expect(textsOf(await client.notification(), 'session-id')).toEqual([`${client.sessionId}`]);
  await client.close();
});

it('pushes the sessions and the locks as they come and go', async () => {
  const terms = pushTerms('operational', '/ietf-netconf-monitoring:netconf-state', {
    'on-change': {},
  });
  const { id } = await admin.call(`${SN}:establish-subscription`, terms);
  const events = await admin.events(`/restconf/subscriptions/${id}`);
  const update = async (pattern: RegExp) => {
    while (!pattern.test((await events.next())!));
  };
  await update(/push-update/);
  const client = await agent.netconf();
  const session = `"target":"[^"]*netconf-state/sessions(/session=${client.sessionId})?"`;
  await update(new RegExp(`"create",${session}`));
  await client.rpc('<lock><target><running/></target></lock>');
  await update(new RegExp(`"locked-by-session":${client.sessionId}`));
  await client.close();
  await update(new RegExp(`"delete",${session}`));
  events.close();
});

it('filters a change by its session and its datastore together (RFC 5277 5.1)', async () => {
  const client = await agent.netconf();
  await client.subscribe(
    `<filter type="subtree"><netconf-config-change xmlns="${namespaceOf('ietf-netconf-notifications')}">
      <changed-by><session-id>${client.sessionId}</session-id></changed-by><datastore>running</datastore>
    </netconf-config-change></filter>`,
  );
  await merge({ 'site:motto': 'theirs' });
  await client.editConfig('<motto xmlns="urn:example:site">mine</motto>');
  expect(textsOf(await client.notification(), 'session-id')).toEqual([`${client.sessionId}`]);
  await client.close();
});

it('pushes changes over NETCONF, through a modification, to the end of the session', async () => {
  await merge(site({ port: [{ name: 'a', label: 'secret', mtu: 1 }] }));
  const client = await agent.netconf('guest');
  const filter = '<yp:datastore-xpath-filter>/s:site/s:port</yp:datastore-xpath-filter>';
  const [id] = textsOf(
    await client.rpc(rpc('establish', `${RUNNING}${filter}<yp:on-change/>`)),
    'id',
  );
  expect(await client.notification()).toContain(
    `<id>${id}</id><datastore-contents>${siteXml('<port><name>a</name><mtu>1</mtu></port>')}</datastore-contents>`,
  );
  await merge(site({ name: 'one', port: [{ name: 'a', label: 'other', mtu: 2 }] }));
  expect(await client.notification()).toContain(
    '<yang-patch><patch-id>0</patch-id><edit><edit-id>edit1</edit-id><operation>replace</operation>' +
      '<target>/site:site/port=a/mtu</target><value><mtu xmlns="urn:example:site">2</mtu></value></edit></yang-patch>',
  );

  const subtree = `<yp:datastore-subtree-filter>${siteXml('<name/>')}</yp:datastore-subtree-filter>`;
  let received = '';
  client.stream.on('data', (bytes) => (received += bytes));
  await client.rpc(rpc('modify', `<id>${id}</id>${RUNNING}${subtree}`));
  expect(await client.notification()).toContain(siteXml('<name>one</name>'));
  await client.rpc(rpc('resync', `<id>${id}</id>`));
  expect(await client.notification()).toContain('<push-update');
  // RFC 8639 2.6, RFC 8641 4.4.4: the reply comes first.
  expect(received.match(/<rpc-reply|<push-update/g)?.join('')).toBe(
    '<rpc-reply<push-update'.repeat(2),
  );
  expect(await client.get(`<subscriptions xmlns="${namespaceOf(SN)}"/>`)).toContain(
    siteXml('<name/>'),
  );

  const other = await agent.netconf('guest');
  expect((await other.refusal(rpc('delete', `<id>${id}</id>`))).appTag).toBe(
    `${SN}:no-such-subscription`,
  );
  await Promise.all([client.close(), other.close()]);
  await expect
    .poll(async () => (await admin.get(`${SN}:subscriptions/subscription=${id}`)).status)
    .toBe(404);
});

it.each(['/[', '/unknown:top'])(
  'refuses the filter %s with the reason of RFC 8640 7',
  async (text) => {
    const appTag = `${SN}:filter-unsupported`;
    const client = await agent.netconf();
    const content = `<stream>NETCONF</stream><stream-xpath-filter>${text}</stream-xpath-filter>`;
    const refusal = await client.refusal(rpc('establish', content));
    expect(refusal).toMatchObject({ type: 'application', tag: 'invalid-value', appTag });
    expect(refusal.reply).toContain(
      `<error-info><establish-subscription-stream-error-info xmlns="${namespaceOf(SN)}"><filter-failure-hint>`,
    );
    await client.close();
    const terms = pushTerms('running', text, { 'on-change': {} });
    await expect(admin.call(`${SN}:establish-subscription`, terms)).rejects.toThrow(appTag);
  },
);

it('hints at a period that would do (RFC 8641 3.8)', async () => {
  const every = (period: number) =>
    `${RUNNING}<yp:periodic><yp:period>${period}</yp:period></yp:periodic>`;
  const client = await agent.netconf();
  const [id] = textsOf(await client.rpc(rpc('establish', every(360_000))), 'id');
  const name = 'modify-subscription-datastore-error-info';
  expect((await client.refusal(rpc('modify', `<id>${id}</id>${every(1)}`))).reply).toContain(
    `<error-info><${name} xmlns="${namespaceOf(YP)}"><period-hint>10</period-hint></${name}></error-info>`,
  );
  await client.close();

  const { status, error } = await admin.post(`/restconf/operations/${SN}:establish-subscription`, {
    [`${SN}:input`]: pushTerms('running', undefined, { periodic: { period: 1 } }),
  });
  expect([status, error['error-info']]).toEqual([
    400,
    { [`${YP}:establish-subscription-datastore-error-info`]: { 'period-hint': 10 } },
  ]);
});

it('pushes periodically over RESTCONF until it is killed', async () => {
  await merge({ 'site:motto': 'line\nbreak' });
  const guest = agent.restconf('guest');
  const terms = pushTerms('operational', '/site:motto', { periodic: { period: 10 } });
  const output = await guest.call(`${SN}:establish-subscription`, terms);
  const { pathname } = new URL(output['ietf-restconf-subscribed-notifications:uri']);
  await expect(admin.events(pathname)).rejects.toThrow('404');
  const events = await guest.events(pathname);
  const next = async () => JSON.parse((await events.next())!)['ietf-restconf:notification'];
  const update = { id: output.id, 'datastore-contents': { 'site:motto': 'line\nbreak' } };
  for (let count = 0; count < 2; count++) {
    // A busy machine may cost it a turn, which it then tells of.
    let pushed;
    while (!(pushed = (await next())[`${YP}:push-update`]));
    expect(pushed).toEqual(update);
  }

  await admin.call(`${SN}:kill-subscription`, { id: output.id });
  while (!(`${SN}:subscription-terminated` in (await next())));
  expect(await events.next()).toBeUndefined();
});

it('suspends a NETCONF subscriber who stops reading, while the others go on', async () => {
  await merge(site({ port: manyPorts(20_000) }));
  const client = await agent.netconf();
  const [id] = textsOf(
    await client.rpc(
      rpc('establish', `${RUNNING}<yp:periodic><yp:period>10</yp:period></yp:periodic>`),
    ),
    'id',
  );
  client.stream.pause();
  const state = async () =>
    (await admin.get(`${SN}:subscriptions/subscription=${id}/receivers`)).json[`${SN}:receivers`]
      .receiver[0].state;
  await expect.poll(() => agent.log()).toContain('slow subscriber suspended');
  // It can be resumed once more, until the SSH window is full.
  await expect.poll(state).toBe('suspended');
  await merge({ 'site:motto': 'meanwhile' });
  client.stream.resume();
  await client.notification('unsupportable-volume');
  await client.notification('<subscription-resumed');
  await client.notification('meanwhile');
  await client.close();
});

it('tells its subscribers on both protocols that it is stopping (RFC 8639 2.7.3)', async () => {
  const client = await agent.netconf();
  const quiet = '<yp:on-change><yp:sync-on-start>false</yp:sync-on-start></yp:on-change>';
  await client.rpc(rpc('establish', RUNNING + quiet));
  // The agent's own clients are closed before the signal is sent.
  const { restconfPort: port, user, password } = agent;
  const own = new RestconfClient({ port, user, password });
  const { id } = await own.call(`${SN}:establish-subscription`, { stream: 'NETCONF' });
  const events = await own.events(`/restconf/subscriptions/${id}`);

  expect(await agent.kill('SIGTERM')).toBe(0);
  expect(await client.notification()).toMatch(
    /<subscription-terminated.*:datastore-not-subscribable</,
  );
  while (!(await events.next())!.includes('yangway-agent:stopping'));
  expect(JSON.parse((await events.next())!)['ietf-restconf:notification']).toMatchObject({
    [`${SN}:subscription-terminated`]: { id, reason: `${SN}:stream-unavailable` },
  });
  own.close();
});
