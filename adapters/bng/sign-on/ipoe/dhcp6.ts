// The server of RFC 3315 17.2 and 18.2, and the delegating router of RFC 3633 11.2 and 12.2.
import { parseIp, parseMac } from '../../../system/linux/addresses.js';
import { udpPacket } from '../../../system/linux/udp-packet.js';
import { LINK_LOCAL_GATEWAY } from '../../service-interface/messages.js';
import { insist } from '../malformed.js';
import { EMPTY, type Option, present, valueOf } from '../options.js';
import { dnsServersOf, type Origin, sendIpv6 } from '../origin.js';
import type { Group } from '../planes/group.js';
import type { SessionRecord } from '../sessions/record.js';
import type { Session } from '../sessions/session.js';
import {
  type Association,
  associationOption,
  decodeRequest,
  type Dhcp6Request,
  encodeReply,
  lineIn,
  OPTION,
  PORT,
  STATUS,
  statusOption,
  TYPE,
} from './dhcp6-packet.js';
import type { Ipoe } from './ipoe.js';
import { advertise } from './neighbours.js';

const HOP_LIMIT = 64;
/** The client need not wait for other servers (RFC 3315 17.1.2). */
const HIGHEST_PREFERENCE = Buffer.of(255);
const NONE_LEFT = { 'ipv6-address': STATUS.noAddrsAvail, 'delegated-prefix': STATUS.noPrefixAvail };
/** RFC 3315 15. */
const TO_ANY_SERVER = [TYPE.solicit, TYPE.confirm, TYPE.rebind];
const TO_ONE_SERVER = [TYPE.request, TYPE.renew, TYPE.release, TYPE.decline];

interface Request extends Dhcp6Request {
  readonly origin: Origin;
  readonly source: string;
}

type Offers = SessionRecord['leases'];

/** A DUID-LL (RFC 3315 9.4), which every leader and both user planes have alike. */
const duidOf = (group: Group) => Buffer.concat([Buffer.of(0, 3, 0, 1), parseMac(group.gatewayMac)]);

/** A session has one address and one prefix. They go to the first association of each kind. */
export class Dhcp6Server {
  constructor(private readonly ipoe: Ipoe) {}

  /** Throws at once for a malformed message. */
  receive(origin: Origin, source: string, payload: Buffer): Promise<void> | undefined {
    const request: Request = { ...decodeRequest(payload), origin, source };
    const { type, options } = request;
    const server = valueOf(options, OPTION.serverId);
    if (type !== TYPE.informationRequest) {
      insist(valueOf(options, OPTION.clientId), 'it names no client');
      insist(
        (server ? TO_ONE_SERVER : TO_ANY_SERVER).includes(type),
        'its type and its server do not agree',
      );
    }
    if (server && !server.equals(duidOf(origin.group))) return undefined;
    if (type === TYPE.solicit || type === TYPE.request) return this.#assign(request);
    if (type === TYPE.informationRequest) return void send(request, TYPE.reply, []);

    const session = this.ipoe.sessionOf(origin, lineIn(request));
    if (type === TYPE.confirm) return void confirm(request, session);
    if (type === TYPE.renew || type === TYPE.rebind) return this.#extend(request, session);
    return this.#release(request, session);
  }

  async #assign(request: Request): Promise<void> {
    const session = await this.ipoe.signOn(request.origin, lineIn(request));
    if (!session) return;
    const offers = this.#offer(request, session);
    const isEmpty = Object.keys(offers).length === 0;
    if (request.type === TYPE.request) return this.#bind(request, session, offers);
    if (!isEmpty && valueOf(request.options, OPTION.rapidCommit)) {
      return this.#bind(request, session, offers, [[OPTION.rapidCommit, EMPTY]]);
    }
    send(request, TYPE.advertise, [
      ...answersTo(request, offers, this.ipoe.sessions.leaseTimeOf(session)),
      isEmpty ? statusOption(STATUS.noAddrsAvail) : [OPTION.preference, HIGHEST_PREFERENCE],
    ]);
  }

  async #extend(request: Request, session?: Session): Promise<void> {
    if (session?.record.startedAt !== undefined)
      return this.#bind(request, session, this.#offer(request, session));
    // The client then sends a Request, and signs on anew.
    send(
      request,
      TYPE.reply,
      request.associations.map((each) => associationOption(each, [], STATUS.noBinding)),
    );
  }

  async #release(request: Request, session?: Session): Promise<void> {
    const isDeclined = request.type === TYPE.decline;
    const held = request.associations.filter((each) => holds(session, each));
    const unknown = request.associations.filter((each) => !held.includes(each));
    const answers = unknown.map((each) => associationOption(each, [], STATUS.noBinding));
    send(request, TYPE.reply, [statusOption(STATUS.success), ...answers]);
    if (!session) return;
    const cause = isDeclined ? 'user-error' : 'user-request';
    await Promise.all(
      held.map(({ kind }) => this.ipoe.sessions.release(session, kind, cause, { isDeclined })),
    );
  }

  #offer({ associations }: Request, session: Session): Offers {
    const { sessions } = this.ipoe;
    const { grant, leases } = session.record;
    const offers: Offers = {};
    for (const { kind, prefixes } of associations) {
      if (
        offers[kind] ||
        !(leases[kind] ?? sessions.leases.provides(session.group.config, kind, grant))
      )
        continue;
      const lease = sessions.offer(session, kind, prefixes[0]);
      if (lease) offers[kind] = lease;
    }
    return offers;
  }

  async #bind(
    request: Request,
    session: Session,
    offers: Offers,
    more: Option[] = [],
  ): Promise<void> {
    const { sessions } = this.ipoe;
    const seconds = sessions.leaseTimeOf(session);
    const isEmpty = Object.keys(offers).length === 0;
    const isFirst =
      !isEmpty && Object.keys(session.record.leases).every((kind) => kind === 'ipv4-address');
    if (!isEmpty) session.record.linkLocal = request.source;
    if (!isEmpty && !(await sessions.bind(session, offers, seconds))) return;
    send(request, TYPE.reply, [...answersTo(request, offers, seconds), ...more]);
    // DHCPv6 gives no route, and the host may have solicited one before it was known.
    if (isFirst) advertise(session, sessions.leases);
  }
}

const holds = (session: Session | undefined, { kind, prefixes }: Association) =>
  prefixes.includes(session?.record.leases[kind]?.prefix ?? '');

/** RFC 3315 18.2.2. No address is on the link but the session's own. */
function confirm(request: Request, session?: Session): void {
  const named = request.associations.filter(({ prefixes }) => prefixes.length > 0);
  if (named.length === 0) return;
  const isRight = named.every((each) => each.prefixes.length === 1 && holds(session, each));
  send(request, TYPE.reply, [statusOption(isRight ? STATUS.success : STATUS.notOnLink)]);
}

/** To one that extends its leases, those that are no longer its own come with a lifetime of 0. */
function answersTo({ type, associations }: Request, offers: Offers, seconds: number): Option[] {
  const isExtension = type === TYPE.renew || type === TYPE.rebind;
  return associations.map((association) => {
    const { kind, prefixes } = association;
    const isFirst = associations.find((each) => each.kind === kind) === association;
    const own = isFirst ? offers[kind]?.prefix : undefined;
    const stale = prefixes
      .filter((prefix) => isExtension && prefix !== own)
      .map((prefix) => [prefix, 0] as const);
    if (own === undefined) return associationOption(association, stale, NONE_LEFT[kind]);
    return associationOption(association, [[own, seconds], ...stale]);
  });
}

function send(request: Request, type: number, options: readonly Option[]): void {
  const { origin, source: destination, relays } = request;
  const servers = dnsServersOf(origin.group, 'ipv6').map(parseIp);
  const common = present(
    [OPTION.clientId, valueOf(request.options, OPTION.clientId)],
    [OPTION.serverId, duidOf(origin.group)],
    [OPTION.dnsServers, servers.length > 0 ? Buffer.concat(servers) : undefined],
  );
  const ports = {
    sourcePort: PORT.server,
    destinationPort: relays.length > 0 ? PORT.server : PORT.client,
  };
  const headers = { source: LINK_LOCAL_GATEWAY, destination, ttl: HOP_LIMIT, ...ports };
  sendIpv6(origin, udpPacket(headers, encodeReply(request, type, [...common, ...options])));
}
