// For load balancers and supervisors, which have no login. So they tell nothing but one word.
import type { Datastores } from '../../datastore/datastores.js';
import type { Reply } from '../restconf/reply.js';

const plain = (status: number, text: string): Reply => ({
  status,
  type: 'text/plain; charset=utf-8',
  body: [`${text}\n`],
});

/** The process answers, so a restart would not help. */
export const health = (): Reply => plain(200, 'ok');

/** This agent takes writes. The port opens only once the adapters have their configuration. */
export function readiness({ isStandby }: Datastores): Reply {
  return isStandby ? plain(503, 'standby') : plain(200, 'ready');
}
