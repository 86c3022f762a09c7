// Where Node's HTTP server, left to itself, loses valid requests on a persistent connection.
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Server } from 'node:https';
import type { Socket } from 'node:net';

export interface RequestHandlers {
  readonly serve: RequestListener;
  /** Answers what is not HTTP and ends the connection. No reply is owed to a complete request. */
  readonly refuse: (error: NodeJS.ErrnoException, socket: Socket) => void;
}

export function serveEveryRequest(server: Server, { serve, refuse }: RequestHandlers): void {
  const unanswered = new WeakMap<Socket, Set<ServerResponse>>();
  const refused = new WeakSet<Socket>();

  // The parser pauses while a reply drains. If it reads from TLS directly, it is still fed the
  // records that have been decrypted, and fails with HPE_PAUSED. A listener puts the stream between.
  server.on('secureConnection', (socket) => socket.on('data', () => {}));

  // RFC 9112 9.6: a client that has closed its half may still read. Node would close the other.
  Object.assign(server, { httpAllowHalfOpen: true });
  server.on('secureConnection', (socket) => (socket.allowHalfOpen = true));

  function inTurn(request: IncomingMessage, response: ServerResponse): void {
    const replies = unanswered.get(request.socket) ?? new Set();
    unanswered.set(request.socket, replies.add(response));
    response.once('close', () => replies.delete(response));
    // RFC 7230 6.3.2: a pipelined request must see what those before it did.
    if (response.socket) serve(request, response);
    else response.once('socket', () => process.nextTick(serve, request, response));
  }
  server.on('request', inTurn);
  // Otherwise Node would invite the body before the client has logged in.
  server.on('checkContinue', inTurn);

  server.on('clientError', (error, socket: Socket) => {
    if (refused.has(socket)) return;
    refused.add(socket);
    const owed = [...(unanswered.get(socket) ?? [])].findLast(({ req }) => req.complete);
    if (owed && socket.writable) owed.once('close', () => setImmediate(refuse, error, socket));
    else refuse(error, socket);
  });

  // Timers run before sockets are read, so a busy agent finds idle what has long been waiting.
  server.on('timeout', (socket: Socket) => {
    const { bytesRead } = socket;
    setImmediate(() => socket.bytesRead === bytesRead && socket.destroy());
  });
}
