import { once } from 'node:events';
import { IncomingMessage, ServerResponse } from 'node:http';
import { createServer, type Server } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import type { Express } from 'express';
import type { AgentServices } from '../serving/services.js';
import { createApp } from './app.js';
import { Connections } from './connections.js';
import { serveEveryRequest } from './kept-connections.js';
import { malformedRequestReply } from './malformed-request.js';
import { registerRestconfMetrics } from './metrics.js';
import { registerMonitoring } from './monitoring.js';
import { dropStalledReaders } from './stalled-readers.js';
import { boundPipelining } from './pipelining.js';

export interface RestconfOptions {
  readonly listen: string;
  /** Zero takes any free port. */
  readonly port: number;
}

export interface RestconfServer {
  readonly port: number;
  close(): Promise<void>;
}

/** RESTCONF (RFC 8040) over HTTPS. Resolves once it accepts connections. */
export async function startRestconf(
  services: AgentServices,
  { listen, port }: RestconfOptions,
): Promise<RestconfServer> {
  const { log, users, subscriptions } = services;
  const connections = new Connections(services.limits);
  const app = createApp(services, connections);
  const server = createHttpsServer(services, app);
  services.tls.keepCurrent(server);
  connections.watch(server);
  boundPipelining(server);
  dropStalledReaders(server, services.limits['hello-seconds'], log);
  registerRestconfMetrics(services.metrics, server, connections);
  serveEveryRequest(server, {
    serve: app,
    refuse(error, socket) {
      log.debug({ sourceHost: socket.remoteAddress, reason: error.code }, 'HTTP connection failed');
      if (socket.writable && !connections.isReplying(socket)) {
        socket.write(malformedRequestReply(services.schema, error));
      }
      socket.destroy();
    },
  });
  server.on('tlsClientError', (error: NodeJS.ErrnoException, socket: Socket) => {
    log.debug({ sourceHost: socket.remoteAddress, reason: error.code }, 'TLS handshake failed');
  });
  await once(server.listen(port, listen), 'listening');
  server.on('error', (error) => log.error({ err: error }, 'cannot accept a RESTCONF connection'));

  const stopMonitoring = registerMonitoring(services);
  const stopWatchingUsers = users.onRevoked((name) => {
    connections.dropUser(name);
    subscriptions.cancelWhere(({ protocol, user }) => protocol === 'restconf' && user === name);
  });
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      stopMonitoring();
      stopWatchingUsers();
      subscriptions.cancelWhere(({ protocol }) => protocol === 'restconf');
      await connections.close(server);
    },
  };
}

function createHttpsServer({ tls, limits }: AgentServices, app: Express): Server {
  const patience = Math.ceil(limits['hello-seconds'] * 1000);
  return createServer({
    ...tls.serverOptions,
    ...messageClassesFor(app),
    handshakeTimeout: patience,
    headersTimeout: patience,
    connectionsCheckingInterval: Math.min(patience, 1000),
    // A large body may take any time, as long as it keeps coming.
    requestTimeout: 0,
    keepAliveTimeout: patience,
    // TCP keep-alive finds the subscribers that have vanished.
    keepAlive: true,
    keepAliveInitialDelay: 60_000,
    noDelay: true,
  });
}

/** Express changes the prototype of each message, which slows V8, unless it has the right one. */
function messageClassesFor(app: Express) {
  class Request extends IncomingMessage {}
  class Response<R extends IncomingMessage> extends ServerResponse<R> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
  app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
  return { IncomingMessage: Request, ServerResponse: Response };
}
