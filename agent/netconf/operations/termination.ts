// RFC 6241 7.8 and 7.9. Each replies only once the locks are free and a confirmed commit is undone.
import type { Session } from '../../../datastore/session.js';
import type { Branch } from '../../../yang/data/tree.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import type { AgentServices } from '../../serving/services.js';
import type { Peers } from '../open-session.js';
import { type Handlers, parameter, refuseParameter } from './call.js';

export const TERMINATION = {
  async 'close-session'({ session }) {
    await session.end('closed');
    return { afterReply: () => session.hangUp() };
  },

  'kill-session': ({ session, input }) => killSession(session.peers, session.identity, input),
} satisfies Handlers;

/** The killer may be a RESTCONF client, which has no session-id. */
async function killSession(peers: Peers, killer: Session, input: Branch): Promise<void> {
  const id = parameter<number>(input, 'session-id') as number;
  if (id === killer.id) refuseParameter('session-id', 'That is this session: use <close-session>.');
  const victim = peers.find(id) ?? refuseParameter('session-id', `There is no session ${id}.`);
  const who = killer.id ? `Session ${killer.id}` : `The RESTCONF user "${killer.user}"`;
  await victim.abort('killed', `${who} killed this session.`, killer.id || undefined);
}

/** For the other protocol. Returns what takes it away again. */
export function offerKillSession({ schema, operations }: AgentServices, peers: Peers): () => void {
  const rpc = schema.root.operations.find(
    ({ module, name }) => module.name === 'ietf-netconf' && name === 'kill-session',
  );
  return operations.register(rpc as OperationSchema, async ({ session, input }) => {
    await killSession(peers, session, input);
    return undefined;
  });
}
