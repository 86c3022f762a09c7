// What Disconnect and Change-of-Authorization requests do (RFC 3576).
import type { Clock } from '../../../runtime/engine/clock.js';
import { parseIp } from '../../../system/linux/addresses.js';
import { KINDS } from '../addresses/pool.js';
import { type Option, textOf, valueOf } from '../options.js';
import type { Authenticator } from '../sessions/authenticator.js';
import type { Session } from '../sessions/session.js';
import type { Sessions } from '../sessions/sessions.js';
import { ADDRESS_ATTRIBUTE, addressOf, grantIn, identityOf, WISPR } from './attributes.js';
import { ATTRIBUTE, CODE, integerOf, type Message, vendorAttributes, vendorOf } from './packet.js';
import type { Radius } from './radius.js';

/** RFC 3576 3.1. */
export const ERROR_CAUSE = {
  unsupportedAttribute: 401,
  missingAttribute: 402,
  nasMismatch: 403,
  invalidRequest: 404,
  unsupportedService: 405,
  sessionNotFound: 503,
  resourcesUnavailable: 506,
};

const AUTHORIZE_ONLY = 17;

/** A request needs one of these. */
const NAMING = [
  ATTRIBUTE.acctSessionId,
  ATTRIBUTE.userName,
  ATTRIBUTE.callingStationId,
  ATTRIBUTE.nasPortId,
  ...Object.values(ADDRESS_ATTRIBUTE),
];
const NARROWING = [ATTRIBUTE.calledStationId, ATTRIBUTE.nasPort, ATTRIBUTE.nasPortType];
const HARMLESS = [
  ATTRIBUTE.nasIdentifier,
  ATTRIBUTE.nasIpAddress,
  ATTRIBUTE.serviceType,
  ATTRIBUTE.framedProtocol,
  ATTRIBUTE.proxyState,
  ATTRIBUTE.state,
  ATTRIBUTE.class,
  ATTRIBUTE.replyMessage,
  ATTRIBUTE.eventTimestamp,
  ATTRIBUTE.messageAuthenticator,
  ATTRIBUTE.acctTerminateCause,
];
const CHANGING = [
  ATTRIBUTE.filterId,
  ATTRIBUTE.sessionTimeout,
  ATTRIBUTE.idleTimeout,
  ATTRIBUTE.acctInterimInterval,
];

export class DynamicRequests {
  constructor(
    private readonly sessions: Sessions,
    private readonly authenticator: Authenticator,
    private readonly radius: Radius,
    private readonly clock: Clock,
  ) {}

  /** Returns the Error-Cause, unless it was done for every session that the request names. */
  async obey({ code, attributes }: Message): Promise<number | undefined> {
    const isChange = code === CODE.coaRequest;
    if (integerOf(attributes, ATTRIBUTE.serviceType) === AUTHORIZE_ONLY)
      return ERROR_CAUSE.unsupportedService;
    if (!attributes.every((each) => isSupported(each, isChange)))
      return ERROR_CAUSE.unsupportedAttribute;
    if (!this.#isForThisNas(attributes)) return ERROR_CAUSE.nasMismatch;
    if (!attributes.some(([type]) => NAMING.includes(type))) return ERROR_CAUSE.missingAttribute;
    const sessions = this.#named(attributes);
    if (sessions.length === 0) return ERROR_CAUSE.sessionNotFound;
    if (isChange) return this.#change(sessions, attributes);
    await this.sessions.clear(sessions);
    return undefined;
  }

  async #change(sessions: readonly Session[], attributes: readonly Option[]) {
    const changes = grantIn(attributes.filter(([type]) => !NAMING.includes(type)));
    if (this.authenticator.whyUnknown(changes)) return ERROR_CAUSE.invalidRequest;
    const change = (session: Session) => {
      const { grant, startedAt = 0 } = session.record;
      const left = changes.sessionTimeout;
      const sessionTimeout = left
        ? left + (this.clock.now() - startedAt) / 1000
        : grant.sessionTimeout;
      return this.sessions.change(session, { ...grant, ...changes, sessionTimeout });
    };
    const before = new Map(sessions.map((session) => [session, session.record.grant]));
    const results = await Promise.allSettled(sessions.map(change));
    if (results.every(({ status }) => status === 'fulfilled')) return undefined;
    const changed = [...before].filter(
      ([session, grant]) => session.record.grant !== grant && !session.isOver,
    );
    await Promise.allSettled(
      changed.map(([session, grant]) => this.sessions.change(session, grant)),
    );
    return ERROR_CAUSE.resourcesUnavailable;
  }

  #isForThisNas(attributes: readonly Option[]): boolean {
    const { identifier, address } = this.radius.nas;
    const [name, ip] = [ATTRIBUTE.nasIdentifier, ATTRIBUTE.nasIpAddress].map((type) =>
      valueOf(attributes, type),
    );
    return (
      (!name || name.toString() === identifier) && (!ip || !address || ip.equals(parseIp(address)))
    );
  }

  #named(attributes: readonly Option[]): Session[] {
    const { table, leases } = this.sessions;
    const textIn = (type: number) => {
      const value = valueOf(attributes, type);
      return value && textOf(value);
    };
    const addresses = KINDS.flatMap((kind) => {
      const prefix = addressOf(attributes, kind);
      return prefix === undefined ? [] : { kind, prefix };
    });
    const holder = addresses[0] && (leases.book.holderOf(addresses[0].prefix)?.id ?? '');
    const compared = attributes.filter(([type]) =>
      [ATTRIBUTE.nasPortId, ...NARROWING].includes(type),
    );
    const matches = ({ record }: Session) => {
      const own = compared.length > 0 ? identityOf(record) : [];
      return (
        compared.every(([type, value]) => valueOf(own, type)?.equals(value)) &&
        addresses.every(({ kind, prefix }) => record.leases[kind]?.prefix === prefix)
      );
    };
    const found = table.find({
      id: textIn(ATTRIBUTE.acctSessionId) ?? holder,
      username: textIn(ATTRIBUTE.userName),
      'mac-address': textIn(ATTRIBUTE.callingStationId)?.replaceAll('-', ':'),
    });
    const isVague =
      addresses.length === 0 && !attributes.some(([type]) => NAMING.slice(0, 4).includes(type));
    return isVague ? [] : found.filter((session) => !session.isOver && matches(session));
  }
}

/** RFC 3576 2.3: every attribute is mandatory, so one that would be passed over fails the request. */
function isSupported([type, value]: Option, isChange: boolean): boolean {
  if ([NAMING, NARROWING, HARMLESS].some((types) => types.includes(type))) return true;
  if (type !== ATTRIBUTE.vendorSpecific) return isChange && CHANGING.includes(type);
  const rates = [WISPR.maxUp, WISPR.maxDown];
  if (!isChange || vendorOf(value) !== WISPR.vendor) return false;
  return vendorAttributes([[type, value]], WISPR.vendor).every(([each]) => rates.includes(each));
}
