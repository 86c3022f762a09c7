// RFC 6241 7.8 and 7.9. Each replies only once the locks are free and a confirmed commit is undone.
import { type Handlers, parameter, refuseParameter } from './call.js';

export const TERMINATION = {
  async 'close-session'({ session }) {
    await session.end('closed');
    return { afterReply: () => session.hangUp() };
  },

  async 'kill-session'({ session, input }) {
    const id = parameter<number>(input, 'session-id') as number;
    const own = session.identity.id;
    if (id === own) refuseParameter('session-id', 'That is this session: use <close-session>.');
    const victim =
      session.peers.find(id) ?? refuseParameter('session-id', `There is no session ${id}.`);
    await victim.abort('killed', `Session ${own} killed this session.`, own);
  },
} satisfies Handlers;
