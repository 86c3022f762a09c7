import { describe, expect, it } from 'vitest';
import { textsOf } from '../../support/netconf-client.js';
import { editConfig, named, shop, useShop } from './shop.js';

const lock = (target: string) => `<lock><target><${target}/></target></lock>`;
const confirmed = (parameters = '') => `<commit><confirmed/>${parameters}</commit>`;
const seconds = (count: number) => `<confirm-timeout>${count}</confirm-timeout>`;

describe('locks and confirmed commits', () => {
  const t = useShop();
  async function commit(name: string, operation = '<commit/>') {
    await t.a.editConfig(named(name), 'candidate');
    await t.a.rpc(operation);
  }

  it('names the holder of a lock', async () => {
    await t.a.rpc(lock('running'));
    const error = await t.b.refusal(lock('running'));
    expect(error).toMatchObject({ type: 'protocol', tag: 'lock-denied' });
    expect(textsOf(error.reply, 'session-id')).toEqual([`${t.a.sessionId}`]);
  });

  it.each([
    ['unlock', () => t.a.rpc('<unlock><target><candidate/></target></unlock>')],
    ['a lost connection', () => t.a.drop()],
    [
      'kill-session',
      () => t.b.rpc(`<kill-session><session-id>${t.a.sessionId}</session-id></kill-session>`),
    ],
  ])('leaves no candidate changes behind after %s', async (_, letGo) => {
    await t.a.rpc(lock('candidate'));
    await t.a.editConfig(named('draft'), 'candidate');
    await letGo();
    await expect.poll(() => t.b.getConfig(undefined, 'candidate')).toBe('');
    await t.b.rpc(lock('candidate'));
  });

  it('kills another session, but not its own or one that is not there', async () => {
    const kill = (id: number) => `<kill-session><session-id>${id}</session-id></kill-session>`;
    expect((await t.a.refusal(kill(t.a.sessionId))).tag).toBe('invalid-value');
    await t.a.rpc(kill(t.b.sessionId));
    await t.b.closed;
    expect((await t.a.refusal(kill(t.b.sessionId))).tag).toBe('invalid-value');
  });

  it('lets an admin break a lock and end a confirmed commit over RESTCONF', async () => {
    await t.b.subscribe();
    await t.a.rpc(lock('running'));
    await commit('unconfirmed', confirmed());
    await t.agent.addUser('reader');
    const kill = (user: string) =>
      t.agent.restconf(user).post('/restconf/operations/ietf-netconf:kill-session', {
        'ietf-netconf:input': { 'session-id': t.a.sessionId },
      });
    expect((await kill('reader')).status).toBe(403);
    expect((await kill('admin')).status).toBe(204);
    expect(await t.b.getConfig()).toBe('');
    await t.b.rpc(lock('running'));
    await t.a.closed;
    const end = await t.b.notification('<termination-reason>killed');
    expect(end).not.toContain('killed-by');
    expect((await kill('admin')).error['error-tag']).toBe('invalid-value');
  });

  it('keeps the rollback point through a follow-up', async () => {
    await commit('first');
    await commit('second', confirmed());
    await commit('third', confirmed(seconds(1)));
    await expect.poll(() => t.b.getConfig()).toBe(named('first'));
  });

  it('arms no timer for a confirmed commit that fails', async () => {
    await t.b.subscribe();
    await t.a.editConfig(shop('<bestseller>none</bestseller>'), 'candidate');
    expect((await t.a.refusal(confirmed(seconds(1)))).appTag).toBe('instance-required');
    expect((await t.a.refusal('<cancel-commit/>')).tag).toBe('operation-failed');
    await t.a.rpc('<discard-changes/>');
    await commit('kept');
    // A later and longer timer runs out first only if the failed commit left none.
    await commit('undone', confirmed(seconds(2)));
    expect(await t.b.notification('<confirm-event>')).toMatch(/>start<.*<timeout>2</);
    await t.b.notification('>timeout</confirm-event>');
    await expect.poll(() => t.b.getConfig()).toBe(named('kept'));
  });

  it('rolls back when the connection is lost, unless it persists', async () => {
    await commit('lost', confirmed());
    t.a.drop();
    await expect.poll(() => t.b.getConfig()).toBe('');
    t.a = await t.agent.netconf();
    await commit('kept', confirmed('<persist>token</persist>'));
    await t.a.close();
    await t.b.rpc('<commit><persist-id>token</persist-id></commit>');
    expect(await t.b.getConfig()).toBe(named('kept'));
  });

  it('rolls back after a crash', async () => {
    await commit('safe');
    await commit('risky', confirmed('<persist>token</persist>'));
    await t.agent.kill();
    await t.agent.start();
    t.a = await t.agent.netconf();
    expect(await t.a.getConfig()).toBe(named('safe'));
  });

  it('says how to get a startup datastore', async () => {
    const error = await t.a.refusal('<delete-config><target><startup/></target></delete-config>');
    expect(error.message).toContain('--distinct-startup');
  });
});

describe('--distinct-startup', () => {
  const t = useShop({ args: ['--distinct-startup'] });
  const save = '<copy-config><target><startup/></target><source><running/></source></copy-config>';

  it('starts from what was saved', async () => {
    expect(t.a.capabilities).toContain('urn:ietf:params:netconf:capability:startup:1.0');
    await t.a.editConfig(named('saved'));
    await t.a.rpc(save);
    await t.a.editConfig(named('unsaved'));
    await t.agent.restart();
    t.a = await t.agent.netconf();
    expect(await t.a.getConfig()).toBe(named('saved'));
  });

  it('deletes startup, but neither edits it nor deletes running', async () => {
    await t.a.editConfig(named('saved'));
    await t.a.rpc(save);
    await t.a.refusal(editConfig(named('other'), '', 'startup'));
    await t.a.refusal('<delete-config><target><running/></target></delete-config>');
    await t.a.refusal('<delete-config><target/></delete-config>');
    expect(await t.a.getData('startup')).toBe(named('saved'));
    await t.a.rpc('<delete-config><target><startup/></target></delete-config>');
    expect([await t.a.getConfig(undefined, 'startup'), await t.a.getConfig()]).toEqual([
      '',
      named('saved'),
    ]);
  });
});
