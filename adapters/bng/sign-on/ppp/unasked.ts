// What the gateway says to a PPPoE host unasked. It needs only the session's record.
import { PPPOE_DISCOVERY } from '../../service-interface/frame.js';
import { PROTOCOL } from '../../service-interface/ppp.js';
import { EMPTY, u32 } from '../options.js';
import { sendPpp } from '../origin.js';
import type { Session } from '../sessions/session.js';
import { CODE, DISCOVERY, encodeControl, encodePppoe } from './packet.js';

export function echo(session: Session): void {
  const data = u32(session.record.pppoe?.magic ?? 0);
  sendPpp(
    session,
    PROTOCOL.lcp,
    encodeControl({ code: CODE.echoRequest, id: session.unansweredProbes, data }),
  );
}

/** The session has ended. */
export function hangUp(session: Session): void {
  const { pppoe, host, end, echoedTags = '' } = session.record;
  session.ppp?.stop();
  // RFC 2516 5.5: after a PADT, not even PPP's own farewell may be sent.
  if (!pppoe || session.hasHungUp) return;
  if (end?.cause !== 'user-request') {
    sendPpp(
      session,
      PROTOCOL.lcp,
      encodeControl({ code: CODE.terminateRequest, id: 0, data: EMPTY }),
    );
  }
  const padt = {
    code: DISCOVERY.padt,
    sessionId: pppoe.sessionId,
    payload: Buffer.from(echoedTags, 'hex'),
  };
  session.group.send(host, PPPOE_DISCOVERY, encodePppoe(padt));
}
