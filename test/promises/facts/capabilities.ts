import type { TestAgent } from '../../support/agent.js';

/** These change with any module, and other guards cover what they stand for. */
const CHANGING = new Set(['revision', 'deviations', 'module-set-id', 'content-id']);

/** Those of NETCONF's hello and of RESTCONF, with a line for each value of a parameter. */
export async function capabilityFacts(agent: TestAgent): Promise<string[]> {
  const netconf = await agent.netconf();
  await netconf.close();
  const { json } = await agent.restconf().get('ietf-restconf-monitoring:restconf-state');
  const restconf = json['ietf-restconf-monitoring:restconf-state'].capabilities.capability;
  return [...netconf.capabilities, ...restconf].flatMap((capability: string) => {
    const [uri, query] = capability.split('?');
    const parameters = [...new URLSearchParams(query)].flatMap(([name, values]) =>
      CHANGING.has(name) ? [name] : values.split(',').map((value) => `${name}=${value}`),
    );
    return [uri!, ...parameters.map((parameter) => `${uri} ${parameter}`)];
  });
}
