// For load balancers and supervisors, which have no login. So they tell nothing but one word.
import type { Reply } from '../restconf/reply.js';
import type { AgentServices } from '../serving/services.js';

const plain = (status: number, text: string): Reply => ({
  status,
  type: 'text/plain; charset=utf-8',
  body: [`${text}\n`],
});

/** The process answers, so a restart would not help. */
export const health = (): Reply => plain(200, 'ok');

/** This agent takes writes. The port opens only once the adapters have their configuration. */
export function readiness({ datastores, store }: AgentServices): Reply {
  if (datastores.isStandby) return plain(503, 'standby');
  return store.fault === undefined ? plain(200, 'ready') : plain(503, 'unwritable');
}
