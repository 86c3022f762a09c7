import type { Session } from '../../datastore/session.js';
import type { Admission } from '../serving/admission.js';
import type { AgentServices } from '../serving/services.js';

/** One RPC of a user who has logged in. */
export interface Call {
  readonly services: AgentServices;
  readonly session: Session;
  /** It is released when the RPC is over. */
  readonly admission: Admission;
}
