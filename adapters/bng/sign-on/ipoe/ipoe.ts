import type { Line } from '../line.js';
import { bytesOf } from '../options.js';
import type { Origin } from '../origin.js';
import type { Authenticator } from '../sessions/authenticator.js';
import { FRAMES } from '../sessions/gate.js';
import { lineNameOf, type SessionRecord } from '../sessions/record.js';
import type { Session } from '../sessions/session.js';
import type { Sessions } from '../sessions/sessions.js';
import type { Caller } from '../sessions/table.js';

const NAMES = {
  'mac-address': ({ mac }: SessionRecord) => mac,
  'circuit-id': ({ line }: SessionRecord) => line.circuitId,
  'remote-id': ({ line }: SessionRecord) => line.remoteId,
  line: lineNameOf,
};

const callerOf = ({ group, host }: Origin, mac: string): Caller => ({
  group: group.name,
  access: 'ipoe',
  host,
  mac,
});

/** Finds a host's session, or opens one. DHCPv4, DHCPv6 and router solicitations share it. */
export class Ipoe {
  constructor(
    readonly sessions: Sessions,
    private readonly authenticator: Authenticator,
  ) {}

  /** Unless the packet says that it is from another line than the session is on. */
  sessionOf(origin: Origin, line: Line = {}, mac = origin.host.mac): Session | undefined {
    const session = origin.session ?? this.sessions.table.of(callerOf(origin, mac));
    return session && !isElsewhere(session, line) ? session : undefined;
  }

  /** Undefined unless the host is admitted. */
  async signOn(origin: Origin, line: Line, mac = origin.host.mac): Promise<Session | undefined> {
    const { sessions } = this;
    if (origin.session) return origin.session;
    const caller = callerOf(origin, mac);
    if (!sessions.table.of(caller) && !(await sessions.gate.enter(FRAMES.dhcp))) return undefined;
    const session = sessions.table.of(caller) ?? sessions.open(origin.group, caller, line);
    if (!session) return undefined;
    if (isElsewhere(session, line)) {
      return void sessions.fail(
        session,
        `Its MAC address has appeared on the line ${line.circuitId} too.`,
      );
    }
    const known = session.record.line;
    if (!known.circuitId && !known.remoteId) sessions.table.setLine(session, line);
    const admission = session.admission ?? this.#admit(session);
    return (await admission) && !session.isOver ? session : undefined;
  }

  /** A refusal stands until the session is given up, so a host that insists costs no server anything. */
  #admit(session: Session): Promise<boolean> | false {
    const { record, group } = session;
    const { username: source, password } = group.config.ipoe;
    record.username = NAMES[source](record);
    if (record.username === undefined) {
      // The other family's request may have it.
      this.sessions.fail(session, `Its request has no ${source}.`);
      return false;
    }
    const credentials = {
      password: password === undefined ? bytesOf(record.username) : Buffer.from(password),
    };
    return (session.admission = this.authenticator
      .admit(session, credentials)
      .then((isAdmitted) => {
        if (!isAdmitted) this.sessions.holdOff(session);
        return isAdmitted;
      }));
  }
}

function isElsewhere({ record }: Session, { circuitId }: Line): boolean {
  const known = record.line.circuitId;
  return (
    record.access === 'ipoe' &&
    known !== undefined &&
    circuitId !== undefined &&
    circuitId !== known
  );
}
