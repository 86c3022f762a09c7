// The rules of RFC 8341 appendix A, each against what its text says that they do.
import { describe, expect, it } from 'vitest';
import { agentSchemaOf, faultOf, openTestServices, userSession } from '../../support/services.js';

const schema = agentSchemaOf(
  `module acme-netconf { namespace "http://example.com/ns/netconf"; prefix n;
    container acme-netconf { container config-parameters { leaf idle { type uint8; } } leaf other { type uint8; } } }`,
  `module acme-itf { namespace "http://example.com/ns/itf"; prefix i;
    container interfaces { list interface { key name; leaf name { type string; } leaf mtu { type uint16; } } } }`,
  `module acme-system { namespace "http://example.com/ns/system"; prefix s;
    notification sys-config-change; notification sys-startup; }`,
);

const element = (name: string, ...content: string[]) => `<${name}>${content.join('')}</${name}>`;
const each = (name: string, values: string[]) => values.map((it) => element(name, it)).join('');
const group = (name: string, ...users: string[]) =>
  element('group', element('name', name), each('user-name', users));
const ruleList = (name: string, groups: string[], ...rules: string[]) =>
  element('rule-list', element('name', name), each('group', groups), ...rules);
const rule = (name: string, match: string, operations: string, action: string) =>
  element(
    'rule',
    element('name', name),
    match,
    element('access-operations', operations),
    element('action', action),
  );
const module = (name: string) => element('module-name', name);
const rpc = (name: string) => module('ietf-netconf') + element('rpc-name', name);
const path = (namespace: string, text: string) =>
  `<path xmlns:acme="${namespace}">\n ${text}\n </path>`;

async function withRules(...content: string[]) {
  const services = await openTestServices(schema);
  const groups = element(
    'groups',
    group('admin', 'admin', 'andy'),
    group('limited', 'wilma', 'bam-bam'),
    group('guest', 'guest', 'guest@example.com'),
  );
  const nacm = 'urn:ietf:params:xml:ns:yang:ietf-netconf-acm';
  await services.editConfig(`<nacm xmlns="${nacm}">${content.join('')}${groups}</nacm>`);
  const rightsOf = (user: string) =>
    services.access.rightsOf(userSession(user), services.datastores.snapshot('running'));
  const passes = (work: Promise<unknown> | (() => unknown)) =>
    faultOf(work).then(
      ({ tag }) => (tag === 'access-denied' ? false : tag),
      (error) => error.message === 'Expected an error.' || Promise.reject(error),
    );
  return {
    ...services,
    mayRead: (user: string, target: string) => rightsOf(user).mayRead(services.path(target)),
    mayReceive: (user: string, name: string) => rightsOf(user).mayReceive(services.path(name)),
    mayCall: (user: string, name: string) =>
      passes(() => rightsOf(user).checkOperation(services.path(name))),
    mayMerge: (user: string, object: object) => passes(services.merge(object, userSession(user))),
    mayRemove: (user: string, target: string) => passes(services.remove(target, userSession(user))),
  };
}

describe('RFC 8341', () => {
  const MONITORING = 'ietf-netconf-monitoring';

  it('A.2: module rules', async () => {
    const { mayRead, mayCall, mayMerge } = await withRules(
      element('read-default', 'deny') + element('exec-default', 'deny'),
      ruleList('guest-acl', ['guest'], rule('deny-ncm', module(MONITORING), '*', 'deny')),
      ruleList(
        'limited-acl',
        ['limited'],
        rule('permit-ncm', module(MONITORING), 'read', 'permit'),
        rule('permit-exec', module('*'), 'exec', 'permit'),
      ),
      ruleList('admin-acl', ['admin'], rule('permit-all', module('*'), '*', 'permit')),
    );
    const state = `${MONITORING}:netconf-state/sessions`;
    expect(['guest', 'wilma', 'andy'].map((user) => mayRead(user, state))).toEqual([
      false,
      true,
      true,
    ]);
    expect(await mayCall('guest@example.com', `${MONITORING}:get-schema`)).toBe(false);
    expect(await mayCall('bam-bam', 'ietf-netconf:kill-session')).toBe(true);
    const change = { 'ietf-netconf-acm:nacm': { 'write-default': 'permit' } };
    expect(await mayMerge('wilma', change)).toBe(false);
    expect(await mayMerge('andy', change)).toBe(true);
  });

  it('A.3: protocol operation rules', async () => {
    const { mayCall, log } = await withRules(
      element('exec-default', 'deny'),
      ruleList(
        'guest-limited-acl',
        ['limited', 'guest'],
        rule('deny-kill-session', rpc('kill-session'), 'exec', 'deny'),
        rule('deny-delete-config', rpc('delete-config'), 'exec', 'deny'),
      ),
      ruleList(
        'limited-acl',
        ['limited'],
        rule('permit-edit-config', rpc('edit-config'), 'exec', 'permit'),
      ),
    );
    expect(await mayCall('guest', 'ietf-netconf:kill-session')).toBe(false);
    expect(await mayCall('wilma', 'ietf-netconf:delete-config')).toBe(false);
    expect(log.lines.at(-1)).toMatchObject({
      user: 'wilma',
      operation: 'exec',
      path: '/ietf-netconf:delete-config',
      ruleList: 'guest-limited-acl',
      rule: 'deny-delete-config',
    });
    expect(await mayCall('wilma', 'ietf-netconf:edit-config')).toBe(true);
    expect(await mayCall('guest', 'ietf-netconf:edit-config')).toBe(false);
    expect(await mayCall('guest', 'ietf-netconf:close-session')).toBe(true);
  });

  it('A.4: data node rules', async () => {
    const [netconf, itf] = ['http://example.com/ns/netconf', 'http://example.com/ns/itf'];
    const nacm = path('urn:ietf:params:xml:ns:yang:ietf-netconf-acm', '/acme:nacm');
    const parameters = path(netconf, '/acme:acme-netconf/acme:config-parameters');
    const dummy = path(itf, "/acme:interfaces/acme:interface[acme:name='dummy']");
    const { mayRead, mayMerge, mayRemove } = await withRules(
      ruleList('guest-acl', ['guest'], rule('deny-nacm', nacm, '*', 'deny')),
      ruleList(
        'limited-acl',
        ['limited'],
        rule('permit-acme-config', parameters, '\n read create update delete\n ', 'permit'),
      ),
      ruleList(
        'guest-limited-acl',
        ['guest', 'limited'],
        rule('permit-dummy-interface', dummy, 'read update', 'permit'),
      ),
      ruleList(
        'admin-acl',
        ['admin'],
        rule('permit-interface', path(itf, '/acme:interfaces/acme:interface'), '*', 'permit'),
      ),
    );
    expect(mayRead('guest', 'ietf-netconf-acm:nacm/groups')).toBe(false);

    const acme = (content: object) => ({ 'acme-netconf:acme-netconf': content });
    expect(await mayMerge('wilma', acme({ 'config-parameters': { idle: 1 } }))).toBe(true);
    expect(await mayMerge('guest', acme({ 'config-parameters': { idle: 2 } }))).toBe(false);
    expect(await mayMerge('wilma', acme({ other: 1 }))).toBe(false);
    expect(await mayRemove('wilma', 'acme-netconf:acme-netconf/config-parameters')).toBe(true);

    const link = (name: string, mtu: number) => ({
      'acme-itf:interfaces': { interface: [{ name, mtu }] },
    });
    expect(await mayMerge('guest', link('dummy', 1))).toBe(false);
    expect(await mayMerge('andy', link('dummy', 1))).toBe(true);
    expect(await mayMerge('andy', link('eth0', 1))).toBe(true);
    expect(await mayMerge('guest', link('dummy', 2))).toBe(true);
    expect(await mayMerge('guest', link('eth0', 2))).toBe(false);
    expect(await mayRemove('wilma', 'acme-itf:interfaces/interface=dummy')).toBe(false);
    expect(await mayRemove('andy', 'acme-itf:interfaces/interface=dummy')).toBe(true);
  });

  it('A.5: notification rules', async () => {
    const match = module('acme-system') + element('notification-name', 'sys-config-change');
    const { mayReceive } = await withRules(
      ruleList('sys-acl', ['limited', 'guest'], rule('deny-config-change', match, 'read', 'deny')),
    );
    const receivers = ['guest', 'wilma', 'andy', 'stranger'].filter((user) =>
      mayReceive(user, 'acme-system:sys-config-change'),
    );
    expect(receivers).toEqual(['andy', 'stranger']);
    expect(mayReceive('guest', 'acme-system:sys-startup')).toBe(true);
  });
});
