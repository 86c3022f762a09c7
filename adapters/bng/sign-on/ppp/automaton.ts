// The option negotiation automaton of RFC 1661 4, for a link that is up and open from the start.
import type { Clock, Timer } from '../../../runtime/engine/clock.js';
import { decodeOptions, EMPTY, encodeOptions, INCLUSIVE, type Option } from '../options.js';
import { CODE, type ControlPacket } from './packet.js';

/** RFC 1661 4.6. */
export const RESTART_MS = 3000;
export const MAX_CONFIGURE = 10;
const MAX_FAILURE = 5;
/** A Code-Reject must fit the smallest MRU that is agreed to. */
export const LONGEST_QUOTE = 128;

export type Ending = 'terminated' | 'failed';

/** The options of one control protocol. */
export interface Terms {
  /** Those of the next Configure-Request. */
  options(): Option[];
  /** A value is the one to suggest in a Configure-Nak. */
  judge(option: Option): 'ack' | 'reject' | Buffer;
  /** What the peer must ask for, and has not. */
  missing?(options: readonly Option[]): Option[];
  /** These of the peer's have been acknowledged. */
  accept?(options: readonly Option[]): void;
  /** The peer wants another value for one of ours, or none. False if the layer cannot do so. */
  concede(option: Option, isRejected: boolean): boolean;
}

export interface Layer {
  send(packet: ControlPacket): void;
  up(): void;
  /** The peer starts over. */
  down?(): void;
  finished(ending: Ending): void;
}

type State = 'stopped' | 'req-sent' | 'ack-rcvd' | 'ack-sent' | 'opened';

/** The states of termination are left out, since a PADT ends a session whatever becomes of PPP. */
export class Automaton {
  #state: State;
  #timer: Timer | undefined;
  #lastId = 0;
  /** The request that has had no answer yet. */
  #request: ControlPacket | undefined;
  #attempts = 0;
  #naks = 0;

  constructor(
    private readonly clock: Clock,
    private readonly terms: Terms,
    private readonly layer: Layer,
    isOpened: boolean,
  ) {
    this.#state = isOpened ? 'opened' : 'stopped';
  }

  get isOpened(): boolean {
    return this.#state === 'opened';
  }

  get isStopped(): boolean {
    return this.#state === 'stopped';
  }

  nextId(): number {
    return (this.#lastId = (this.#lastId + 1) & 0xff);
  }

  /** Without this, it waits for the peer's request. */
  open(): void {
    this.#attempts = this.#naks = 0;
    this.#sendRequest();
    this.#state = 'req-sent';
  }

  stop(): void {
    this.#timer?.cancel();
    this.#state = 'stopped';
    this.#request = undefined;
  }

  finish(ending: Ending): void {
    this.stop();
    this.layer.finished(ending);
  }

  receive(packet: ControlPacket): void {
    const { code, id, data } = packet;
    switch (code) {
      case CODE.configureRequest:
        return this.#onRequest(packet);
      case CODE.configureAck:
        return id === this.#request?.id && data.equals(this.#request.data)
          ? this.#onAck()
          : undefined;
      case CODE.configureNak:
      case CODE.configureReject:
        return id === this.#request?.id ? this.#onRefusal(packet) : undefined;
      case CODE.terminateRequest:
        this.layer.send({ code: CODE.terminateAck, id, data: EMPTY });
        return this.finish('terminated');
      case CODE.terminateAck:
        return this.isOpened ? this.#restart() : undefined;
      case CODE.codeReject:
        return (data[0] ?? 0) <= CODE.codeReject ? this.finish('failed') : undefined;
      default: {
        const quote = Buffer.concat([
          Buffer.of(code, id, (data.length + 4) >> 8, data.length + 4),
          data,
        ]);
        this.layer.send({
          code: CODE.codeReject,
          id: this.nextId(),
          data: quote.subarray(0, LONGEST_QUOTE),
        });
      }
    }
  }

  #onRequest({ id, data }: ControlPacket): void {
    const options = decodeOptions(INCLUSIVE, data);
    const [code, answer] = this.#answerTo(options);
    if (this.#state === 'stopped') this.open();
    else if (this.isOpened) this.#restart();
    if (this.#state === 'stopped') return;
    this.layer.send({ code, id, data: encodeOptions(INCLUSIVE, answer) });
    if (code !== CODE.configureAck) {
      if (this.#state === 'ack-sent') this.#state = 'req-sent';
      return;
    }
    this.#naks = 0;
    this.terms.accept?.(options);
    if (this.#state === 'ack-rcvd') this.#enterOpened();
    else this.#state = 'ack-sent';
  }

  /** RFC 1661 5.2 to 5.4. What does not converge is rejected. */
  #answerTo(options: readonly Option[]): [code: number, options: readonly Option[]] {
    const hasPatience = this.#naks < MAX_FAILURE;
    const [rejected, suggested] = [[], []] as [Option[], Option[]];
    for (const option of options) {
      const verdict = this.terms.judge(option);
      if (verdict === 'ack') continue;
      if (verdict === 'reject' || !hasPatience) rejected.push(option);
      else suggested.push([option[0], verdict]);
    }
    if (rejected.length > 0) return [CODE.configureReject, rejected];
    if (hasPatience) suggested.push(...(this.terms.missing?.(options) ?? []));
    if (suggested.length === 0) return [CODE.configureAck, options];
    this.#naks++;
    return [CODE.configureNak, suggested];
  }

  #onAck(): void {
    this.#request = undefined;
    this.#attempts = 0;
    if (this.#state === 'ack-sent') this.#enterOpened();
    else this.#state = 'ack-rcvd';
  }

  /** Each counts as an attempt, so that a peer that never agrees comes to an end. */
  #onRefusal({ code, data }: ControlPacket): void {
    const isRejected = code === CODE.configureReject;
    if (decodeOptions(INCLUSIVE, data).every((option) => this.terms.concede(option, isRejected)))
      this.#retry();
    else this.finish('failed');
  }

  #restart(): void {
    this.open();
    this.layer.down?.();
  }

  #retry(): void {
    if (this.#attempts >= MAX_CONFIGURE) return this.finish('failed');
    this.#sendRequest();
    if (this.#state === 'ack-rcvd') this.#state = 'req-sent';
  }

  #sendRequest(): void {
    this.#attempts++;
    const data = encodeOptions(INCLUSIVE, this.terms.options());
    this.layer.send((this.#request = { code: CODE.configureRequest, id: this.nextId(), data }));
    (this.#timer ??= this.clock.timer(() => this.#retry())).setAfter(RESTART_MS);
  }

  #enterOpened(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
    this.#state = 'opened';
    this.layer.up();
  }
}
