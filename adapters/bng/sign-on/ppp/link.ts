// The phases of a PPP link (RFC 1661 3).
import type { Clock } from '../../../runtime/engine/clock.js';
import { formatIp } from '../../../system/linux/addresses.js';
import { addressIn } from '../../../system/linux/prefixes.js';
import type { PppoeSpec } from '../../service-interface/messages.js';
import { PROTOCOL } from '../../service-interface/ppp.js';
import type { IpServices } from '../ipoe/ip-services.js';
import { advertise } from '../ipoe/neighbours.js';
import { insist } from '../malformed.js';
import { textOf, u16, u32 } from '../options.js';
import { dnsServersOf, originOf, sendPpp } from '../origin.js';
import type { Credentials } from '../radius/attributes.js';
import type { Authenticator } from '../sessions/authenticator.js';
import type { SessionRecord } from '../sessions/record.js';
import type { Session } from '../sessions/session.js';
import type { Sessions } from '../sessions/sessions.js';
import { Authentication, type Verdict } from './authentication.js';
import { Automaton, LONGEST_QUOTE, type Layer, type Terms } from './automaton.js';
import { ipcpTerms, ipv6cpTerms, LcpTerms } from './negotiations.js';
import { CODE, type ControlPacket, decodeControl, encodeControl } from './packet.js';

const LEAST_IPV6_MTU = 1280;

export interface PppServices {
  readonly clock: Clock;
  readonly sessions: Sessions;
  readonly authenticator: Authenticator;
  readonly ip: IpServices;
  acName(): string;
}

type Events = Omit<Layer, 'send'>;

export class Link {
  hasHeardPeer = false;
  readonly #terms: LcpTerms;
  readonly #lcp: Automaton;
  #authentication: Authentication | undefined;
  /** Those that the session can have, from the network phase on. */
  #networks: Map<number, Automaton> | undefined;

  /** A session that has started is taken to be open in every layer. A peer that differs will say so. */
  constructor(
    private readonly session: Session,
    private readonly services: PppServices,
  ) {
    const { mtu, magic } = this.#pppoe;
    const isOpened = session.record.startedAt !== undefined;
    this.#terms = new LcpTerms(mtu, magic, session.group.config.pppoe['authentication-protocol']);
    this.#lcp = this.#automaton(PROTOCOL.lcp, this.#terms, isOpened, {
      up: () => this.#authenticate(),
      down: () => this.#startOver(),
      finished: (ending) =>
        this.#finish(ending === 'terminated' ? undefined : 'LCP came to no agreement.'),
    });
    if (isOpened) this.#enterNetworkPhase(true);
  }

  start(): void {
    this.#lcp.open();
  }

  receive(protocol: number, payload: Buffer): Promise<void> | undefined {
    this.hasHeardPeer = true;
    this.services.sessions.hear(this.session);
    if (protocol === PROTOCOL.lcp) return void this.#onLcp(decodeControl(payload));
    if (!this.#lcp.isOpened) return undefined;
    if (protocol === PROTOCOL.pap || protocol === PROTOCOL.chap) {
      const authentication = this.#authentication;
      const isAgreed = authentication && PROTOCOL[authentication.method] === protocol;
      return isAgreed ? authentication.receive(decodeControl(payload)) : undefined;
    }
    // RFC 1661 3.5: before the network phase, all else is dropped in silence.
    if (!this.#networks || protocol === PROTOCOL.ipv4) return undefined;
    if (protocol === PROTOCOL.ipv6) {
      const isOpen = this.#networks.get(PROTOCOL.ipv6cp)?.isOpened;
      return isOpen ? this.services.ip.ipv6(originOf(this.session), payload) : undefined;
    }
    const network = this.#networks.get(protocol);
    if (network) return void network.receive(decodeControl(payload));
    this.#sendLcp(
      CODE.protocolReject,
      Buffer.concat([u16(protocol), payload.subarray(0, LONGEST_QUOTE)]),
    );
    return undefined;
  }

  /** Nothing is being negotiated, so a new link for the same record would be like this one. */
  get isSettled(): boolean {
    const networks = this.#networks && [...this.#networks.values()];
    return networks?.every((each) => each.isOpened || each.isStopped) ?? false;
  }

  stop(): void {
    for (const part of [this.#lcp, this.#authentication, ...(this.#networks?.values() ?? [])])
      part?.stop();
  }

  get #pppoe(): PppoeSpec {
    return this.session.record.pppoe as PppoeSpec;
  }

  #onLcp(packet: ControlPacket): void {
    const { code, id, data } = packet;
    if (code < CODE.protocolReject || code > CODE.discardRequest) return this.#lcp.receive(packet);
    if (!this.#lcp.isOpened) return;
    insist(data.length >= (code === CODE.protocolReject ? 2 : 4), 'an LCP packet is cut short');
    if (code === CODE.protocolReject) this.#networks?.get(data.readUInt16BE())?.finish('failed');
    if (code !== CODE.echoRequest) return;
    this.#sendLcp(CODE.echoReply, Buffer.concat([u32(this.#pppoe.magic), data.subarray(4)]), id);
  }

  #authenticate(): void {
    const { mtu, magic, method = 'chap' } = this.#terms;
    this.session.record.pppoe = { ...this.#pppoe, mtu, magic };
    this.services.sessions.keepOpen(this.session);
    this.#authentication = new Authentication(method, this.services.clock, {
      name: this.services.acName(),
      send: (packet) => this.#send(PROTOCOL[method], packet),
      verify: (username, credentials) => this.#admit(username, credentials),
      done: (isAdmitted) => {
        if (isAdmitted) this.#enterNetworkPhase(false);
        else void this.services.sessions.end(this.session, 'user-error');
      },
    });
  }

  /** Another user might come of it, so a link that has named one is not negotiated again. */
  #startOver(): void {
    if (this.#networks ?? this.#authentication?.hasBegun)
      void this.services.sessions.end(this.session, 'lost-service');
    else this.#authentication?.stop();
  }

  async #admit(username: Buffer, credentials: Credentials): Promise<Verdict> {
    const { session } = this;
    const { sessions, authenticator } = this.services;
    session.record.username = textOf(username.subarray(0, 253));
    if (!(await authenticator.admit(session, credentials))) return 'refused';
    const offers: SessionRecord['leases'] = {};
    const wantsIpv4 =
      !this.#hasIpv6 ||
      sessions.leases.provides(session.group.config, 'ipv4-address', session.record.grant);
    if (wantsIpv4) offers['ipv4-address'] = sessions.offer(session, 'ipv4-address');
    const hasAny = offers['ipv4-address'] !== undefined || this.#hasIpv6;
    return hasAny && (await sessions.bind(session, offers)) ? 'admitted' : 'unserved';
  }

  get #hasIpv6(): boolean {
    const { group, record } = this.session;
    return (
      this.#pppoe.mtu >= LEAST_IPV6_MTU &&
      this.services.sessions.leases.providesIpv6(group.config, record.grant)
    );
  }

  #enterNetworkPhase(isRestored: boolean): void {
    const { session } = this;
    const { record, group } = session;
    const { sessions } = this.services;
    const networks = (this.#networks = new Map<number, Automaton>());
    const finished = (protocol: number) => () => {
      networks.delete(protocol);
      if ([...networks.values()].every((each) => each.isStopped)) this.#finish();
      else if (protocol === PROTOCOL.ipcp)
        void sessions.release(session, 'ipv4-address', 'user-request');
    };
    const lease = record.leases['ipv4-address'];
    if (lease?.gateway) {
      const terms = ipcpTerms(addressIn(lease.prefix), lease.gateway, dnsServersOf(group, 'ipv4'));
      const events = { up: () => undefined, finished: finished(PROTOCOL.ipcp) };
      networks.set(PROTOCOL.ipcp, this.#automaton(PROTOCOL.ipcp, terms, isRestored, events));
    }
    if (this.#hasIpv6 || record.linkLocal) {
      const terms = ipv6cpTerms(
        (id) =>
          (record.linkLocal = formatIp(
            Buffer.concat([Buffer.of(0xfe, 0x80), Buffer.alloc(6), id]),
          )),
      );
      const events = { up: () => void this.#advertise(), finished: finished(PROTOCOL.ipv6cp) };
      const isOpened = isRestored && record.linkLocal !== undefined;
      networks.set(PROTOCOL.ipv6cp, this.#automaton(PROTOCOL.ipv6cp, terms, isOpened, events));
    }
    if (!isRestored) for (const network of networks.values()) network.open();
  }

  /** The binding stores that IPv6 is open, also if there is no prefix to give. */
  async #advertise(): Promise<void> {
    const { session } = this;
    const { sessions } = this.services;
    const hasPrefix = sessions.leases.provides(
      session.group.config,
      'link-prefix',
      session.record.grant,
    );
    const offers = {
      'link-prefix': hasPrefix ? sessions.offer(session, 'link-prefix') : undefined,
    };
    if (await sessions.bind(session, offers)) advertise(session, sessions.leases);
  }

  #finish(failure?: string): void {
    if (failure) this.services.sessions.fail(this.session, failure);
    void this.services.sessions.end(this.session, failure ? 'user-error' : 'user-request');
  }

  #automaton(protocol: number, terms: Terms, isOpened: boolean, events: Events): Automaton {
    const send = (packet: ControlPacket) => this.#send(protocol, packet);
    return new Automaton(this.services.clock, terms, { ...events, send }, isOpened);
  }

  #sendLcp(code: number, data: Buffer, id = this.#lcp.nextId()): void {
    sendPpp(this.session, PROTOCOL.lcp, encodeControl({ code, id, data }));
  }

  #send(protocol: number, packet: ControlPacket): void {
    if (!this.session.isOver) sendPpp(this.session, protocol, encodeControl(packet));
  }
}
