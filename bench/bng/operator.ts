import { connect, type NetconfSession } from '../../client/index.js';
import { waitFor } from '../../test/rig/wait.js';
import type { TestAgent } from '../../test/support/agent.js';
import { textsOf } from '../../test/support/netconf-client.js';
import { expectThat } from '../timing.js';
import { inControlPlane } from './workload.js';

const PATIENCE_MS = 600_000;

export function sessionWith(agent: TestAgent, host = '127.0.0.1'): Promise<NetconfSession> {
  const { netconfPort: port, user: username, password, hostKey } = agent;
  return connect({ host, port, username, password, hostKey, timeoutMs: PATIENCE_MS });
}

/** The values of one leaf of every user plane's state. */
async function statesOf(session: NetconfSession, leaf: string): Promise<string[]> {
  const subtree = inControlPlane(`<user-plane><state><${leaf}/></state></user-plane>`);
  return textsOf(await session.get({ filter: { subtree } }), leaf);
}

/** Heartbeats must get through whatever the load. */
export function expectNoFailure(controlPlane: TestAgent): void {
  expectThat(!controlPlane.log().includes('"status":"failed"'), 'it took a user plane for failed');
}

export async function untilInSync(session: NetconfSession, count: number, intervalMs = 20) {
  const isSo = async () =>
    (await statesOf(session, 'in-sync')).filter((flag) => flag === 'true').length === count;
  await waitFor('the user planes to be in sync', isSo, { timeoutMs: PATIENCE_MS, intervalMs });
}
