import { END_OF_MESSAGE, FrameDecoder, FramingError } from '../../client/framing.js';
import type { TerminationReason } from '../../datastore/events/event-stream.js';
import type { Session } from '../../datastore/session.js';
import { type Diagnostic, messageOf, YangError } from '../../yang/error.js';
import type { AgentServices } from '../serving/services.js';
import { execute } from './execute.js';
import { ClientHello, formatHello } from './hello.js';
import { MessageReader } from './message-reader.js';
import type { OpenSession, Peers } from './open-session.js';
import { Outbox } from './outbox.js';
import { pace } from './pace.js';
import { formatError, formatReply, OK } from './reply.js';
import { Request } from './request.js';
import { type Counter, newCounters } from './statistics.js';
import type { Link } from './transport/link.js';
import { Admission } from '../serving/admission.js';
import { DROPPED } from '../serving/interference.js';
import { logStalledReader, LOOKS_AT_EVENTS, millisecondsBetweenLooks } from '../serving/stalls.js';
import type { XmlTag } from '../../yang/xml/sink.js';

/** The most that is parsed before other clients can get a turn. */
const STEP_BYTES = 64 * 1024;

/** A hello is kept whole until it ends. */
const BYTES_PER_HELLO_BYTE = 16;

type Piece = Buffer | typeof END_OF_MESSAGE;

/** Takes one message, piece by piece. The next piece waits for what it returns. */
type Recipient = (piece: Piece) => Promise<void> | undefined;

/** One session: the hellos, then each request in turn (RFC 6241 4.5), then the end. */
export class NetconfSession implements OpenSession {
  readonly loginTime = Date.now();
  readonly counters = newCounters();
  /** Runs once the client's hello has come. */
  onHello: (() => void) | undefined;
  private readonly decoder = new FrameDecoder();
  private readonly outbox: Outbox;
  /** Of the message that is being read or answered. */
  private admission: Admission;
  private helloTimer: NodeJS.Timeout | undefined;
  private ending: Promise<void> | undefined;

  constructor(
    public identity: Session,
    readonly link: Link,
    readonly peers: Peers,
    private readonly services: AgentServices,
  ) {
    this.outbox = new Outbox(link, {
      millisecondsBetweenLooks: millisecondsBetweenLooks(services.limits['hello-seconds']),
      onStall: () => {
        const { id: sessionId, user, sourceHost } = identity;
        logStalledReader(services.log, { sessionId, user, sourceHost });
        void this.abort('timeout', 'The client read nothing within the limit "hello-seconds".');
      },
    });
    this.admission = new Admission(services, identity);
  }

  /** Resolves when there is nothing more to read. It never fails. */
  async run(): Promise<void> {
    const { link } = this;
    void link.closed.then(() => {
      this.outbox.close();
      return this.end('dropped');
    });
    this.helloTimer = setTimeout(
      () => void this.abort('timeout', 'No hello came within the limit "hello-seconds".'),
      link.helloDeadline - performance.now(),
    );
    try {
      await this.outbox.send([formatHello(this.peers.capabilities, this.identity.id)]);
      await this.receive();
      if (this.ending) return;
      await this.end('dropped');
      this.hangUp();
    } catch (error) {
      await this.abort(error instanceof FramingError ? 'other' : 'dropped', messageOf(error));
    } finally {
      this.admission.release();
    }
  }

  notify(text: Iterable<string>): Promise<void> {
    this.count('out-notifications');
    return this.outbox.send(text, LOOKS_AT_EVENTS);
  }

  end(reason: TerminationReason, killedBy?: number, detail?: string): Promise<void> {
    clearTimeout(this.helloTimer);
    return (this.ending ??= this.peers.release(this, { reason, killedBy, detail }));
  }

  hangUp(): void {
    this.outbox.close();
    this.link.end();
  }

  abort(reason: TerminationReason, cause: string, killedBy?: number): Promise<void> {
    this.outbox.close();
    this.link.abort(cause);
    return this.end(reason, killedBy, cause);
  }

  private async receive(): Promise<void> {
    const { decoder, link } = this;
    let recipient: Recipient | undefined = this.helloRecipient();
    for await (const bytes of link.input.iterator({ destroyOnReturn: false })) {
      for (let at = 0; at < (bytes as Buffer).length; at += STEP_BYTES) {
        decoder.push((bytes as Buffer).subarray(at, at + STEP_BYTES));
        for (let piece; !this.ending && (piece = decoder.next());) {
          const pending = (recipient ??= this.requestRecipient())(piece);
          if (pending) await pending;
          if (piece !== END_OF_MESSAGE) continue;
          recipient = undefined;
          this.admission.release();
          await pace();
        }
        if (this.ending) return;
        await pace();
      }
    }
  }

  private helloRecipient(): Recipient {
    const hello = new ClientHello();
    const reader = new MessageReader(hello, this.services.limits, (length) =>
      this.admission.charge(length * BYTES_PER_HELLO_BYTE),
    );
    return (piece) => {
      try {
        if (piece !== END_OF_MESSAGE) return void reader.write(piece);
        reader.end();
        this.decoder.framing = this.outbox.framing = hello.framing;
        if (hello.wantsPrivateCandidate) {
          this.identity = this.services.datastores.withPrivateCandidate(this.identity);
        }
        clearTimeout(this.helloTimer);
        this.onHello?.();
      } catch (error) {
        return this.abort('bad-hello', messageOf(error));
      }
    };
  }

  /** A request that cannot be read gets its error at once, and the rest of it is skipped. */
  private requestRecipient(): Recipient {
    const { schema, limits } = this.services;
    this.admission = new Admission(this.services, this.identity);
    let request: Request | undefined = new Request(schema, limits, this.admission);
    let reader: MessageReader | undefined = new MessageReader(
      request,
      limits,
      request.admit.bind(request),
    );
    return (piece) => {
      if (!request || !reader) return undefined;
      try {
        if (piece !== END_OF_MESSAGE) return void reader.write(piece);
        reader.end();
      } catch (error) {
        const { rpc } = request;
        // What was decoded must not stay for as long as the client goes on sending.
        request = reader = undefined;
        this.admission.release();
        const isEnvelope = error instanceof YangError && error.diagnostics[0].layer === 'rpc';
        this.count(isEnvelope ? 'in-bad-rpcs' : 'in-rpcs');
        return this.refuse(rpc, error);
      }
      return this.answer(request);
    };
  }

  private async answer(request: Request): Promise<void> {
    const { interference } = this.services;
    if (interference && !(await interference.admits(request.operationName))) {
      return this.abort('dropped', DROPPED);
    }
    // The look-up ends this session if its user has just been removed.
    if (!this.services.users.find(this.identity.user) || this.ending) return;
    this.count('in-rpcs');
    let afterReply;
    try {
      const outcome = await execute(request, this, this.services);
      await this.outbox.send(
        formatReply(request.rpc, outcome.content ? this.admission.reply(outcome.content) : OK),
      );
      afterReply = outcome.afterReply;
    } catch (error) {
      await this.refuse(request.rpc, error);
    }
    afterReply?.();
  }

  private refuse(rpc: XmlTag | undefined, error: unknown): Promise<void> {
    this.count('out-rpc-errors');
    const errors = this.diagnose(error).map((fault) => formatError(fault, this.services.schema));
    return this.outbox.send(formatReply(rpc, errors));
  }

  private diagnose(error: unknown): Diagnostic[] {
    if (!(error instanceof YangError)) {
      const stack = error instanceof Error ? error.stack : String(error);
      this.services.log.error({ sessionId: this.identity.id, stack }, 'request failed');
      return [{ tag: 'operation-failed', message: 'The agent failed. Its log has the cause.' }];
    }
    // RFC 6241 Appendix A: a client of base 1.0 does not know this tag.
    const isOld = this.decoder.framing === 'end-of-message';
    return error.diagnostics.map((fault) =>
      isOld && fault.tag === 'malformed-message' ? { ...fault, tag: 'operation-failed' } : fault,
    );
  }

  private count(counter: Counter): void {
    this.counters[counter]++;
    this.peers.statistics[counter]++;
  }
}
