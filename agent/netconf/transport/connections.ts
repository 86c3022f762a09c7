import type { Socket } from 'node:net';
import type { Log } from '../../../datastore/log.js';
import type { Limits } from '../../serving/limits.js';
import type { Logins } from '../../monitoring/logins.js';
import { sourceHostOf } from '../../serving/source-host.js';
import type { Link } from './link.js';

const TCP_KEEP_ALIVE_MS = 60_000;
/** Far more than any handshake and login need. */
const MAX_BYTES_BEFORE_LOGIN = 256 * 1024;

export type LoginMethod =
  'password' | 'keyboard-interactive' | 'publickey' | 'certificate' | 'local';

/** Where a transport hands over each link. */
export interface SessionHost {
  readonly isFull: boolean;
  open(link: Link): void;
}

/** One TCP connection. It may be without a session for no longer than `hello-seconds`. */
export class Connection {
  readonly sourceHost: string | undefined;
  /** Set by the login. */
  user: string | undefined;
  private deadline: number | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly socket: Socket,
    private readonly helloMs: number,
    private readonly log: Log,
    private readonly logins: Logins,
  ) {
    this.sourceHost = sourceHostOf(socket);
    // Without this, the last part of a reply waits for the client's delayed acknowledgement.
    socket.setNoDelay(true).setKeepAlive(true, TCP_KEEP_ALIVE_MS);
    socket.on('close', () => clearTimeout(this.timer));
    this.becameIdle();
  }

  becameIdle(graceMs = this.helloMs): void {
    if (this.socket.destroyed || this.deadline !== undefined) return;
    this.deadline = performance.now() + graceMs;
    this.timer = setTimeout(() => this.drop('no session in time'), graceMs);
  }

  /** Hands the waiting over to a new session, and returns when its hello is due. */
  sessionOpened(): number {
    const { deadline = performance.now() + this.helloMs } = this;
    clearTimeout(this.timer);
    this.deadline = undefined;
    return deadline;
  }

  /** Call it as bytes arrive: until the login, each could make the server queue an answer. */
  checkVolume(): void {
    if (this.user === undefined && this.socket.bytesRead > MAX_BYTES_BEFORE_LOGIN) {
      this.drop('too much data before the login');
    }
  }

  loggedIn(user: string, method: LoginMethod): void {
    this.user = user;
    this.logins.accepted({ user, protocol: 'netconf', sourceHost: this.sourceHost, method });
  }

  /** `user` is for names that exist: people type passwords in their place. */
  loginFailed(user: string | undefined, method: LoginMethod, reason?: string): void {
    const { sourceHost } = this;
    this.logins.refused({ user, protocol: 'netconf', sourceHost, method, reason });
  }

  drop(reason: string): void {
    if (this.socket.destroyed) return;
    const { user, sourceHost } = this;
    this.log.info({ user, protocol: 'netconf', sourceHost, reason }, 'connection dropped');
    this.socket.destroy();
  }
}

/** The open connections of every transport. */
export class Connections {
  private readonly open = new Set<Connection>();

  constructor(
    private readonly limits: Limits,
    private readonly log: Log,
    private readonly logins: Logins,
  ) {}

  /** Undefined at the limit. The caller then tells the client, if it can, and hangs up. */
  admit(socket: Socket): Connection | undefined {
    const { limits, log, logins, open } = this;
    // The close that follows an error is what counts.
    socket.on('error', () => undefined);
    if (open.size >= limits.connections) {
      const fields = { protocol: 'netconf', sourceHost: sourceHostOf(socket) };
      log.warn({ ...fields, limit: 'connections' }, 'connection refused');
      return undefined;
    }
    const connection = new Connection(socket, limits['hello-seconds'] * 1000, log, logins);
    open.add(connection);
    socket.on('close', () => open.delete(connection));
    return connection;
  }

  closeWhere(matches: (connection: Connection) => boolean): void {
    for (const connection of this.open) if (matches(connection)) connection.socket.destroy();
  }
}
