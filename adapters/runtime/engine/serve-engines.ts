import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { messageOf } from '../../../yang/error.js';
import { timerDelay } from '../../../yang/timer-delay.js';
import { succession } from '../../system/linux/sockets/succession.js';
import { leaveExpiryNote } from './expiry-note.js';
import { bequeath, inherit } from './hand-over.js';
import { Link } from './link.js';
import { listenIn, ownNetwork, removeSocketIn } from './meeting-place.js';
import {
  type Attachment,
  type Command,
  type Greeting,
  HAND_OVER_FORMAT,
  type Report,
  type Request,
} from './messages.js';
import { Outbox } from './outbox.js';
import { runInRealTime } from './priority.js';
import { type AvailableEngines, RunningEngines } from './running-engines.js';

/** How long the engines get to take leave of their peers. */
const STOP_LIMIT_MS = 2000;
/** How long after SIGTERM an attached agent has to stop the engines itself. */
const AGENT_STOP_MS = 5000;
const NOTICES_PER_PAGE = 200;
/** The socket to the agent that started this process. */
const PARENT = 3;

type Caller = Link<Request, Report>;

/** Does what the agent asks. When that has gone it exits, at once or after the time to be kept. */
export function serveEngines(available: AvailableEngines, { isRealTime = true } = {}): void {
  const server = new EngineServer(available, isRealTime);
  server.welcome(new Socket({ fd: PARENT }), { isAgent: true });
  process.on('SIGTERM', () => server.terminate());
  // A terminal signals the whole group; it is for the agent to decide what follows.
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
  // Its reader may have gone with the agent.
  process.stderr.on('error', () => undefined);
}

/** Before the event loop turns, or half-made engines would speak beside those that go on. */
function giveUp(thrown: unknown): never {
  writeSync(process.stderr.fd, messageOf(thrown));
  process.exit(1);
}

class EngineServer {
  readonly outbox = new Outbox();
  readonly engines: RunningEngines;
  #agent?: Caller;
  #fingerprint?: string;
  /** Where it listens, once it does. */
  #folder?: string;
  #keptSeconds = 0;
  #expiry?: NodeJS.Timeout;
  #isExiting = false;
  #isTerminated = false;

  constructor(
    available: AvailableEngines,
    private readonly isRealTime: boolean,
  ) {
    this.engines = new RunningEngines(available, this.outbox);
  }

  welcome(socket: Socket, { isAgent = false } = {}): void {
    const link: Caller = new Link(socket, (requests) => {
      for (const request of requests) void this.#answer(link, request);
    });
    if (isAgent) this.#agent = link;
    void link.closed.then(() => {
      if (link === this.#agent) this.#onAgentGone();
      else succession.offerPorts(false);
    });
  }

  /** A signal to the process group has reached the agent too, which would take an exit for a crash. */
  terminate(): void {
    this.#isTerminated = true;
    if (this.#agent && !this.engines.isInheriting)
      setTimeout(() => void this.exit(), AGENT_STOP_MS);
    else void this.exit();
  }

  async exit({ hasExpired = false } = {}): Promise<void> {
    if (this.#isExiting) return;
    this.#isExiting = true;
    setTimeout(() => process.exit(1), STOP_LIMIT_MS);
    // What an heir has made so far is still its predecessor's.
    if (this.engines.isInheriting) process.exit(1);
    // Last first, as adapters stop: a later engine may be the client of an earlier one.
    for (const [channel] of [...this.engines.channels].reverse()) {
      await this.#obey({ kind: 'close', channel }).catch(() => (process.exitCode = 1));
    }
    try {
      if (this.#folder) removeSocketIn(this.#folder);
      if (this.#folder && hasExpired) {
        const { last, acknowledged } = this.outbox.backlog(Infinity);
        leaveExpiryNote(this.#folder, { seconds: this.#keptSeconds, lost: last - acknowledged });
      }
    } finally {
      process.exit();
    }
  }

  async #answer(link: Caller, { id, command }: Request): Promise<void> {
    // The end of the process is the answer.
    if (this.#isExiting) return;
    // After the packets that this turn of the event loop has yet to read.
    if (command.kind === 'freeze') {
      return void setImmediate(bequeath, link, { id, after: command.after }, this);
    }
    try {
      const isAttach = command.kind === 'attach';
      const value = await (isAttach ? this.#attach(link, command) : this.#obey(command));
      if (id !== 0) link.send({ kind: 'result', id, value });
    } catch (thrown) {
      link.send({ kind: 'error', id, reason: messageOf(thrown) });
    }
  }

  async #obey(command: Command): Promise<unknown> {
    if ('channel' in command) return await this.engines.obey(command);
    switch (command.kind) {
      case 'greet':
        return this.#greeting();
      case 'listen':
        return this.#listen();
      case 'acknowledge':
        return this.outbox.acknowledge(command.sequence);
      case 'backlog':
        return this.outbox.backlog(command.after, NOTICES_PER_PAGE);
      case 'offer-ports':
        return succession.offerPorts(true);
      case 'ping':
        return undefined;
      default:
        throw new Error(`The command "${command.kind}" is not known here.`);
    }
  }

  #greeting(): Greeting {
    const [fingerprint, { channels }] = [this.#fingerprint, this.engines];
    return { format: HAND_OVER_FORMAT, fingerprint, network: ownNetwork(), channels };
  }

  /** Returns the length of the pause, if it has inherited. */
  async #attach(link: Caller, { keeping, fingerprint, inherit: from }: Attachment) {
    const previous = this.#agent;
    this.#agent = link;
    if (previous !== link) previous?.socket.destroy();
    clearTimeout(this.#expiry);
    this.outbox.send = undefined;
    this.#fingerprint ??= fingerprint;
    const pause = from === undefined ? undefined : await inherit(from, this).catch(giveUp);
    if (this.isRealTime) runInRealTime(this.engines.log);
    this.#keptSeconds = keeping?.seconds ?? 0;
    if (keeping && keeping.seconds > 0 && !this.#folder) await this.#open(keeping.folder);
    return pause;
  }

  async #open(folder: string): Promise<void> {
    try {
      await listenIn(folder, (socket) => this.welcome(socket));
      this.#folder = folder;
    } catch (thrown) {
      const fields = { folder, reason: messageOf(thrown) };
      this.engines.log.error(fields, 'the engines cannot be kept, and will end with the agent');
    }
  }

  #listen(): number {
    const send = (report: Report) => this.#agent?.send(report);
    const lost = this.outbox.listen(send);
    for (const report of this.engines.recap()) send(report);
    return lost;
  }

  #onAgentGone(): void {
    this.#agent = this.outbox.send = undefined;
    const isKept = this.#folder !== undefined && this.engines.hasItems && !this.#isTerminated;
    const delay = isKept ? timerDelay(1000 * this.#keptSeconds) : 0;
    this.#expiry = setTimeout(() => void this.exit({ hasExpired: delay > 0 }), delay);
  }
}
