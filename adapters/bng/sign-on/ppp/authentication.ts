// The authenticator of PAP (RFC 1334 2) and of CHAP with MD5 (RFC 1994 4).
import { randomBytes, randomInt } from 'node:crypto';
import type { Clock, Timer } from '../../../runtime/engine/clock.js';
import { insist } from '../malformed.js';
import type { Credentials } from '../radius/attributes.js';
import { RESTART_MS } from './automaton.js';
import type { Method } from './negotiations.js';
import { type ControlPacket, counted, splitCounted } from './packet.js';

const PAP = { request: 1, success: 2, failure: 3 };
const CHAP = { challenge: 1, response: 2, success: 3, failure: 4 };
const DIGEST_SIZE = 16;
const WORDS = {
  admitted: 'Welcome',
  refused: 'Authentication failed',
  unserved: 'No address or service is available',
};

export type Verdict = keyof typeof WORDS;

export interface AuthenticationHost {
  readonly name: string;
  send(packet: ControlPacket): void;
  /** Asked once. It is admitted only when the session forwards. */
  verify(username: Buffer, credentials: Credentials): Promise<Verdict>;
  /** After the peer has been told. */
  done(isAdmitted: boolean): void;
}

/** The session's own deadline ends one whose peer says nothing. */
export class Authentication {
  readonly #challenge = { id: randomInt(256), value: randomBytes(DIGEST_SIZE) };
  #timer: Timer | undefined;
  #lastId: number | undefined;
  #verdict: Verdict | undefined;

  constructor(
    readonly method: Method,
    clock: Clock,
    private readonly host: AuthenticationHost,
  ) {
    if (method === 'pap') return;
    this.#timer = clock.timer(() => this.#sendChallenge());
    this.#sendChallenge();
  }

  get hasBegun(): boolean {
    return this.#lastId !== undefined;
  }

  stop(): void {
    this.#timer?.cancel();
  }

  /** A peer that asks again has missed the answer, and gets the same. */
  receive(packet: ControlPacket): Promise<void> | undefined {
    const claim = this.method === 'pap' ? papClaim(packet) : this.#chapClaim(packet);
    if (!claim) return undefined;
    const { hasBegun } = this;
    this.#lastId = packet.id;
    if (hasBegun) return void this.#answer();
    this.stop();
    return this.host.verify(...claim).then((verdict) => {
      this.#verdict = verdict;
      this.#answer();
      this.host.done(verdict === 'admitted');
    });
  }

  #chapClaim({ code, id, data }: ControlPacket): [Buffer, Credentials] | undefined {
    if (code !== CHAP.response || id !== this.#challenge.id) return undefined;
    const [response, name] = splitCounted(data);
    insist(response.length === DIGEST_SIZE, 'a response is no MD5 digest');
    return [name, { id, challenge: this.#challenge.value, response }];
  }

  #sendChallenge(): void {
    const { id, value } = this.#challenge;
    this.host.send({
      code: CHAP.challenge,
      id,
      data: Buffer.concat([counted(value), Buffer.from(this.host.name)]),
    });
    this.#timer?.setAfter(RESTART_MS);
  }

  #answer(): void {
    if (this.#verdict === undefined || this.#lastId === undefined) return;
    const outcome = this.#verdict === 'admitted' ? 'success' : 'failure';
    const words = Buffer.from(WORDS[this.#verdict]);
    const [codes, data] = this.method === 'pap' ? [PAP, counted(words)] : [CHAP, words];
    this.host.send({ code: codes[outcome], id: this.#lastId, data });
  }
}

function papClaim({ code, data }: ControlPacket): [Buffer, Credentials] | undefined {
  if (code !== PAP.request) return undefined;
  const [name, rest] = splitCounted(data);
  return [name, { password: splitCounted(rest)[0] }];
}
