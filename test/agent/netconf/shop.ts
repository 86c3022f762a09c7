import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { type AgentSetup, startAgent, type TestAgent } from '../../support/agent.js';
import type { NetconfClient } from '../../support/netconf-client.js';

export const SHOP_FILE = join(import.meta.dirname, 'fixtures/shop.yang');
export const SHOP = 'urn:example:shop';
export const MONITORING = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';

export const shop = (content = '') => `<shop xmlns="${SHOP}">${content}</shop>`;
export const named = (name: string) => shop(`<name>${name}</name>`);
export const item = (name: string | number, rest = '') =>
  `<item><name>${name}</name>${rest}</item>`;
export const netconfState = (content: string) =>
  `<netconf-state xmlns="${MONITORING}">${content}</netconf-state>`;

export const editConfig = (config: string, parameters = '', target = 'running') =>
  `<edit-config><target><${target}/></target>${parameters}<config>${config}</config></edit-config>`;

export const loginOf = (agent: TestAgent, username = agent.user) => ({
  port: agent.netconfPort,
  username,
  privateKey: readFileSync(agent.keyFile, 'utf8'),
});

/** One agent for the suite. Each test gets two new sessions and an empty configuration. */
export function useShop(setup: AgentSetup = {}) {
  const context = {} as { agent: TestAgent; a: NetconfClient; b: NetconfClient };
  beforeAll(async () => {
    context.agent = await startAgent({ yang: [SHOP_FILE], ...setup });
    return () => context.agent.stop();
  });
  beforeEach(async () => {
    context.a = await context.agent.netconf();
    context.b = await context.agent.netconf();
    await context.a.rpc('<discard-changes/>');
    await context.a.editConfig('', 'running', '<default-operation>replace</default-operation>');
  });
  afterEach(() => Promise.all([context.a.close(), context.b.close()]));
  afterAll(() => {
    if (context.agent.log().includes('"request failed"')) throw new Error(context.agent.log());
  });
  return context;
}
