import type { RemoteInfo, Socket } from 'node:dgram';
import { messageOf } from '../../../../yang/error.js';
import type { Clock } from '../../../runtime/engine/clock.js';
import type { RadiusConfig } from '../model.js';
import { type Option, u32 } from '../options.js';
import { listenUdp, plainAddress } from '../../service-interface/udp.js';
import { ERROR_CAUSE } from './dynamic-requests.js';
import {
  ATTRIBUTE,
  CODE,
  decodePacket,
  encodeResponse,
  integerOf,
  isAuthentic,
  type Message,
  type Packet,
} from './packet.js';

/** RFC 3576 5.4. */
const TIME_WINDOW_MS = 300_000;
/** For how long a repetition gets the first answer (RFC 3576 2.3). */
const DUPLICATE_MS = 30_000;
const RETRY_MS = 1000;
const [ACK, NAK] = [1, 2];

/** The port on which RADIUS servers send requests of their own. */
export class DynamicServer {
  refused = 0;
  /** Why it does not listen. */
  fault: string | undefined;
  #secrets = new Map<string, string>();
  #port: number | undefined;
  #socket: Socket | undefined;
  readonly #answers = new Map<string, Promise<Buffer>>();

  constructor(
    private readonly clock: Clock,
    private readonly obey: (request: Message) => Promise<number | undefined>,
  ) {}

  configure(config?: RadiusConfig['dynamic-authorization']): void {
    this.#secrets = new Map(config?.client?.map(({ address, secret }) => [address, secret]));
    const port = this.#secrets.size > 0 ? config?.port : undefined;
    if (port === this.#port) return;
    this.#socket?.close();
    this.#socket = this.fault = undefined;
    this.#port = port;
    if (port !== undefined) void this.#listen(port);
  }

  async #listen(port: number): Promise<void> {
    const isWanted = () => port === this.#port && !this.#socket;
    if (!isWanted()) return;
    try {
      const socket = await listenUdp(port, (datagram, from) => void this.#receive(datagram, from));
      if (!isWanted()) return void socket.close();
      [this.#socket, this.fault] = [socket, undefined];
    } catch (error) {
      if (!isWanted()) return;
      this.fault = `The port ${port} for dynamic authorization cannot be opened: ${messageOf(error)}.`;
      setTimeout(() => void this.#listen(port), RETRY_MS).unref();
    }
  }

  async #receive(datagram: Buffer, from: RemoteInfo): Promise<void> {
    const secret = this.#secrets.get(plainAddress(from.address));
    const request = secret === undefined ? undefined : this.#verified(datagram, secret);
    if (secret === undefined || !request) return void this.refused++;
    const key = `${from.address} ${from.port} ${request.id} ${request.authenticator.toString('hex')}`;
    let answer = this.#answers.get(key);
    if (!answer) {
      this.#answers.set(key, (answer = this.#answer(request, secret)));
      this.clock.timer(() => this.#answers.delete(key)).setAfter(DUPLICATE_MS);
    }
    const bytes = await answer;
    this.#socket?.send(bytes, from.port, from.address);
  }

  #verified(datagram: Buffer, secret: string): Packet | undefined {
    try {
      const request = decodePacket(datagram);
      const stamp = integerOf(request.attributes, ATTRIBUTE.eventTimestamp);
      const isFresh =
        stamp === undefined || Math.abs(stamp * 1000 - this.clock.date()) <= TIME_WINDOW_MS;
      const isKnown = request.code === CODE.disconnectRequest || request.code === CODE.coaRequest;
      return isKnown && isFresh && isAuthentic(request, secret) ? request : undefined;
    } catch {
      return undefined;
    }
  }

  async #answer(request: Packet, secret: string): Promise<Buffer> {
    const cause = await this.obey(request).catch(() => ERROR_CAUSE.invalidRequest);
    const attributes: Option[] = request.attributes.filter(
      ([type]) => type === ATTRIBUTE.proxyState || type === ATTRIBUTE.state,
    );
    if (cause) attributes.push([ATTRIBUTE.errorCause, u32(cause)]);
    return encodeResponse(
      { code: request.code + (cause ? NAK : ACK), attributes },
      request,
      secret,
    );
  }
}
