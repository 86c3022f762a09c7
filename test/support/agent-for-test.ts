import { onTestFinished } from 'vitest';
import { type AgentSetup, startAgent, type TestAgent } from './agent.js';

/** An agent that stops when the test ends. */
export async function agentForTest(setup?: AgentSetup): Promise<TestAgent> {
  const agent = await startAgent(setup);
  onTestFinished(() => agent.stop());
  return agent;
}
