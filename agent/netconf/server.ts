import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import type { AgentServices } from '../serving/services.js';
import { registerMonitoring } from './monitoring.js';
import { offerKillSession } from './operations/termination.js';
import { Sessions } from './sessions.js';
import { callHome, parseCallHome } from './transport/call-home.js';
import { Connections } from './transport/connections.js';
import { loadHostKeys, publicLineOf } from './transport/host-key.js';
import { serveSsh } from './transport/ssh.js';
import { createTlsServer } from './transport/tls.js';

/** RFC 8071 4.1, S7. */
const CALL_HOME_KEEP_ALIVE_MS = 30_000;

/** A port of zero is any that is free. */
export interface NetconfOptions {
  readonly listen: string;
  readonly port: number;
  readonly tlsPort?: number;
  /** Each as `HOST[:PORT]`. */
  readonly callHome?: readonly string[];
  readonly legacyAlgorithms?: boolean;
}

export interface NetconfServer {
  readonly port: number;
  readonly tlsPort?: number;
  readonly hostKey: string;
  /** Resolves once every session has ended. */
  close(): Promise<void>;
}

/** Resolves once it listens. A bad option is a SetupError, and a port that is taken Node's error. */
export async function startNetconf(
  services: AgentServices,
  options: NetconfOptions,
): Promise<NetconfServer> {
  const { users, tls, limits, log } = services;
  const homes = (options.callHome ?? []).map(parseCallHome);
  const sessions = new Sessions(services);
  const connections = new Connections(limits, log, services.logins);
  const common = { users, connections, sessions };
  const ssh = {
    ...common,
    hostKeys: loadHostKeys(services.stateDir, log),
    legacyAlgorithms: options.legacyAlgorithms,
  };
  const sshServer = createServer((socket) => void serveSsh(socket, ssh));
  const tlsServer = options.tlsPort === undefined ? undefined : createTlsServer({ ...common, tls });

  const stopping = new AbortController();
  const stopMonitoring = registerMonitoring(services, sessions);
  const stopOffering = offerKillSession(services, sessions);
  const stopWatching = users.onRevoked((user) => {
    for (const session of sessions.all.filter(({ identity }) => identity.user === user)) {
      void session.abort('other', 'The user was changed or removed.');
    }
    connections.closeWhere((connection) => connection.user === user);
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
    const serve = (socket: Socket) =>
      serveSsh(socket, { ...ssh, keepAliveMs: CALL_HOME_KEEP_ALIVE_MS });
    for (const home of homes) void callHome(home, { serve, log, signal: stopping.signal });
    return { port, tlsPort, hostKey: publicLineOf(ssh.hostKeys.main), close };
  } catch (error) {
    await close();
    throw error;
  }
}
