import type { Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { Environment, IngressChannel, OpenChannel } from '../environment.js';
import {
  discriminatorTlv,
  type EchoMessage,
  encodeEcho,
  FLAG,
  LSP_PING_PORT,
  MESSAGE_TYPE,
  ntpTime,
  REPLY_MODE,
  type Tlv,
} from '../packet/echo-message.js';
import { decodeExtended, extendedTlv, MOST_ENTRIES } from '../packet/extended-tlv.js';
import { fecStackTlv } from '../packet/fec.js';
import type { GroupSpec } from '../spec.js';
import { type Group, IngressSession } from './session.js';

/** How often a request is repeated until it has had its effect. */
const RETRY_MS = 1000;
/** For so many of those intervals a removed session says AdminDown, and repeats its Delete. */
const GOODBYE_ROUNDS = 3;

interface Leaving {
  readonly until: number;
  /** Whether the egress has yet to acknowledge a Delete. */
  owesDelete: boolean;
}

/** The sessions of an ingress for one FEC, and the LSP Ping that starts and verifies them. */
export class SessionGroup implements Group {
  channel: IngressChannel;
  readonly #sessions = new Map<number, IngressSession>();
  readonly #leaving = new Map<IngressSession, Leaving>();
  readonly #timer: Timer;
  #sequence = 0;
  #retryAt = 0;
  #verifyAt = 0;
  #onGone?: () => void;

  constructor(
    private readonly environment: Environment,
    public spec: GroupSpec,
    private readonly open: OpenChannel,
  ) {
    this.channel = open((reply, responder) => this.#onReply(reply, responder));
    this.#timer = environment.clock.timer(() => this.#tick());
    this.configure(spec);
  }

  get sessions(): IngressSession[] {
    return [...this.#sessions.values()];
  }

  /** For the same FEC and source address. */
  configure(spec: GroupSpec): void {
    const wanted = new Set(spec.instances.map(({ id }) => id));
    this.#dismiss(this.sessions.filter(({ instance }) => !wanted.has(instance.id)));
    const tlvChanges = spec.extendedType !== this.spec.extendedType;
    this.spec = spec;
    for (const instance of spec.instances) {
      const session =
        this.#sessions.get(instance.id) ?? new IngressSession(this.environment, this, instance);
      this.#sessions.set(instance.id, session);
      session.instance = instance;
      if (tlvChanges) session.acknowledgement = undefined;
      session.configure(spec.terms);
    }
    this.#verifyAt = this.#retryAt;
    this.#schedule();
  }

  /** Takes leave of the egress, and closes when that is over. */
  retire(onGone: () => void): void {
    this.#onGone = onGone;
    this.configure({ ...this.spec, instances: [] });
  }

  close(): void {
    this.#timer.cancel();
    for (const session of [...this.sessions, ...this.#leaving.keys()]) session.close();
    this.channel.close();
  }

  onStateChange(): void {
    this.#schedule();
  }

  save() {
    const { replyPort, handle } = this.channel;
    const sessions = new Map(Array.from(this.#sessions, ([id, session]) => [id, session.save()]));
    const times = { retryAt: this.#retryAt, verifyAt: this.#verifyAt };
    return { channel: { replyPort, handle }, sessions, sequence: this.#sequence, ...times };
  }

  restore({ channel, sessions, sequence, retryAt, verifyAt }: Saved<SessionGroup>): void {
    const standIn = this.channel;
    this.channel = this.open((reply, responder) => this.#onReply(reply, responder), channel);
    standIn.close();
    for (const [id, saved] of sessions) this.#sessions.get(id)?.restore(saved);
    [this.#sequence, this.#retryAt, this.#verifyAt] = [sequence, retryAt, verifyAt];
    this.#schedule();
  }

  #dismiss(sessions: readonly IngressSession[]): void {
    if (sessions.length === 0) return;
    const now = this.environment.clock.now();
    const until = now + GOODBYE_ROUNDS * RETRY_MS;
    this.#retryAt = now + RETRY_MS;
    this.#operate('delete', sessions);
    for (const session of sessions) {
      this.#sessions.delete(session.instance.id);
      this.#leaving.set(session, { until, owesDelete: this.spec.extendedType !== undefined });
      session.configure({ ...this.spec.terms, adminDown: true });
    }
  }

  /** The sessions that the egress is not yet known to have, as it should. */
  get #unsettled(): IngressSession[] {
    if (this.spec.terms.adminDown) return [];
    return this.sessions.filter((session) => session.state !== 'up' || this.#isMigrating(session));
  }

  #isMigrating({ state, acknowledgement }: IngressSession): boolean {
    return this.spec.extendedType !== undefined && state === 'up' && acknowledgement !== 'success';
  }

  #schedule(): void {
    const isBusy = this.#leaving.size > 0 || this.#unsettled.length > 0;
    const due = isBusy ? this.#retryAt : this.#verifyAt;
    this.#timer.setAt(Math.max(due, this.environment.clock.now()));
  }

  #tick(): void {
    const { clock, random } = this.environment;
    const now = clock.now();
    // Jitter keeps the groups of one commit from asking in step.
    const after = (interval: number) => now + interval * (1 - random() / 4);
    const isRetry = now < this.#verifyAt;
    if (!isRetry) this.#verifyAt = after(this.spec.pingInterval);
    this.#retryAt = after(RETRY_MS);

    this.#continueGoodbyes(now);
    if (this.#onGone && this.#leaving.size === 0) {
      this.close();
      return this.#onGone();
    }
    if (!this.spec.terms.adminDown) this.#bootstrap(isRetry ? this.#unsettled : this.sessions);
    this.#schedule();
  }

  #continueGoodbyes(now: number): void {
    for (const [session, { until }] of this.#leaving) {
      if (now < until) continue;
      session.close();
      this.#leaving.delete(session);
    }
    const owing = [...this.#leaving].filter(([, { owesDelete }]) => owesDelete);
    const sessions = owing.map(([session]) => session);
    this.#operate('delete', sessions);
  }

  #bootstrap(sessions: readonly IngressSession[]): void {
    if (this.spec.extendedType === undefined) {
      for (const each of sessions) this.#request([each], discriminatorTlv(each.discriminator));
    } else {
      // Section 6 of the draft: sessions that exist get their identifiers before more are made.
      const migrating = sessions.filter((session) => this.#isMigrating(session));
      this.#operate('create', migrating.length > 0 ? migrating : sessions);
    }
  }

  #operate(operation: 'create' | 'delete', sessions: readonly IngressSession[]): void {
    const { extendedType } = this.spec;
    if (extendedType === undefined) return;
    for (let at = 0; at < sessions.length; at += MOST_ENTRIES) {
      const some = sessions.slice(at, at + MOST_ENTRIES);
      const entries = some.map(({ instance, discriminator }) => ({
        operation,
        instance: instance.id,
        discriminator,
      }));
      this.#request(some, extendedTlv(extendedType, entries));
    }
  }

  /** RFC 8029 4.3, along the path of the first of the sessions. */
  #request(sessions: readonly IngressSession[], bfd: Tlv): void {
    const { handle, replyPort } = this.channel;
    const sequence = (this.#sequence = (this.#sequence + 1) >>> 0);
    const header = {
      ...{ type: MESSAGE_TYPE.request, flags: FLAG.validate, replyMode: REPLY_MODE.udp },
      ...{ code: 0, subcode: 0, handle, sequence },
      ...{ sentAt: ntpTime(this.environment.clock.date()), receivedAt: 0n },
    };
    for (const session of sessions) session.noteRequest(sequence);
    sessions[0]?.sendAlong({
      sourcePort: replyPort,
      destinationPort: LSP_PING_PORT,
      routerAlert: true,
      payload: encodeEcho(header, [fecStackTlv(this.spec.fec, this.spec.fecType), bfd]),
    });
  }

  #onReply(reply: EchoMessage, responder: string): void {
    if (reply.type !== MESSAGE_TYPE.reply || !reply.tlvs) return;
    const { code, subcode, sequence, tlvs } = reply;
    const extended = tlvs.find(({ type }) => type === this.spec.extendedType);
    const entries = (extended && decodeExtended(extended.value)) ?? [];
    const statusOf = ({ instance }: IngressSession, operation: string) =>
      entries.find((each) => each.instance === instance.id && each.operation === operation)?.status;

    for (const [session, leaving] of this.#leaving) {
      if (session.awaited !== sequence) continue;
      session.awaited = undefined;
      const status = statusOf(session, 'delete-ack');
      if (status === 'success' || status === 'not-found') leaving.owesDelete = false;
    }
    for (const session of this.#sessions.values()) {
      if (session.awaited !== sequence) continue;
      session.acknowledgement = statusOf(session, 'create-ack');
      session.noteReply({ code, subcode, responder });
    }
    this.#schedule();
  }
}
