// RFC 6242.
import type { Socket } from 'node:net';
import ssh2, { type ServerChannel } from 'ssh2';
import { LONGEST_DELAY_MS } from '../../../yang/timer-delay.js';
import type { Users } from '../../users/users.js';
import type { Connection, Connections, SessionHost } from './connections.js';
import type { HostKeys } from './host-key.js';
import { firstOf, type Link } from './link.js';
import { handleLogin } from './ssh-login.js';
import {
  algorithmsOffered,
  alreadyIdentified,
  hostKeysOffered,
  IDENTIFICATION,
  SOFTWARE,
} from './ssh-offer.js';
import { RemoteTerminal, serveShell, type ShellServices } from './ssh-shell.js';
import { withoutEnd } from './without-end.js';

/** ssh2 cannot turn its keep-alives off, and a client that waits at a prompt does not answer them. */
const NEVER_MS = LONGEST_DELAY_MS;

/** Before hanging up. A client whose connection ends at once never shows the cause that it was sent. */
const LINGER_MS = 1000;

const WINDOW_USED_UP = 'window-used-up';

export interface SshOptions {
  readonly hostKeys: HostKeys;
  readonly legacyAlgorithms?: boolean;
  readonly users: Users;
  readonly connections: Connections;
  readonly sessions: SessionHost;
  readonly services: ShellServices;
  /** Asks a silent client for a sign of life this often, and hangs up after three in vain. */
  readonly keepAliveMs?: number;
  /** The socket is the local one, where a user's name is enough. */
  readonly isLocal?: boolean;
}

/** The server's side of SSH on a socket. Resolves, once that closes, to whether a user logged in. */
export async function serveSsh(socket: Socket, options: SshOptions): Promise<boolean> {
  const connection = options.connections.admit(socket);
  if (connection) void handOver(connection, options);
  else refuse(socket);
  await firstOf([socket, 'close']);
  return connection?.user !== undefined;
}

async function handOver(connection: Connection, options: SshOptions): Promise<void> {
  const { socket } = connection;
  const { legacyAlgorithms, keepAliveMs = NEVER_MS } = options;
  const keys = await hostKeysOffered(socket, options.hostKeys);
  if (socket.destroyed) return;
  const settings = {
    hostKeys: keys.map((key) => ({ key })),
    algorithms: algorithmsOffered(legacyAlgorithms),
    ident: SOFTWARE,
    keepaliveInterval: keepAliveMs,
  };
  // A server for each socket, since ssh2 does not tell which socket a client came from.
  new ssh2.Server(settings, (client) => serveClient(client, connection, options)).injectSocket(
    alreadyIdentified(withoutEnd(socket.setMaxListeners(0))),
  );
  socket.on('data', () => connection.checkVolume());
  socket.once('end', () => connection.user === undefined && socket.destroySoon());
  socket.resume();
}

function serveClient(client: ssh2.Connection, connection: Connection, options: SshOptions): void {
  const { sessions, users } = options;
  const links = new Set<Link>();
  const channels = new Set<ServerChannel>();
  connection.socket.once('end', () => void answerAndHangUp([...channels], connection.socket));
  handleLogin(client, connection, users, options.isLocal);
  // After an error ssh2 only half closes the socket, which a peer that has gone never completes.
  client.on('error', ({ message }) => connection.drop(message));
  // ssh2 refuses every kind of channel and request that has no listener.
  client.on('session', (acceptSession) => {
    const session = acceptSession();
    let isTaken = false;
    const terminal = new RemoteTerminal(session);
    const take = (accept: () => ServerChannel, reject: (() => void) | undefined) => {
      if (isTaken || sessions.isFull) return void reject?.();
      isTaken = true;
      const release = (graceMs?: number) => {
        if (links.delete(link) && links.size === 0) connection.becameIdle(graceMs);
      };
      const channel = accept();
      channels.add(channel);
      const link = channelLink(channel, session, connection, () => release(LINGER_MS));
      links.add(link);
      void link.closed.then(() => {
        channels.delete(channel);
        release();
      });
      return { channel, link };
    };
    session.on('subsystem', (accept, reject: (() => void) | undefined, { name }) => {
      const taken = name === 'netconf' ? take(accept, reject) : reject?.();
      if (taken) sessions.open(taken.link);
    });
    const openShell = (
      accept: () => ServerChannel,
      reject?: () => void,
      exec?: { command: string },
    ) => {
      const taken = take(accept, reject);
      if (taken) void serveShell(options, taken.channel, taken.link, terminal, exec?.command);
    };
    session.on('shell', openShell).on('exec', openShell);
  });
}

/** The client has closed its half of TCP, which is the end of every channel's input. */
async function answerAndHangUp(channels: readonly ServerChannel[], socket: Socket): Promise<void> {
  const answered = channels.map(async (channel) => {
    channel.push(null);
    // What waits for a larger window will never be sent.
    if (channel.writableFinished || channel.writableLength > 0) return;
    await firstOf([channel, 'finish'], [channel, WINDOW_USED_UP], [socket, 'close']);
  });
  await Promise.all(answered);
  socket.destroySoon();
}

function channelLink(
  channel: ServerChannel,
  session: ssh2.Session,
  connection: Connection,
  onAbort: () => void,
): Link {
  const { socket, user = '', sourceHost } = connection;
  // The channel's own close waits until all its input has been read.
  const closings = [
    [session, 'close'],
    [socket, 'close'],
  ] as const;
  const drained = (full: ServerChannel | Socket) => firstOf([full, 'drain'], ...closings);
  channel.on('error', () => undefined);
  return {
    transport: 'netconf-ssh',
    user,
    sourceHost,
    helloDeadline: connection.sessionOpened(),
    input: channel,
    closed: firstOf(...closings),
    write(text) {
      // ssh2 writes a packet in several parts; corked, they make one system call and one segment.
      socket.cork();
      channel.write(text);
      socket.uncork();
      if (channel.writableLength > 0) {
        // The client's window is used up. The channel would queue 2 MB, to encrypt in one go later.
        channel.write('', () => channel.emit('drain'));
        channel.emit(WINDOW_USED_UP);
        return drained(channel);
      }
      // ssh2 heeds the client's window alone, which may be 4 GB.
      return socket.writableNeedDrain ? drained(socket) : undefined;
    },
    end() {
      channel.exit(0);
      channel.end();
    },
    abort(cause) {
      if (channel.stderr.writable) channel.stderr.write(`${SOFTWARE}: ${cause}\n`);
      channel.exit(1);
      channel.destroy();
      onAbort();
    },
  };
}

/** SSH_MSG_DISCONNECT (RFC 4253 11.1) is allowed before the key exchange, and clients print it. */
function refuse(socket: Socket): void {
  const [disconnect, tooManyConnections] = [1, 12];
  const text = 'Too many connections: the limit "connections" is reached.';
  const payloadLength = 1 + 4 + 4 + text.length + 4;
  const padding = 4 + (-(5 + payloadLength + 4) & 7);
  const packet = Buffer.alloc(5 + payloadLength + padding);
  packet.writeUInt32BE(packet.length - 4);
  packet.set([padding, disconnect], 4);
  packet.writeUInt32BE(tooManyConnections, 6);
  packet.writeUInt32BE(text.length, 10);
  packet.write(text, 14);
  socket.resume().end(Buffer.concat([Buffer.from(IDENTIFICATION), packet]));
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}
