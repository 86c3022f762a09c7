// What a user for whom there is no rule gets from each operation and route. Whatever is added to
// the agent needs a line here: decide what such a user may learn from it, or do with it.
import { MODE, path, update } from '../../support/gnmi-client.js';
import { siteXml } from '../../support/site.js';

/** `ok`, or the `error-tag` of the refusal. */
type Outcome = string;
/** The input in XML, and the outcome. An operation may have several. */
type Attempt = readonly [input: string, outcome: Outcome];

const DENIED = 'access-denied';
/** It passes access control, and would reach its adapter if that ran. */
const FOR_ITS_ADAPTER = 'operation-not-supported';

const target = (name: string) => `<target><${name}/></target>`;
const source = (name: string) => `<source><${name}/></source>`;
const datastore = (name: string, namespace = '') =>
  `<datastore ${namespace} xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">ds:${name}</datastore>`;
const compared = (...[from, to]: string[]) =>
  datastore(from).replaceAll(/(<\/?)datastore/g, '$1source') +
  datastore(to).replaceAll(/(<\/?)datastore/g, '$1target');
const config = (xml: string) => `<config>${siteXml(xml)}</config>`;
const EDIT = config('<name>mine</name>');
const GUESS = config('<vault><secret>guess</secret></vault>');
const PUSH = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-push"';
const PEER = '<dest-addr>127.0.0.1</dest-addr>';
const STORES = ['running', 'candidate', 'startup'];

/** By schema path. They are tried while an admin has a commit pending and more in the candidate. */
export const OPERATIONS: Record<string, readonly Attempt[]> = {
  'ietf-netconf:get': [['', 'ok']],
  'ietf-netconf:get-config': STORES.map((name) => [source(name), 'ok']),
  'ietf-netconf:edit-config': [
    [target('running') + EDIT, DENIED],
    [target('candidate') + EDIT, DENIED],
    [target('running') + GUESS, DENIED],
    [`${target('candidate')}<test-option>test-only</test-option>${GUESS}`, DENIED],
    [`${target('candidate')}<default-operation>replace</default-operation><config/>`, DENIED],
    [`${target('candidate')}<config/>`, 'ok'],
  ],
  'ietf-netconf:copy-config': [
    [target('startup') + source('running'), DENIED],
    [target('candidate') + source('running'), DENIED],
    [target('running') + source('startup'), DENIED],
    [`${target('running')}<source>${EDIT}</source>`, DENIED],
  ],
  'ietf-netconf:delete-config': [[target('startup'), DENIED]],
  'ietf-netconf:lock': STORES.map((name) => [target(name), DENIED]),
  'ietf-netconf:unlock': STORES.map((name) => [target(name), 'operation-failed']),
  'ietf-netconf:close-session': [['', 'ok']],
  'ietf-netconf:kill-session': [['<session-id>1</session-id>', DENIED]],
  'ietf-netconf:commit': [
    ['', DENIED],
    ['<confirmed/><persist>mine</persist>', DENIED],
    ['<persist-id>token</persist-id>', DENIED],
  ],
  'ietf-netconf:cancel-commit': [
    ['', DENIED],
    ['<persist-id>token</persist-id>', DENIED],
  ],
  'ietf-netconf:discard-changes': [['', DENIED]],
  'ietf-netconf:validate': STORES.map((name) => [source(name), 'ok']),
  'ietf-netconf-nmda:get-data': [[datastore('operational'), 'ok']],
  'ietf-netconf-nmda:edit-data': STORES.map((name) => [datastore(name) + EDIT, DENIED]),
  'ietf-netconf-partial-lock:partial-lock': [['<select>/*</select>', DENIED]],
  'ietf-netconf-partial-lock:partial-unlock': [['<lock-id>1</lock-id>', 'invalid-value']],
  // It touches only the user's own candidate.
  'ietf-netconf-private-candidate:update': [['', 'ok']],
  'ietf-nmda-compare:compare': [
    [compared('running', 'candidate'), 'ok'],
    [compared('startup', 'running'), 'ok'],
    [`${compared('intended', 'operational')}<all/>`, 'ok'],
  ],
  'ietf-factory-default:factory-reset': [['', DENIED]],
  'ietf-netconf-monitoring:get-schema': [['<identifier>site</identifier>', 'ok']],

  'notifications:create-subscription': [['', 'ok']],
  'ietf-subscribed-notifications:establish-subscription': [
    ['<stream>NETCONF</stream>', 'ok'],
    [`${datastore('running', PUSH)}<on-change ${PUSH}/>`, 'ok'],
  ],
  'ietf-subscribed-notifications:modify-subscription': [
    ['<id>$SUBSCRIPTION</id><stream-xpath-filter>/*</stream-xpath-filter>', 'invalid-value'],
  ],
  'ietf-subscribed-notifications:delete-subscription': [
    ['<id>$SUBSCRIPTION</id>', 'invalid-value'],
  ],
  'ietf-subscribed-notifications:kill-subscription': [['<id>$SUBSCRIPTION</id>', DENIED]],
  'ietf-subscribed-notifications:subscriptions/subscription/receivers/receiver/reset': [
    ['', 'data-missing'],
  ],
  'ietf-yang-push:resync-subscription': [['<id>$SUBSCRIPTION</id>', 'invalid-value']],

  'yangway-history:list-commits': [['', 'ok']],
  'yangway-history:show-commit': [1, 2, 3, 4].map((id) => [
    `<id>${id}</id>`,
    id < 3 ? 'ok' : 'invalid-value',
  ]),
  'yangway-history:compare-candidate': [['', 'ok']],
  'yangway-history:rollback': [1, 2, 3].map((id) => [`<id>${id}</id>`, DENIED]),
  'yangway-history:abort-confirmed-commit': [['', DENIED]],

  'yangway-arp:clear-dynamic-entries': [['', DENIED]],
  'yangway-bng-control-plane:forget-user-plane': [['<name>east</name>', DENIED]],
  'yangway-bng-user-plane:close-service-interface': [['<term>9</term>', DENIED]],
  'yangway-bng-user-plane:heartbeat': [['<term>9</term><hold-time>1</hold-time>', DENIED]],
  'yangway-bng-user-plane:open-service-interface': [
    [
      `<term>9</term><address>127.0.0.1</address><port>1</port><identity>${'0'.repeat(32)}</identity><key>${'0'.repeat(64)}</key>`,
      DENIED,
    ],
  ],
  'yangway-bng-sign-on:find-sessions': [['', DENIED]],
  'yangway-bng-sign-on:clear-sessions': [['<all>true</all>', DENIED]],
  'yangway-bng-sign-on:sign-on/group/switch-over': [['', DENIED]],
  'yangway-pce:pce/lsp/associate': [['', DENIED]],
  'yangway-pce:pce/lsp/signal-trial': [['', DENIED]],
  'yangway-pce:pce/lsp/switch-over': [['', DENIED]],
  'yangway-pce:pce/lsp/dissociate': [['', DENIED]],
  // These look, as ping does, and change nothing.
  'yangway-path-trace:trace-path': [[PEER, FOR_ITS_ADAPTER]],
  'yangway-sbfd:continuity-check': [
    [`${PEER}<remote-discriminator>1</remote-discriminator>`, FOR_ITS_ADAPTER],
  ],
  'ietf-routing:routing/ribs/rib/active-route': [['', 'data-missing']],

  'site:reboot': [['', FOR_ITS_ADAPTER]],
  'site:wipe': [['', DENIED]],
  'site:site/port/reset': [['', 'data-missing']],
};

type Request = readonly [method: string, path: string, status: number, body?: object];

const SITE = 'site:site';
const NAME = { 'site:name': 'mine' };
const patchOf = (operation: string, path: string) => ({
  'ietf-yang-patch:yang-patch': {
    'patch-id': 'mine',
    edit: [{ 'edit-id': '1', operation, target: path }],
  },
});

/** The hidden vault exists, and there is no group "absent": neither may be told from the replies. */
const dataRequests = (base: string): Request[] => [
  ['GET', base, 200],
  ['HEAD', `${base}/${SITE}`, 200],
  ['OPTIONS', `${base}/${SITE}/vault`, 200],
  ['GET', `${base}/${SITE}/vault`, 404],
  ['PUT', base, 403, { 'ietf-restconf:data': {} }],
  ['PUT', `${base}/${SITE}/name`, 403, NAME],
  ['POST', `${base}/${SITE}`, 403, { 'site:tag': ['mine'] }],
  ['PATCH', `${base}/${SITE}/name`, 403, NAME],
  ['PATCH', base, 403, patchOf('delete', `/${SITE}/vault`)],
  ['DELETE', `${base}/${SITE}`, 403],
  ...['keepers', 'absent'].flatMap((name): Request[] => {
    const group = `${base}/ietf-netconf-acm:nacm/groups/group=${name}`;
    return [
      ['GET', group, 404],
      ['DELETE', group, 403],
      ['PATCH', group, 403, { 'ietf-netconf-acm:group': [{ name }] }],
    ];
  }),
];

const page = (path: string, status = 200) => ({ [path]: [['GET', path, status]] as Request[] });

/** By the path that a router knows. */
export const ROUTES: Record<string, readonly Request[]> = {
  ...page('/healthz'),
  ...page('/readyz'),
  ...page('/metrics'),
  ...page('/.well-known/host-meta'),
  ...page('/', 302),
  ...page('/console', 302),
  ...page('/console/'),
  ...page('/console/main.js'),
  ...page('/console/main.css'),
  ...page('/console/icon.svg'),
  ...page('/console/login'),
  ...page('/console/modules'),
  ...page('/console/health'),
  '/console/table': [['GET', '/console/table?title=Interfaces', 200]],
  '/console/token': [
    ['POST', '/console/token', 200],
    ['DELETE', '/console/token', 204],
  ],
  ...page('/restconf/'),
  ...page('/restconf/yang-library-version'),
  ...page('/restconf/operations'),
  '/restconf/data': dataRequests('/restconf/data'),
  '/restconf/ds': [
    ...STORES.flatMap((name) => dataRequests(`/restconf/ds/ietf-datastores:${name}`)),
    ...dataRequests('/restconf/ds/yangway-private-candidate:private-candidate'),
    ['GET', '/restconf/ds/ietf-datastores:operational', 200],
    ['GET', '/restconf/ds/ietf-datastores:intended', 200],
  ],
  '/restconf/yang': [['GET', '/restconf/yang/site', 200]],
  '/restconf/streams': [['HEAD', '/restconf/streams/NETCONF/json', 200]],
  '/restconf/subscriptions': [['GET', '/restconf/subscriptions/$SUBSCRIPTION', 404]],
};

const VAULT = '/site:site/vault';
const asked = (text: string) => ({ path: [path(text)] });
const subscribed = (text: string) => ({ mode: MODE.ONCE, subscription: [{ path: path(text) }] });
const confirming = (action: string) => ({ extension: [{ commit: { id: 'token', [action]: {} } }] });

/** Each request with its status. */
export const GNMI: Record<string, readonly (readonly [object, string])[]> = {
  Capabilities: [[{}, 'OK']],
  Get: [
    [asked('/site:site'), 'OK'],
    [asked('/.../user-name'), 'NOT_FOUND'],
    [asked(VAULT), 'NOT_FOUND'],
  ],
  Set: [
    [{ update: [update(`${VAULT}/secret`, 'mine')] }, 'PERMISSION_DENIED'],
    [{ delete: [path(VAULT)] }, 'PERMISSION_DENIED'],
    [{ delete: [path('/nacm/groups/group[name=absent]')] }, 'PERMISSION_DENIED'],
    [{ delete: [path('/nacm/groups/group')] }, 'OK'],
    [{ delete: [path('/')] }, 'PERMISSION_DENIED'],
    ...['commit', 'confirm', 'cancel'].map(
      (each) => [confirming(each), 'PERMISSION_DENIED'] as const,
    ),
  ],
  Subscribe: [
    [subscribed('/'), 'OK'],
    [subscribed(VAULT), 'OK'],
  ],
};

export const STREAMS = ['NETCONF'];
