import type { Socket } from 'node:dgram';
import { canonicalIp, familyOf } from '../../../system/linux/addresses.js';
import type { ServerConfig, ServerStatus } from '../model.js';
import { valueOf } from '../options.js';
import { udpSocket } from '../../service-interface/udp.js';
import {
  ATTRIBUTE,
  CODE,
  decodePacket,
  encodeRequest,
  isAuthentic,
  type Message,
  type Packet,
} from './packet.js';

const IDS = 256;

export type Service = 'authentication' | 'accounting';

const ANSWERS: Record<Service, readonly number[]> = {
  authentication: [CODE.accessAccept, CODE.accessReject, CODE.accessChallenge],
  accounting: [CODE.accountingResponse],
};

interface Exchange {
  readonly request: Buffer;
  finish(reply?: Packet): void;
}

/** A source port, with its 256 identifiers. */
interface Lane {
  readonly socket: Socket;
  readonly open: Map<number, Exchange>;
  lastId: number;
}

/** One port of one server. */
export class Endpoint {
  status: ServerStatus = 'untried';
  /** Times of `performance.now`. */
  answeredAt = -Infinity;
  failedAt = -Infinity;
  readonly counters = { requests: 0, responses: 0, timeouts: 0, bad: 0 };
  readonly #lanes: Lane[] = [];

  constructor(
    readonly config: ServerConfig,
    private readonly service: Service,
  ) {}

  /** Undefined if no attempt is answered. A repetition is the same packet (RFC 2865 2.5). */
  exchange(message: Message, attempts: number, timeoutMs: number): Promise<Packet | undefined> {
    const lane = this.#lanes.find(({ open }) => open.size < IDS) ?? this.#addLane();
    do lane.lastId = (lane.lastId + 1) % IDS;
    while (lane.open.has(lane.lastId));
    const id = lane.lastId;
    const request = encodeRequest(message, id, this.config.secret);
    return new Promise((resolve) => {
      const send = () => {
        this.counters.requests++;
        lane.socket.send(request, this.#port, this.config.address);
      };
      const finish = (reply?: Packet) => {
        clearInterval(timer);
        lane.open.delete(id);
        resolve(reply);
      };
      const timer = setInterval(() => {
        this.counters.timeouts++;
        if (--attempts > 0) send();
        else finish();
      }, timeoutMs);
      lane.open.set(id, { request, finish });
      send();
    });
  }

  close(): void {
    for (const { socket, open } of this.#lanes.splice(0)) {
      for (const exchange of open.values()) exchange.finish();
      socket.close();
    }
  }

  get #port(): number {
    return this.config[this.service === 'accounting' ? 'accounting-port' : 'authentication-port'];
  }

  #addLane(): Lane {
    const { address } = this.config;
    const open = new Map<number, Exchange>();
    const socket = udpSocket(familyOf(address) === 'ipv6' ? 'udp6' : 'udp4', (datagram, from) => {
      const isServer = from.port === this.#port && !from.address.includes('%');
      if (isServer && canonicalIp(from.address) === canonicalIp(address))
        this.#receive(datagram, open);
    });
    // What could not be sent runs into its timeout.
    socket.on('error', () => undefined).bind(0, familyOf(address) === 'ipv6' ? '::' : '0.0.0.0');
    const lane = { socket, open, lastId: 0 };
    this.#lanes.push(lane);
    return lane;
  }

  #receive(datagram: Buffer, open: Lane['open']): void {
    try {
      const reply = decodePacket(datagram);
      const exchange = open.get(reply.id);
      if (!exchange) return;
      if (!this.#isGood(reply, exchange.request)) return void this.counters.bad++;
      this.counters.responses++;
      this.answeredAt = performance.now();
      exchange.finish(reply);
    } catch {
      this.counters.bad++;
    }
  }

  #isGood(reply: Packet, request: Buffer): boolean {
    const { secret, 'require-message-authenticator': isStrict } = this.config;
    const mustBeSigned = isStrict && this.service === 'authentication';
    if (mustBeSigned && !valueOf(reply.attributes, ATTRIBUTE.messageAuthenticator)) return false;
    return (
      ANSWERS[this.service].includes(reply.code) &&
      isAuthentic(reply, secret, request.subarray(4, 20))
    );
  }
}
