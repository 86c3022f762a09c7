import type { Clock } from '../../runtime/engine/clock.js';
import { allowedSources } from '../../system/linux/allowed-sources.js';
import type { EgressNetwork, ReceivedDatagram } from '../environment.js';
import {
  decodeEcho,
  discriminatorTlv,
  encodeEcho,
  encodeTlvs,
  FLAG,
  MESSAGE_TYPE,
  ntpTime,
  REPLY_MODE,
  RETURN_CODE,
  type Tlv,
  TLV,
} from '../packet/echo-message.js';
import { type EchoRequest, parseRequest } from '../packet/echo-request.js';
import { extendedTlv } from '../packet/extended-tlv.js';
import type { EgressSpec } from '../spec.js';
import type { EgressTable } from './session-table.js';

export type PingCounter =
  | 'received'
  | 'replied'
  | 'malformed'
  | 'not-understood'
  | 'validation-failed'
  | 'source-refused'
  | 'rate-limited'
  | 'sessions-refused';

interface Answer {
  readonly code: number;
  readonly subcode: number;
  readonly tlvs: readonly Tlv[];
}

/** Answers echo requests as an egress (RFC 8029 4.4, 4.5), and starts the sessions they ask for. */
export class Responder {
  readonly counters = new Map<PingCounter, number>();
  #allows = allowedSources([]);
  #window = { start: -Infinity, count: 0 };

  constructor(
    private readonly clock: Clock,
    private readonly network: EgressNetwork,
    private readonly table: EgressTable,
  ) {}

  allow(prefixes: readonly string[]): void {
    this.#allows = allowedSources(prefixes);
  }

  receive(datagram: ReceivedDatagram, spec: EgressSpec): void {
    this.#count('received');
    if (!this.#allows(datagram.source)) return this.#count('source-refused');
    if (!this.#isWithinRate(spec)) return this.#count('rate-limited');
    if (this.network.isMartian(datagram)) return this.#count('source-refused');
    const message = decodeEcho(datagram.payload);
    if (message?.type !== MESSAGE_TYPE.request) return this.#count('malformed');
    if (message.flags & FLAG.onlyIfExpired && datagram.labelTtl > 1) return;

    const request = message.tlvs && parseRequest(message.tlvs, spec.extendedType);
    const answer = this.#answer(request, datagram, spec);
    const routerAlert = message.replyMode === REPLY_MODE.routerAlert;
    if (!answer || (message.replyMode !== REPLY_MODE.udp && !routerAlert)) return;
    const receivedAt = ntpTime(this.clock.date());
    const header = { ...message, ...answer, type: MESSAGE_TYPE.reply, flags: 0, receivedAt };
    const reply = encodeEcho(header, answer.tlvs);
    if (this.network.reply(datagram, reply, { routerAlert, tos: request?.replyTos })) {
      this.#count('replied');
    }
  }

  #answer(
    request: EchoRequest | undefined,
    { source, labels }: ReceivedDatagram,
    spec: EgressSpec,
  ): Answer | undefined {
    if (!request) {
      this.#count('malformed');
      return { code: RETURN_CODE.malformed, subcode: 0, tlvs: [] };
    }
    if (request.notUnderstood.length > 0) {
      this.#count('not-understood');
      const errored = { type: TLV.errored, value: encodeTlvs(request.notUnderstood) };
      return { code: RETURN_CODE.notUnderstood, subcode: 0, tlvs: [errored] };
    }
    const { code, subcode, fec } = this.table.labelMap.validate(request.fecStack, labels);
    if (code !== RETURN_CODE.egress) this.#count('validation-failed');
    const bfd = fec === undefined ? [] : this.#bootstrap(request, fec, source, spec);
    return bfd && { code, subcode, tlvs: [...bfd, ...request.padding] };
  }

  /** The TLVs for the reply. Undefined if the request must be dropped (RFC 7726 2.1). */
  #bootstrap(
    { discriminator, entries }: EchoRequest,
    fec: string,
    ingress: string,
    { extendedType }: EgressSpec,
  ): Tlv[] | undefined {
    if (entries) {
      const acknowledgements = entries.map((entry) => this.table.operate(fec, ingress, entry));
      for (const { operation, status } of acknowledgements) {
        if (operation === 'create-ack' && status !== 'success') this.#count('sessions-refused');
      }
      return [extendedTlv(extendedType, acknowledgements)];
    }
    if (discriminator === undefined) return [];
    const session = this.table.bootstrap({ fec, ingress, discriminator });
    if (!session) this.#count('sessions-refused');
    return session && [discriminatorTlv(session.discriminator)];
  }

  #isWithinRate({ maxRequestRate }: EgressSpec): boolean {
    const now = this.clock.now();
    if (now - this.#window.start >= 1000) this.#window = { start: now, count: 0 };
    return ++this.#window.count <= maxRequestRate;
  }

  #count(counter: PingCounter): void {
    this.counters.set(counter, (this.counters.get(counter) ?? 0) + 1);
  }
}
