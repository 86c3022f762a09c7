import { valueIn } from '../../../datastore/tree/named-child.js';
import { type DatastoreName, identityOf, PRIVATE_CANDIDATE } from '../../../datastore/names.js';
import { Branch } from '../../../yang/data/tree.js';
import { YangError } from '../../../yang/error.js';
import type { AgentServices } from '../../serving/services.js';
import type { Payload } from '../payload.js';
import type { OpenSession } from '../open-session.js';
import type { Meter } from '../../../yang/meter.js';

/** One request for an operation of the protocol itself: permitted, and valid by its schema. */
export interface Call {
  readonly services: AgentServices;
  readonly session: OpenSession;
  readonly input: Branch;
  readonly payload: Payload;
  readonly meter: Meter;
}

export interface Outcome {
  /** What `<rpc-reply>` holds. Absent: `<ok/>`. */
  readonly content?: Iterable<string>;
  /** Runs once the reply is written. */
  readonly afterReply?: () => void;
}

/** By operation name. A handler with no outcome has succeeded. */
export type Handlers = Readonly<
  Record<
    string,
    ((call: Call) => Outcome | Promise<Outcome>) | ((call: Call) => Promise<void> | void)
  >
>;

/** The value of a parameter, of the type that the module gives it. */
export const parameter = valueIn;

export function refuseParameter(name: string, message: string): never {
  const info = { badElement: name };
  throw new YangError({ tag: 'invalid-value', layer: 'protocol', message, info });
}

export const WRITABLE = ['running', 'candidate', 'startup'] as const;
export const CONFIGURATION = [...WRITABLE, 'intended'] as const;

/** The datastore that `parent` names, as `<running/>` or as the `<datastore>` of RFC 8526. */
export function datastoreIn<Name extends DatastoreName>(
  parent: Branch | undefined,
  allowed: readonly Name[],
): Name {
  const identity = parent && parameter<string>(parent, 'datastore');
  const found = allowed.find((name) =>
    identity === undefined
      ? parent && parameter(parent, name) !== undefined
      : identity === identityOf(name) || (identity === PRIVATE_CANDIDATE && name === 'candidate'),
  );
  const choices = allowed.join(', ');
  return found ?? refuseParameter('datastore', `This operation takes only ${choices}.`);
}

/** Whether a parameter, at any depth, names the private candidate and not just "the candidate". */
export const namesPrivateCandidate = (input: Branch): boolean =>
  parameter(input, 'private-candidate') !== undefined ||
  parameter(input, 'datastore') === PRIVATE_CANDIDATE ||
  input.slots.some((child) => child instanceof Branch && namesPrivateCandidate(child));
