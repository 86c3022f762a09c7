import type { TestAgent } from '../../support/agent.js';
import { RestconfClient } from '../../support/restconf-client.js';

const NACM = 'ietf-netconf-acm:nacm';
const DATASTORES = ['running', 'candidate', 'startup', 'intended', 'operational'];

/** One path for each kind of resource. A new route is guarded once it is listed here. */
const PATHS = [
  ...['/', '/.well-known/host-meta', '/healthz', '/readyz', '/metrics', '/console'],
  ...['', 'main.js', 'main.css', 'icon.svg', 'login', 'modules'].map((name) => `/console/${name}`),
  '/restconf',
  ...[
    'yang-library-version',
    'data',
    `data/${NACM}`,
    `data/${NACM}/enable-nacm`,
    'data/ietf-yang-library:yang-library',
    ...DATASTORES.map((name) => `ds/ietf-datastores:${name}`),
    `ds/ietf-datastores:candidate/${NACM}`,
    'operations',
    'operations/yangway-history:list-commits',
    'yang/ietf-ip.yang',
    'yang/ietf-ip@2018-02-22.yang',
    'streams/NETCONF/json',
    'streams/NETCONF/xml',
    'subscriptions/ID',
  ].map((path) => `/restconf/${path}`),
];
const ACCEPTED = ['*/*', 'application/yang-data+json', 'application/yang-data+xml'];

/** What a running agent answers. */
export async function routeFacts(agent: TestAgent): Promise<string[]> {
  const [admin, stranger] = [agent.restconf(), new RestconfClient({ port: agent.restconfPort })];
  await admin.put(NACM, { [NACM]: { 'enable-nacm': true } });

  async function ask(client: RestconfClient, method: string, path: string, accept?: string) {
    const target = path.endsWith('/ID') ? path.replace(/ID$/, await subscribe(admin)) : path;
    const response = await client.open(method, target, { headers: { accept } });
    const { statusCode = 500, headers } = response;
    if (headers['content-type']?.includes('event-stream')) response.destroy();
    else response.resume();
    return statusCode < 400 ? { statusCode, headers } : undefined;
  }

  const facts: string[] = [];
  for (const path of PATHS) {
    for (const accept of ACCEPTED) {
      const { statusCode, headers } = (await ask(admin, 'GET', path, accept)) ?? {};
      const result = headers?.location ?? headers?.['content-type']?.split(';')[0];
      if (statusCode) facts.push(`${path} GET answers ${statusCode} ${result}`);
    }
    if (await ask(admin, 'HEAD', path)) facts.push(`${path} HEAD`);
    if (await ask(stranger, 'GET', path)) facts.push(`${path} GET needs no login`);
    const { headers } = (await ask(admin, 'OPTIONS', path)) ?? {};
    facts.push(...listed(headers?.allow).map((method) => `${path} ${method}`));
    facts.push(...listed(headers?.['accept-patch']).map((type) => `${path} PATCH takes ${type}`));
  }
  stranger.close();
  return facts;
}

const listed = (header?: string) => header?.split(/,\s*/) ?? [];

async function subscribe(client: RestconfClient): Promise<string> {
  const operation = 'ietf-subscribed-notifications:establish-subscription';
  return String((await client.call(operation, { stream: 'NETCONF' })).id);
}
