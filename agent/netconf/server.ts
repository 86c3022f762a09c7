import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { DROPPED } from '../serving/interference.js';
import type { AgentServices } from '../serving/services.js';
import { registerMonitoring } from './monitoring.js';
import type { OpenSession } from './open-session.js';
import { offerKillSession } from './operations/termination.js';
import { Sessions } from './sessions.js';
import {
  callHome,
  type CallHomeClient,
  type CallHomeProtocol,
  dial,
  parseCallHome,
} from './transport/call-home.js';
import { Connections, type SessionHost } from './transport/connections.js';
import { type HostKeys, loadHostKeys, publicLineOf } from './transport/host-key.js';
import { listenLocally } from './transport/local-socket.js';
import { serveSsh } from './transport/ssh.js';
import { checkClientCa, createTlsServer, serveTls } from './transport/tls.js';

/** RFC 8071 4.1, S7. */
const CALL_HOME_KEEP_ALIVE_MS = 30_000;

/** A port of zero is any that is free. */
export interface NetconfOptions {
  readonly listen: string;
  readonly port: number;
  readonly tlsPort?: number;
  /** Each as `HOST[:PORT]`. */
  readonly callHome?: readonly string[];
  readonly callHomeTls?: readonly string[];
  readonly legacyAlgorithms?: boolean;
  /** By default, those in the state directory. */
  readonly hostKeys?: HostKeys;
}

export interface NetconfServer {
  readonly port: number;
  readonly tlsPort?: number;
  readonly hostKey: string;
  /** Calls a client once. Resolves when its first session has exchanged hellos. */
  readonly call: (
    client: CallHomeClient & { readonly protocol: CallHomeProtocol },
    signal: AbortSignal,
  ) => Promise<{ session: OpenSession; hangUp: () => void }>;
  /** Resolves once every session has ended. */
  close(): Promise<void>;
}

/** Resolves once it listens. A bad option is a SetupError, and a port that is taken Node's error. */
export async function startNetconf(
  services: AgentServices,
  options: NetconfOptions,
): Promise<NetconfServer> {
  const { users, tls, limits, log } = services;
  const homesOver = (protocol: CallHomeProtocol, texts: readonly string[] = []) =>
    texts.map((text) => ({ protocol, ...parseCallHome(text, protocol) }));
  const homes = [...homesOver('ssh', options.callHome), ...homesOver('tls', options.callHomeTls)];
  if (options.tlsPort !== undefined) checkClientCa(tls, '--netconf-tls-port');
  if (options.callHomeTls?.length) checkClientCa(tls, '--call-home-tls');
  const sessions = new Sessions(services);
  const connections = new Connections(limits, log, services.logins);
  const common = { users, connections, sessions };
  const ssh = {
    ...common,
    services,
    hostKeys: options.hostKeys ?? loadHostKeys(services.stateDir, log),
    legacyAlgorithms: options.legacyAlgorithms,
  };
  const sshServer = createServer((socket) => void serveSsh(socket, ssh));
  const tlsServer = options.tlsPort === undefined ? undefined : createTlsServer({ ...common, tls });
  if (tlsServer) tls.keepCurrent(tlsServer);

  const serveCall = (socket: Socket, protocol: CallHomeProtocol, host: SessionHost = sessions) =>
    protocol === 'tls'
      ? serveTls(socket, { ...common, tls, sessions: host })
      : serveSsh(socket, { ...ssh, sessions: host, keepAliveMs: CALL_HOME_KEEP_ALIVE_MS });

  const call: NetconfServer['call'] = async (client, signal) => {
    const socket = await dial(client, signal);
    const hangUp = () => socket.destroySoon();
    signal.addEventListener('abort', hangUp);
    return new Promise<OpenSession>((greeted, fail) => {
      const host: SessionHost = {
        get isFull() {
          return sessions.isFull;
        },
        open: (link) => sessions.open(link, greeted),
      };
      void serveCall(socket, client.protocol, host).then((hasLoggedIn) =>
        fail(new Error(`The client ${hasLoggedIn ? 'opened no session' : 'did not log in'}.`)),
      );
    })
      .then((session) => ({ session, hangUp }))
      .finally(() => signal.removeEventListener('abort', hangUp));
  };

  const stopping = new AbortController();
  const stopMonitoring = registerMonitoring(services, sessions);
  const stopOffering = offerKillSession(services, sessions);
  const stopWatching = users.onRevoked((user) => {
    for (const session of sessions.all.filter(({ identity }) => identity.user === user)) {
      void session.abort('other', 'The user was changed or removed.');
    }
    connections.closeWhere((connection) => connection.user === user);
  });

  services.interference?.watch({
    ids: () => sessions.all.map(({ identity }) => identity.id),
    drop(id) {
      const chosen = sessions.all.filter(({ identity }) => identity.id === (id ?? identity.id));
      for (const session of chosen) void session.abort('dropped', DROPPED);
    },
  });

  async function close(): Promise<void> {
    stopping.abort();
    sshServer.close();
    tlsServer?.close();
    const endings = sessions.all.map((session) => session.abort('other', 'The agent is stopping.'));
    connections.closeWhere(() => true);
    await Promise.all(endings);
    stopWatching();
    stopOffering();
    stopMonitoring();
  }

  async function listen(server: Server, port: number | undefined): Promise<number> {
    await once(server.listen(port, options.listen), 'listening');
    server.on('error', ({ message }) => log.error({ reason: message }, 'cannot accept a client'));
    return (server.address() as AddressInfo).port;
  }

  try {
    const port = await listen(sshServer, options.port);
    const tlsPort = tlsServer && (await listen(tlsServer, options.tlsPort));
    const serveLocally = (socket: Socket) => void serveSsh(socket, { ...ssh, isLocal: true });
    const stopLocally = await listenLocally(services.stateDir, serveLocally, log);
    stopping.signal.addEventListener('abort', stopLocally);
    for (const home of homes) {
      const serve = (socket: Socket) => serveCall(socket, home.protocol);
      void callHome(home, { serve, log, signal: stopping.signal });
    }
    return { port, tlsPort, hostKey: publicLineOf(ssh.hostKeys.main), call, close };
  } catch (error) {
    await close();
    throw error;
  }
}
