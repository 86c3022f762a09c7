// Private candidates, compare and partial locks, over both protocols.
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '../../../client/index.js';
import { type NetconfClient, PRIVATE_CANDIDATE, textsOf } from '../../support/netconf-client.js';
import { editConfig, item, loginOf, named, netconfState, SHOP, shop, useShop } from './shop.js';

const context = useShop();
const YANG = 'urn:ietf:params:xml:ns:yang';
const COMMIT = '<commit/>';
const CONFIRMED = '<commit><confirmed/></commit>';
const OWN = '/restconf/ds/yangway-private-candidate:private-candidate';
const PRIVATE = { 'yangway-private-candidate:private-candidate': [null] };

const update = (mode?: string) =>
  `<update xmlns="${YANG}:ietf-netconf-private-candidate">${mode ? `<resolution-mode>${mode}</resolution-mode>` : ''}</update>`;
const lockOf = (target: string, verb = 'lock') =>
  `<${verb}><target><${target}/></target></${verb}>`;
const note = (name: string, text: string) => item(name, `<note>${text}</note>`);
const deleted = (name: string) => `<item nc:operation="delete"><name>${name}</name></item>`;
const candidateOf = (client: NetconfClient) => client.getConfig(shop(), 'candidate');
const running = () => context.a.getConfig(shop());

async function privateSession(user?: string) {
  const client = await context.agent.privateNetconf(user);
  onTestFinished(() => client.close());
  return client;
}

/** The clerk may write the items, and may not see the one called "secret". */
async function addClerk() {
  const rule = (name: string, path: string, action: string) =>
    `<rule><name>${name}</name><path xmlns:s="${SHOP}">${path}</path><action>${action}</action></rule>`;
  await context.agent.addUser('clerk').catch(() => {});
  await context.a.editConfig(
    `<nacm xmlns="${YANG}:ietf-netconf-acm"><groups><group><name>g</name><user-name>clerk</user-name></group></groups>` +
      `<rule-list><name>l</name><group>g</group>${rule('a', "/s:shop/s:item[s:name='secret']", 'deny')}` +
      `${rule('b', '/s:shop/s:item', 'permit')}</rule-list></nacm>`,
  );
}

describe('a private candidate', () => {
  it('is seen by nobody else, and commits only its own changes', async () => {
    const [one, two] = [await privateSession(), await privateSession()];
    expect(one.capabilities).toContain(PRIVATE_CANDIDATE);
    await one.editConfig(shop(item('a')), 'candidate');
    await two.editConfig(shop(item('b')), 'candidate');
    await context.a.editConfig(shop(item('shared')), 'candidate');
    await one.rpc(COMMIT);
    expect(await candidateOf(two)).toBe(shop(item('b')));
    await two.rpc(COMMIT);
    expect([await running(), await candidateOf(two)]).toEqual(
      Array(2).fill(shop(item('a') + item('b'))),
    );
    expect(await candidateOf(context.b)).toBe(shop(item('shared')));
  });

  /** The example of the draft's "Conflict resolution". */
  async function inConflict() {
    await context.a.editConfig(shop(note('one', 'London') + note('two', 'Tokyo')));
    const own = await privateSession();
    await own.editConfig(shop(note('one', 'San Francisco')), 'candidate');
    await context.a.editConfig(shop(deleted('one') + note('two', 'Paris')));
    return own;
  }

  it.each([COMMIT, update(), update('revert-on-conflict')])(
    'refuses %s in a conflict',
    async (rpc) => {
      const own = await inConflict();
      const error = await own.refusal(rpc);
      expect(error).toMatchObject({ tag: 'operation-failed', appTag: 'conflict' });
      expect(error.path).toBe("/shop:shop/shop:item[shop:name='one']");
      expect(error.message).toContain('the candidate changed it, and running deleted it');
      expect(await candidateOf(own)).toBe(
        shop(note('one', 'San Francisco') + note('two', 'Tokyo')),
      );
    },
  );

  it.each([
    ['prefer-candidate', note('one', 'San Francisco') + note('two', 'Paris')],
    ['prefer-running', note('two', 'Paris')],
  ])('resolves a conflict by %s', async (mode, items) => {
    const own = await inConflict();
    await own.rpc(update(mode));
    expect(await candidateOf(own)).toBe(shop(items));
    await own.rpc(COMMIT);
    expect(await running()).toBe(shop(items));
  });

  it('names every conflict with both values, until an edit agrees with running', async () => {
    const own = await privateSession();
    await own.editConfig(shop('<name>mine</name><cash/>'), 'candidate');
    await context.a.editConfig(shop('<name>theirs</name><card>visa</card>'));
    const { reply } = await own.refusal(COMMIT);
    expect(textsOf(reply, 'error-path')).toEqual(['/shop:shop/shop:name', '/shop:shop/shop:cash']);
    expect(textsOf(reply, 'error-message')[0]).toMatch(/"mine".*"theirs"/);
    await own.editConfig(shop('<name>theirs</name><card>visa</card>'), 'candidate');
    await own.rpc(COMMIT);
  });

  it('is discarded to its last update, and replaced by a copy of running', async () => {
    const own = await privateSession();
    await own.editConfig(named('mine'), 'candidate');
    await context.a.editConfig(named('first'));
    await own.rpc('<discard-changes/>');
    expect(await candidateOf(own)).toBe('');
    await own.rpc(
      '<copy-config><target><candidate/></target><source><running/></source></copy-config>',
    );
    await context.a.editConfig(named('second'));
    await own.rpc(COMMIT);
    expect(await running()).toBe(named('second'));
  });

  it('is validated with running merged in, and keeps its changes if that fails', async () => {
    const own = await privateSession();
    await own.editConfig(shop(item('a', '<code>1</code>')), 'candidate');
    await context.a.editConfig(shop(item('b', '<code>1</code>')));
    expect((await own.refusal(COMMIT)).appTag).toBe('data-not-unique');
    expect(await candidateOf(own)).toBe(shop(item('a', '<code>1</code>')));
  });

  it("heeds a lock on running, but not the shared candidate's, and has a lock of its own", async () => {
    const own = await privateSession();
    await context.a.rpc(lockOf('candidate'));
    const reset = `<factory-reset xmlns="${YANG}:ietf-factory-default"/>`;
    expect((await own.refusal(reset)).tag).toBe('in-use');
    await context.a.rpc(lockOf('running'));
    await own.editConfig(named('mine'), 'candidate');
    await own.rpc(lockOf('candidate'));
    expect((await own.refusal(lockOf('candidate'))).tag).toBe('lock-denied');
    await own.rpc(lockOf('candidate', 'unlock'));
    expect((await own.refusal(lockOf('candidate', 'unlock'))).tag).toBe('operation-failed');
    expect((await own.refusal(COMMIT)).tag).toBe('in-use');
    await context.a.rpc(lockOf('running', 'unlock'));
    await own.rpc(COMMIT);
    expect(await running()).toBe(named('mine'));
  });

  it('gets back the changes of a confirmed commit that is undone, and nobody else’s', async () => {
    const [own, other] = [await privateSession(), await privateSession()];
    await own.editConfig(shop(item('a')), 'candidate');
    await own.rpc(CONFIRMED);
    await context.a.editConfig(shop(item('direct')));
    await own.editConfig(shop(item('b')), 'candidate');
    await own.rpc(CONFIRMED);
    await own.editConfig(shop(item('c')), 'candidate');
    await other.editConfig(shop(item('other')), 'candidate');
    expect((await other.refusal(COMMIT)).tag).toBe('in-use');
    await own.rpc('<cancel-commit/>');
    expect([await running(), await candidateOf(own)]).toEqual([
      '',
      shop(item('a') + item('b') + item('c')),
    ]);
    await other.rpc(COMMIT);
    expect(await running()).toBe(shop(item('other')));
  });

  it('is needed for update, and for its own names', async () => {
    const { a } = context;
    const leaf = '<private-candidate xmlns="urn:yangway:private-candidate"/>';
    const read =
      `<get-data xmlns="${YANG}:ietf-netconf-nmda">` +
      '<datastore xmlns:p="urn:yangway:private-candidate">p:private-candidate</datastore></get-data>';
    for (const rpc of [update(), `<commit>${leaf}</commit>`, read]) {
      expect((await a.refusal(rpc)).message).toContain('no private candidate');
    }
    const own = await privateSession();
    await own.editConfig(named('mine'), 'candidate');
    expect(await own.data(read)).toBe(named('mine'));
  });

  it('needs rights only for its own changes, and tells nothing of what is hidden', async () => {
    await addClerk();
    await context.a.editConfig(shop(note('secret', 'old')));
    const clerk = await privateSession('clerk');
    await clerk.editConfig(shop(item('a')), 'candidate');
    expect((await clerk.refusal(editConfig(named('x'), '', 'candidate'))).tag).toBe(
      'access-denied',
    );
    await context.a.editConfig(shop(`<name>n</name>${note('secret', 'new')}`));
    await clerk.rpc(update());
    expect(await candidateOf(clerk)).toBe(shop(`<name>n</name>${item('a')}`));
    await clerk.rpc(COMMIT);
    expect(await running()).toBe(shop(`<name>n</name>${item('a')}${note('secret', 'new')}`));
  });

  it('is one for each user over RESTCONF', async () => {
    await addClerk();
    const [admin, clerk] = [context.agent.restconf(), context.agent.restconf('clerk')];
    const put = (text: string) => admin.put(`${OWN}/shop:shop/name`, { 'shop:name': text });
    expect((await put('mine')).status).toBe(201);
    expect((await admin.get(`${OWN}/shop:shop/name`)).json).toEqual({ 'shop:name': 'mine' });
    expect((await clerk.get(`${OWN}/shop:shop/name`)).status).toBe(404);
    expect(
      JSON.stringify(await admin.call('yangway-history:compare-candidate', PRIVATE)),
    ).toContain('mine');
    await admin.call('ietf-netconf:commit');
    expect(await running()).toBe('');
    await context.a.editConfig(named('theirs'));
    await expect(admin.call('ietf-netconf:commit', PRIVATE)).rejects.toThrow(/"conflict"/);
    await admin.call('ietf-netconf-private-candidate:update', {
      'resolution-mode': 'prefer-candidate',
    });
    const source = { 'ietf-netconf-nmda:datastore': 'yangway-private-candidate:private-candidate' };
    await admin.call('ietf-netconf:validate', { source });
    await admin.call('ietf-netconf:commit', PRIVATE);
    expect(await running()).toBe(named('mine'));
    await put('regretted');
    await admin.call('ietf-netconf:discard-changes', PRIVATE);
    await context.a.editConfig(named('followed'));
    expect((await admin.get(`${OWN}/shop:shop/name`)).json).toEqual({ 'shop:name': 'followed' });
  });

  it('is an option of the client, and compare-candidate shows what its commit would do', async () => {
    const login = { host: '127.0.0.1', ...loginOf(context.agent), hostKey: () => true };
    const session = await connect({ ...login, privateCandidate: true });
    onTestFinished(() => session.close());
    await session.editConfig(named('mine'), { target: 'candidate' });
    await context.a.editConfig(shop(item('theirs')));
    const changes = await session.rpc('<compare-candidate xmlns="urn:yangway:history"/>');
    expect(textsOf(changes, 'target')).toEqual(['/shop:shop/name']);
    await context.a.editConfig(named('theirs'));
    await session.update({ resolutionMode: 'prefer-running' });
    expect(await session.getConfig({ source: 'candidate' })).toContain('<name>theirs</name><item>');
  });
});

it('compares two datastores over both protocols', async () => {
  await context.a.editConfig(named('old'));
  await context.a.editConfig(shop(`<name>&lt;new</name>${item('a')}`), 'candidate');
  const reply = await context.a.rpc(
    `<compare xmlns="${YANG}:ietf-nmda-compare" xmlns:ds="${YANG}:ietf-datastores"><source>ds:running</source>` +
      `<target>ds:candidate</target><subtree-filter>${shop('<name/>')}</subtree-filter></compare>`,
  );
  expect([textsOf(reply, 'target'), textsOf(reply, 'name')]).toEqual([
    ['/shop:shop/name'],
    ['<new', 'old'],
  ]);
  const { differences } = await context.agent.restconf().call('ietf-nmda-compare:compare', {
    source: 'yangway-private-candidate:private-candidate',
    target: 'ietf-datastores:candidate',
    'xpath-filter': '/shop:shop/item',
  });
  expect(differences['yang-patch'].edit).toMatchObject([
    { operation: 'create', value: { 'shop:item': [{ name: 'a' }] } },
  ]);
});

describe('a partial lock', () => {
  const PL = 'xmlns="urn:ietf:params:xml:ns:netconf:partial-lock:1.0"';
  const lock = (...selects: string[]) =>
    `<partial-lock ${PL}>${selects.map((each) => `<select xmlns:s="${SHOP}">${each}</select>`).join('')}</partial-lock>`;
  const unlock = (id: string) => `<partial-unlock ${PL}><lock-id>${id}</lock-id></partial-unlock>`;
  const itemPath = (name: string) => `/s:shop/s:item[s:name='${name}']`;
  const LOCKED = { tag: 'in-use', appTag: 'locked' };

  async function lockItemA() {
    await context.a.editConfig(shop(note('a', 'old') + item('b')));
    return textsOf(await context.a.rpc(lock(itemPath('a'))), 'lock-id')[0];
  }

  it('names its nodes in the reply and in the monitoring data', async () => {
    const { a, b } = context;
    expect(a.capabilities).toContain('urn:ietf:params:netconf:capability:partial-lock:1.0');
    await a.editConfig(shop(item('a') + item('b')));
    const nodes = ['a', 'b'].map((name) => `/shop:shop/shop:item[shop:name='${name}']`);
    expect(textsOf(await a.rpc(lock('/s:shop/s:item', itemPath('a'))), 'locked-node')).toEqual(
      nodes,
    );
    const state = await b.get(netconfState('<datastores/>'));
    expect(textsOf(state, 'locked-node')).toEqual(nodes);
    expect(textsOf(state, 'select')).toEqual(['/shop:shop/shop:item', nodes[0]]);
    expect(textsOf(state, 'locked-by-session')).toEqual([`${a.sessionId}`]);
    // The expression was evaluated once.
    await b.editConfig(shop(item('c')));
  });

  it('stops every way of changing its nodes, and nothing else', async () => {
    const { a, b, agent } = context;
    await a.editConfig(named('before'));
    const earlier = textsOf(await a.rpc('<list-commits xmlns="urn:yangway:history"/>'), 'id')[0];
    const id = await lockItemA();
    const change = shop(note('a', 'new'));
    const own = await privateSession();
    await own.editConfig(change, 'candidate');
    await b.editConfig(change, 'candidate');
    for (const rpc of [
      editConfig(change),
      editConfig(change, '<test-option>test-only</test-option>'),
      editConfig(shop(item('a', '<code>1</code>'))),
      editConfig(`<shop xmlns="${SHOP}" nc:operation="delete"/>`),
      '<copy-config><target><running/></target><source><config/></source></copy-config>',
      `<factory-reset xmlns="${YANG}:ietf-factory-default"/>`,
      `<rollback xmlns="urn:yangway:history"><id>${earlier}</id></rollback>`,
      COMMIT,
    ]) {
      const error = await b.refusal(rpc);
      expect(error, rpc).toMatchObject(LOCKED);
      expect(textsOf(error.reply, 'session-id')).toEqual([`${a.sessionId}`]);
    }
    expect(await own.refusal(COMMIT)).toMatchObject(LOCKED);
    const reply = await agent.restconf().delete('shop:shop/item=a');
    expect([reply.status, reply.error['error-app-tag']]).toEqual([409, 'locked']);
    await b.editConfig(shop(note('b', 'free')));
    await a.editConfig(shop(item('a', '<code>2</code>')));
    await a.rpc(unlock(id));
    await own.rpc(COMMIT);
  });

  it('keeps a when from deleting its node', async () => {
    const { a, b } = context;
    await a.editConfig(shop('<floors>2</floors><lift>true</lift>'));
    await a.rpc(lock('/s:shop/s:lift'));
    expect(await b.refusal(editConfig(shop('<floors>1</floors>')))).toMatchObject(LOCKED);
  });

  it('excludes overlapping and global locks, and is taken whole or not at all', async () => {
    const { a, b } = context;
    const id = await lockItemA();
    for (const rpc of [
      lock('/s:shop'),
      lock('/'),
      lock(itemPath('b'), `${itemPath('a')}/s:note`),
      lockOf('running'),
    ]) {
      const error = await b.refusal(rpc);
      expect([error.tag, ...textsOf(error.reply, 'session-id')]).toEqual([
        'lock-denied',
        `${a.sessionId}`,
      ]);
    }
    expect((await a.refusal(lockOf('running'))).tag).toBe('lock-denied');
    expect((await b.refusal(unlock(id))).tag).toBe('invalid-value');
    const [outer] = textsOf(await a.rpc(lock('/s:shop/s:item')), 'lock-id');
    await a.rpc(unlock(id));
    expect(await b.refusal(editConfig(shop(deleted('a'))))).toMatchObject(LOCKED);
    await a.rpc(unlock(outer));
    await a.rpc(lockOf('running'));
    expect((await a.refusal(lock(itemPath('a')))).tag).toBe('lock-denied');
  });

  it('loses a node that is deleted, holds an empty container, and ends with its session', async () => {
    const { a, b } = context;
    const id = await lockItemA();
    await a.editConfig(shop(deleted('a')));
    await b.editConfig(shop(item('a')));
    await a.rpc(unlock(id));
    const owner = `<owner xmlns="${SHOP}"><name>me</name></owner>`;
    await a.rpc(lock('/s:owner'));
    await a.editConfig(owner);
    await a.editConfig(`<owner xmlns="${SHOP}" nc:operation="delete"/>`);
    expect(await b.refusal(editConfig(owner))).toMatchObject(LOCKED);
    await a.close();
    await b.editConfig(owner);
  });

  it.each([
    ['/s:shop[', 'invalid-value', undefined],
    ['/x:shop', 'invalid-value', undefined],
    ['count(/s:shop)', 'invalid-value', 'not-a-node-set'],
    [itemPath('none'), 'operation-failed', 'no-matches'],
  ])('refuses the select %s', async (select, tag, appTag) => {
    expect(await context.a.refusal(lock(select))).toMatchObject({ tag, appTag });
  });

  it('is never overrun by the rollback of a confirmed commit', async () => {
    const { a, b } = context;
    await lockItemA();
    await b.editConfig(shop(note('b', 'trial')), 'candidate');
    await b.rpc(CONFIRMED);
    expect(await b.refusal(lock(itemPath('b')))).toMatchObject({
      tag: 'in-use',
      appTag: 'outstanding-confirmed-commit',
    });
    expect((await a.refusal(editConfig(shop(note('a', 'new'))))).message).toContain('would undo');
    await b.rpc('<cancel-commit/>');
    await a.editConfig(shop(note('a', 'new')));
  });

  it('is only for what the user may read and write, and does not reveal the rest', async () => {
    await addClerk();
    await context.a.editConfig(shop(`<name>n</name>${item('secret')}${item('a')}`));
    const clerk = await privateSession('clerk');
    expect((await clerk.refusal(lock('/s:shop/s:name'))).tag).toBe('access-denied');
    expect((await clerk.refusal(lock(itemPath('secret')))).appTag).toBe('no-matches');
    await context.a.rpc(lock(itemPath('secret')));
    const { tag, reply } = await clerk.refusal(lock('/s:shop'));
    expect(tag).toBe('lock-denied');
    expect(reply + (await clerk.get(netconfState('<datastores/>')))).not.toContain('secret');
    await clerk.rpc(lock('/s:shop/s:item'));
  });
});
