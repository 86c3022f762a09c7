import { readFileSync } from 'node:fs';
import type { TestAgent } from '../support/agent.js';

export const CONTROL_PLANE = 'yangway-bng-control-plane:control-plane';
export const USER_PLANE = 'yangway-bng-user-plane:user-plane';

/** The `connection` by which a control plane reaches this agent. */
export const connectionTo = (agent: TestAgent, address = '127.0.0.1') => ({
  address,
  port: agent.netconfPort,
  'host-key': [agent.hostKey],
  username: agent.user,
  'private-key': readFileSync(agent.keyFile, 'utf8'),
});
