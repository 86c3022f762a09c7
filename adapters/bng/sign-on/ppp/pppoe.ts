// The access concentrator of RFC 2516 5.
import { createHmac, randomBytes, randomInt } from 'node:crypto';
import { PPPOE_DISCOVERY } from '../../service-interface/frame.js';
import { PPPOE_OVERHEAD } from '../../service-interface/ppp.js';
import { BROADBAND_FORUM, decodeLine } from '../line.js';
import { insist } from '../malformed.js';
import { EMPTY, encodeOptions, type Option, valueOf, valuesOf, WIDE } from '../options.js';
import type { Origin } from '../origin.js';
import { FRAMES } from '../sessions/gate.js';
import type { Session } from '../sessions/session.js';
import { type Caller, keyOf } from '../sessions/table.js';
import { Link, type PppServices } from './link.js';
import { newMagic } from './negotiations.js';
import { decodePppoe, decodeTags, DISCOVERY, encodePppoe, TAG } from './packet.js';

const LAST_SESSION_ID = 0xfffe;
const COOKIE_SIZE = 16;
/** What a session keeps of a host's tags. */
const LONGEST_ECHO = 256;

const callerOf = ({ group, host }: Origin): Caller => ({
  group: group.name,
  access: 'pppoe',
  host,
  mac: host.mac,
});

const echoedOf = (tags: readonly Option[]) =>
  tags.filter(([type]) => type === TAG.hostUniq || type === TAG.relaySessionId);

/** A host has one session, so its MAC address and any id name it. Each method throws at once for a malformed packet. */
export class Pppoe {
  readonly #cookieKey = randomBytes(32);
  #lastSessionId = randomInt(LAST_SESSION_ID);

  constructor(private readonly services: PppServices) {}

  discovery(origin: Origin, bytes: Buffer): Promise<void> | undefined {
    const { code, sessionId, payload } = decodePppoe(bytes);
    const tags = decodeTags(payload);
    if (code === DISCOVERY.padt) return this.#terminate(origin, sessionId);
    const [service, ...others] = valuesOf(tags, TAG.serviceName);
    insist(
      (code === DISCOVERY.padi || code === DISCOVERY.padr) && sessionId === 0,
      'it is no request',
    );
    insist(service && others.length === 0, 'it must name one service');
    const echoed = echoedOf(tags);
    insist(
      encodeOptions(WIDE, [...echoed, [TAG.serviceName, service]]).length <= LONGEST_ECHO,
      'its tags are too long',
    );

    const offered = (origin.group.config.pppoe['service-name'] ?? []).map((name) =>
      Buffer.from(name),
    );
    const isOffered =
      service.length === 0 || offered.length === 0 || offered.some((name) => name.equals(service));
    const cookie = this.#cookieFor(origin);
    const answer = (reply: number, id: number, more: readonly Option[]) => {
      const all = encodeOptions(WIDE, [[TAG.serviceName, service], ...more, ...echoed]);
      origin.group.send(
        origin.host,
        PPPOE_DISCOVERY,
        encodePppoe({ code: reply, sessionId: id, payload: all }),
      );
    };
    if (code === DISCOVERY.padi) {
      const more = offered
        .filter((name) => !name.equals(service))
        .map((name): Option => [TAG.serviceName, name]);
      const name = Buffer.from(this.services.acName());
      if (!isOffered) return undefined;
      return this.services.sessions.gate.enter(FRAMES.pppoe).then((mayEnter) => {
        if (mayEnter)
          answer(DISCOVERY.pado, 0, [...more, [TAG.acName, name], [TAG.acCookie, cookie]]);
      });
    }
    if (valueOf(tags, TAG.acCookie)?.equals(cookie)) {
      if (isOffered) this.#connect(origin, tags, (id, more) => answer(DISCOVERY.pads, id, more));
      else answer(DISCOVERY.pads, 0, [[TAG.serviceNameError, EMPTY]]);
    }
    return undefined;
  }

  session(origin: Origin, bytes: Buffer): Promise<void> | undefined {
    const { code, sessionId, payload } = decodePppoe(bytes);
    insist(code === DISCOVERY.session && payload.length >= 2, 'it has no PPP');
    const session = this.#sessionOf(origin, sessionId);
    if (session) return this.#deliver(session, payload.readUInt16BE(), payload.subarray(2));
    // The host has missed the end of its session.
    origin.group.send(
      origin.host,
      PPPOE_DISCOVERY,
      encodePppoe({ code: DISCOVERY.padt, sessionId, payload: EMPTY }),
    );
    return undefined;
  }

  #deliver(session: Session, protocol: number, packet: Buffer): Promise<void> | undefined {
    const link = session.ppp instanceof Link ? session.ppp : new Link(session, this.services);
    const handling = link.receive(protocol, packet);
    session.ppp = link.isSettled ? undefined : link;
    return handling;
  }

  #connect(
    origin: Origin,
    tags: readonly Option[],
    confirm: (id: number, tags: Option[]) => void,
  ): void {
    const { sessions } = this.services;
    const { group } = origin;
    const [caller, echoedTags] = [
      callerOf(origin),
      encodeOptions(WIDE, echoedOf(tags)).toString('hex'),
    ];
    const vendor = valuesOf(tags, TAG.vendor).find(
      (tag) => tag.length >= 4 && tag.readUInt32BE() === BROADBAND_FORUM,
    );
    const line = decodeLine(vendor?.subarray(4));
    const earlier = sessions.table.of(caller);
    if (earlier?.record.pppoe) {
      const { ppp, record } = earlier;
      const hasMissedPads =
        ppp instanceof Link && !ppp.hasHeardPeer && record.echoedTags === echoedTags;
      if (hasMissedPads) return confirm(earlier.record.pppoe.sessionId, []);
      if (earlier.record.line.circuitId !== line.circuitId) {
        return sessions.fail(
          earlier,
          `Its MAC address has appeared on the line ${line.circuitId} too.`,
        );
      }
      void sessions.end(earlier, 'lost-service');
    }
    const session = sessions.open(group, caller, line);
    if (!session) return confirm(0, [[TAG.acSystemError, Buffer.from('No more sessions')]]);
    const mtu = Math.min(group.config.pppoe.mtu, (group.mtu ?? Infinity) - PPPOE_OVERHEAD);
    do this.#lastSessionId = (this.#lastSessionId % LAST_SESSION_ID) + 1;
    while (this.#lastSessionId === earlier?.record.pppoe?.sessionId);
    session.record.pppoe = { sessionId: this.#lastSessionId, mtu, magic: newMagic() };
    session.record.echoedTags = echoedTags;
    const link = (session.ppp = new Link(session, this.services));
    confirm(this.#lastSessionId, []);
    link.start();
  }

  #terminate(origin: Origin, sessionId: number): Promise<void> | undefined {
    const session = this.#sessionOf(origin, sessionId);
    if (!session) return undefined;
    session.hasHungUp = true;
    return this.services.sessions.end(session, 'user-request');
  }

  #sessionOf(origin: Origin, sessionId: number): Session | undefined {
    const session = this.services.sessions.table.of(callerOf(origin));
    return session?.record.pppoe?.sessionId === sessionId ? session : undefined;
  }

  /** RFC 2516 9: nothing is kept for a host that cannot be reached at its address. */
  #cookieFor(origin: Origin): Buffer {
    return createHmac('sha256', this.#cookieKey)
      .update(keyOf(callerOf(origin)))
      .digest()
      .subarray(0, COOKIE_SIZE);
  }
}
