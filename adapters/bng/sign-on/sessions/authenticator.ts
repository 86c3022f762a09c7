import { timingSafeEqual } from 'node:crypto';
import { lengthOf, addressIn } from '../../../system/linux/prefixes.js';
import { KINDS } from '../addresses/pool.js';
import { Malformed } from '../malformed.js';
import type { UserConfig } from '../model.js';
import { textOf, valueOf } from '../options.js';
import { accessRequestOf, type Credentials, grantIn } from '../radius/attributes.js';
import type { Radius } from '../radius/radius.js';
import { ATTRIBUTE, CODE, md5 } from '../radius/packet.js';
import type { Grant } from './record.js';
import type { Session } from './session.js';
import type { Sessions } from './sessions.js';

/** A grant, or why there is none. */
type Verdict = Grant | string;

export interface Directory {
  userNamed(name: string): UserConfig | undefined;
  hasRatePlan(name: string): boolean;
}

/** Decides whether a session may have service, and which. */
export class Authenticator {
  constructor(
    private readonly sessions: Sessions,
    private readonly radius: Radius,
    private readonly directory: Directory,
  ) {}

  /** The session's record has the user's name. A refusal is told of. */
  async admit(session: Session, credentials: Credentials): Promise<boolean> {
    const isRemote = session.group.config.authentication === 'radius';
    const answer = isRemote
      ? await this.#ask(session, credentials)
      : this.#lookUp(session, credentials);
    if (session.isOver) return false;
    const verdict = typeof answer === 'string' ? answer : (this.whyUnknown(answer) ?? answer);
    if (typeof verdict === 'string') {
      this.sessions.fail(session, verdict);
      return false;
    }
    session.record.grant = verdict;
    await this.#displace(session);
    return !session.isOver;
  }

  /** RFC 2865 1.1: to be granted a service that is not here is to be rejected. */
  whyUnknown({ ratePlan, pools = {} }: Grant): string | undefined {
    if (ratePlan !== undefined && !this.directory.hasRatePlan(ratePlan)) {
      return `There is no rate plan ${ratePlan}.`;
    }
    for (const kind of KINDS) {
      const name = pools[kind];
      if (name !== undefined && this.sessions.leases.book.pools.get(name)?.kind !== kind) {
        return `There is no pool ${name} that could give its ${kind}.`;
      }
    }
    return undefined;
  }

  /** A user with a fixed address who signs on anew, as with a new router, takes it along. */
  async #displace({ record }: Session): Promise<void> {
    const { table, leases } = this.sessions;
    for (const prefix of Object.values(record.grant.fixed ?? {})) {
      const holder = table.get(leases.book.holderOf(prefix)?.id ?? '');
      if (holder && holder.record.username === record.username) {
        await this.sessions.end(holder, 'lost-service');
      }
    }
  }

  async #ask(session: Session, credentials: Credentials): Promise<Verdict> {
    const { record } = session;
    const reply = await this.radius.authentication.request(
      () => accessRequestOf(record, this.radius.nas, credentials),
      () => !session.isOver,
    );
    if (!reply) return 'No RADIUS server answered.';
    if (reply.code !== CODE.accessAccept) {
      const message = valueOf(reply.attributes, ATTRIBUTE.replyMessage);
      return `RADIUS rejected it${message ? `: ${textOf(message)}` : '.'}`;
    }
    try {
      // RFC 2865 5.1: accounting is to use this name.
      const name = valueOf(reply.attributes, ATTRIBUTE.userName);
      if (name?.length) record.username = textOf(name);
      return grantIn(reply.attributes);
    } catch (error) {
      if (error instanceof Malformed) return `The Access-Accept is malformed: ${error.message}.`;
      throw error;
    }
  }

  #lookUp({ record, group }: Session, credentials: Credentials): Verdict {
    const user = this.directory.userNamed(record.username ?? '');
    const isOpen = group.config.authentication === 'accept-all';
    if (!user) return isOpen ? {} : 'There is no such user.';
    if (
      record.access === 'ipoe' ? user.password !== undefined : !proves(credentials, user.password)
    ) {
      return record.access === 'ipoe' ? 'The user has a password.' : 'The password is wrong.';
    }
    const fixed = KINDS.flatMap((kind) => {
      const given = user[kind];
      return given === undefined ? [] : [[kind, `${addressIn(given)}/${lengthOf(given)}`] as const];
    });
    return { fixed: Object.fromEntries(fixed), ratePlan: user['rate-plan'] };
  }
}

/** RFC 1994 4.1 for CHAP. */
function proves(credentials: Credentials, password?: string): boolean {
  if (password === undefined) return false;
  if ('password' in credentials) return timingSafeEqual(md5(credentials.password), md5(password));
  const { id, challenge, response } = credentials;
  return timingSafeEqual(response, md5(Buffer.of(id), password, challenge));
}
