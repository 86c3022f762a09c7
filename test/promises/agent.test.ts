import { afterAll, beforeAll, expect, it } from 'vitest';
import { Rig } from '../rig/rig.js';
import { agentForTest } from '../support/agent-for-test.js';
import { startAgent, type TestAgent } from '../support/agent.js';
import { describeNeeding } from '../support/describe-needing.js';
import { capabilityFacts } from './facts/capabilities.js';
import { lostFacts } from './facts/facts.js';
import {
  agentMetricFacts,
  ENGINE_METRICS_NEEDS,
  metricFacts,
  startEngineMetrics,
} from './facts/metrics.js';
import { routeFacts } from './facts/routes.js';
import { recordedLines } from './record-files.js';

let agent: TestAgent;
beforeAll(async () => void (agent = await startAgent({ args: ['--distinct-startup'] })));
afterAll(() => agent.stop());

it.each([
  ['routes.txt', routeFacts],
  ['capabilities.txt', capabilityFacts],
  ['metrics.txt', agentMetricFacts],
])('keeps all that %s records', async (file, factsOf) => {
  expect(lostFacts(recordedLines(file), await factsOf(agent)), 'no longer true').toEqual([]);
});

describeNeeding(ENGINE_METRICS_NEEDS, 'with every adapter and a shared store', () => {
  const rig = new Rig();
  afterAll(() => rig.close());

  it('keeps all that engine-metrics.txt records', async () => {
    const scrape = await startEngineMetrics(rig);
    const lost = async () => lostFacts(recordedLines('engine-metrics.txt'), await scrape());
    await expect.poll(lost, { message: 'no longer true' }).toEqual([]);
  });
});

it('notices the routes, capabilities and metrics that a lesser agent lacks', async () => {
  const lesser = await agentForTest();
  expect(lostFacts(recordedLines('routes.txt'), await routeFacts(lesser))).toContain(
    '/restconf/ds/ietf-datastores:startup GET answers 200 application/yang-data+json',
  );
  expect(lostFacts(recordedLines('capabilities.txt'), await capabilityFacts(lesser))).toContain(
    'urn:ietf:params:netconf:capability:startup:1.0',
  );
  expect(lostFacts(recordedLines('engine-metrics.txt'), await agentMetricFacts(lesser))).toContain(
    'yangway_leader is a gauge',
  );
});

it("notices a metric's other type and its lost label", () => {
  const released = metricFacts('# TYPE yangway_a gauge\nyangway_a{b="1",c="2"} 0\n');
  const today = metricFacts('# TYPE yangway_a counter\nyangway_a{b="1",d="2"} 0\n');
  expect(lostFacts(released, today)).toEqual(['yangway_a is a gauge', 'yangway_a has the label c']);
});
