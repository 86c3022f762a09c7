import type { Clock, Timer } from '../runtime/engine/clock.js';
import { faultOfOpen } from './capabilities.js';
import { MalformedMessage } from './packet/bytes.js';
import { CLOSE, describeError, type ErrorName, MESSAGE, nameOfError } from './packet/codes.js';
import { type Message, MessageDecoder } from './packet/decode.js';
import { encodeMessage } from './packet/encode.js';
import { all, errorObject, first, type PcepObject } from './packet/objects.js';

/** Both OpenWait and KeepWait (RFC 5440 6.2). */
const OPENING_MS = 60_000;
/** MAX-UNKNOWN-MESSAGES and MAX-UNKNOWN-REQUESTS, in a minute (RFC 5440 6.9 and 7.4.2). */
const MOST_UNKNOWN = 5;
const FOR_THE_OWNER: readonly number[] = [MESSAGE.request, MESSAGE.report, MESSAGE.error];

export interface Transport {
  write(bytes: Buffer): void;
  end(): void;
}

export interface SessionEvents {
  onUp(): void;
  onMessage(message: Message): void;
  onDown(reason: string): void;
  onTraffic(direction: 'sent' | 'received', type: number): void;
}

/** The state machine of RFC 5440 appendix A, from an accepted connection on. */
export class Session {
  state: 'open-wait' | 'keep-wait' | 'up' | 'closed' = 'open-wait';
  remote?: PcepObject<'open'>;
  readonly #decoder = new MessageDecoder();
  readonly #silence: Timer;
  readonly #keepalive: Timer;
  #renegotiated = false;
  readonly #unknownAt = { unknownMessages: [] as number[], unknownRequests: [] as number[] };

  constructor(
    private local: PcepObject<'open'>,
    private readonly transport: Transport,
    private readonly clock: Clock,
    private readonly events: SessionEvents,
  ) {
    this.#keepalive = clock.timer(() => this.send(MESSAGE.keepalive));
    this.#silence = clock.timer(() => {
      if (this.state === 'up') this.close('the dead timer expired', CLOSE.deadTimer);
      else this.#refuse(this.remote ? 'no Keepalive in time' : 'no Open in time');
    });
    this.#silence.setAfter(OPENING_MS);
    this.send(MESSAGE.open, [local]);
  }

  receive(bytes: Buffer): void {
    if (this.#isClosed()) return;
    try {
      for (const message of this.#decoder.push(bytes)) {
        this.#handle(message);
        if (this.#isClosed()) return;
      }
    } catch (error) {
      if (!(error instanceof MalformedMessage)) throw error;
      if (this.state === 'up') this.close(`malformed message: ${error.message}`, CLOSE.malformed);
      else this.#refuse(error.answer);
    }
  }

  send(type: number, objects?: readonly PcepObject[]): void {
    if (this.#isClosed()) return;
    this.transport.write(encodeMessage(type, objects));
    this.events.onTraffic('sent', type);
    const { keepalive } = this.local;
    if (this.remote && keepalive > 0) this.#keepalive.setAfter(keepalive * 1000);
  }

  close(reason: string, code: number = CLOSE.unexplained): void {
    if (this.state === 'up') this.send(MESSAGE.close, [{ kind: 'close', reason: code }]);
    this.end(reason);
  }

  /** Without a word, as when the connection is lost. */
  end(reason: string): void {
    if (this.#isClosed()) return;
    this.state = 'closed';
    this.#silence.cancel();
    this.#keepalive.cancel();
    this.transport.end();
    this.events.onDown(reason);
  }

  /** Notes something that was answered as unknown. Too much of one kind ends the session. */
  countUnknown(kind: 'unknownMessages' | 'unknownRequests'): void {
    const now = this.clock.now();
    const recent = [...this.#unknownAt[kind].filter((time) => now - time < 60_000), now];
    this.#unknownAt[kind] = recent;
    if (recent.length < MOST_UNKNOWN) return;
    const what = kind === 'unknownMessages' ? 'messages' : 'requests';
    this.close(`too many unknown ${what}`, CLOSE[kind]);
  }

  #isClosed(): boolean {
    return this.state === 'closed';
  }

  #handle(message: Message): void {
    const { type, objects } = message;
    this.events.onTraffic('received', type);
    if (type === MESSAGE.close) {
      this.end(`the router closed it with reason ${first(objects, 'close')?.reason ?? 0}`);
    } else if (this.state !== 'up') {
      this.#negotiate(message);
    } else {
      this.#restartDeadTimer();
      if (FOR_THE_OWNER.includes(type)) this.events.onMessage(message);
      // Requests are answered at once, so a notification finds none to cancel.
      else if (type !== MESSAGE.keepalive && type !== MESSAGE.notification) this.#onUnknown();
    }
  }

  #negotiate({ type, objects }: Message): void {
    const [open, error] = [first(objects, 'open'), first(objects, 'error')];
    if (type === MESSAGE.open && open && !this.remote && all(objects, 'open').length === 1) {
      this.#onOpen(open);
    } else if (type === MESSAGE.keepalive && this.remote) {
      this.state = 'up';
      this.#restartDeadTimer();
      this.events.onUp();
    } else if (type !== MESSAGE.error || !error) {
      this.#refuse('invalid Open');
    } else if (open && nameOfError(error) === 'negotiable characteristics') {
      this.#onProposal(open);
    } else {
      this.end(`the router answered ${describeError(error)}`);
    }
  }

  #onOpen(open: PcepObject<'open'>): void {
    const fault = faultOfOpen(open, this.local);
    if (fault) return this.#refuse(fault);
    this.remote = open;
    this.state = 'keep-wait';
    this.#silence.setAfter(OPENING_MS);
    this.send(MESSAGE.keepalive);
  }

  /** Any timers are taken, once, unless the session would die between two keepalives. */
  #onProposal({ keepalive, deadTimer }: PcepObject<'open'>): void {
    const starves = keepalive > 0 && deadTimer > 0 && deadTimer <= keepalive;
    if (this.#renegotiated || starves) return this.#refuse('unacceptable proposal');
    this.#renegotiated = true;
    this.local = { ...this.local, keepalive, deadTimer };
    this.#keepalive.cancel();
    this.#silence.setAfter(OPENING_MS);
    this.send(MESSAGE.open, [this.local]);
  }

  /** RFC 5440 7.3: the dead timer of a peer that sends no keepalives is ignored. */
  #restartDeadTimer(): void {
    const seconds = this.remote?.keepalive ? this.remote.deadTimer : 0;
    if (seconds > 0) this.#silence.setAfter(seconds * 1000);
    else this.#silence.cancel();
  }

  #onUnknown(): void {
    this.send(MESSAGE.error, [errorObject('capability not supported')]);
    this.countUnknown('unknownMessages');
  }

  #refuse(error: ErrorName): void {
    this.send(MESSAGE.error, [errorObject(error)]);
    this.end(error);
  }
}
