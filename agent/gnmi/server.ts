// gNMI 0.10. Numbers of sections in this folder are those of its specification.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createServer } from 'node:tls';
import {
  type handleBidiStreamingCall,
  type handleUnaryCall,
  type Metadata,
  Server,
  ServerCredentials,
  type UntypedHandleCall,
} from '@grpc/grpc-js';
import type { AgentServices } from '../serving/services.js';
import { admitting } from './admission.js';
import type { Call } from './call.js';
import { capabilities } from './capabilities.js';
import { Connections } from './connections.js';
import { statusOf } from './errors.js';
import { get } from './get.js';
import { decode, encoderOf, type Requests } from './messages.js';
import { set } from './set.js';
import { subscribe } from './subscribe.js';

export interface GnmiServer {
  readonly port: number;
  close(): Promise<void>;
}

const MOST_RPCS_PER_CONNECTION = 1024;
/** A compressed message is not paid for until it is whole. */
const LARGEST_SHARE_OF_BUDGET = 1 / 8;

/** Resolves once it accepts connections. A port of zero is any that is free. */
export async function startGnmi(
  services: AgentServices,
  listen: string,
  port: number,
): Promise<GnmiServer> {
  const { tls, limits, users, log } = services;
  const connections = new Connections();
  const grpc = grpcServer(services, connections);
  // TLS is ours, so that certificates are judged and renewed as for the other protocols.
  const injector = grpc.createConnectionInjector(ServerCredentials.createInsecure());
  const patience = Math.ceil(limits['hello-seconds'] * 1000);
  const options = { ...tls.serverOptions, ALPNProtocols: ['h2'], handshakeTimeout: patience };
  const server = createServer(options, (socket) => {
    connections.add(socket, patience);
    injector.injectConnection(socket);
  });
  server.maxConnections = limits.connections;
  server.on('tlsClientError', (_, socket) => socket.destroy());
  tls.keepCurrent(server);
  await once(server.listen(port, listen), 'listening');
  server.on('error', (error: Error) =>
    log.error({ err: error }, 'cannot accept a gNMI connection'),
  );

  const stopWatching = users.onRevoked((user) => connections.drop(user));
  services.interference?.watch({ ids: () => [], drop: (id) => id ?? connections.drop() });
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      stopWatching();
      server.close();
      grpc.forceShutdown();
      connections.drop();
      return Promise.resolve();
    },
  };
}

function grpcServer(services: AgentServices, connections: Connections): Server {
  const { limits, memory, log } = services;
  const calls = new WeakMap<Metadata, Call>();
  const largest = Math.min(limits['message-bytes'], memory.capacity * LARGEST_SHARE_OF_BUDGET);
  const server = new Server({
    'grpc.enable_channelz': 0,
    'grpc.max_concurrent_streams': MOST_RPCS_PER_CONNECTION,
    'grpc.max_receive_message_length': Math.floor(largest),
    interceptors: [admitting(services, connections, calls)],
  });
  const unary =
    <Name extends keyof Requests>(
      name: Name,
      answer: (call: Call, request: Requests[Name]) => object | Promise<object>,
    ): handleUnaryCall<Buffer, object> =>
    ({ metadata, request }, reply) => {
      const call = calls.get(metadata) as Call;
      Promise.resolve()
        .then(() => answer(call, decode(name, request, call.admission)))
        .then(
          (response) => reply(null, response),
          (error: unknown) => reply(statusOf(error, log)),
        );
    };
  const streaming: handleBidiStreamingCall<Buffer, object> = (stream) => {
    subscribe(calls.get(stream.metadata) as Call, stream).then(
      () => stream.end(),
      (error: unknown) => stream.cancelled || stream.emit('error', statusOf(error, log)),
    );
  };
  // A handler decodes its request itself, once it is known who pays for that.
  const offer = (rpc: string, response: string, kind: string, handler: UntypedHandleCall) =>
    server.register(`/gnmi.gNMI/${rpc}`, handler, encoderOf(response), (bytes) => bytes, kind);
  offer('Capabilities', 'CapabilityResponse', 'unary', unary('CapabilityRequest', capabilities));
  offer('Get', 'GetResponse', 'unary', unary('GetRequest', get));
  offer('Set', 'SetResponse', 'unary', unary('SetRequest', set));
  offer('Subscribe', 'SubscribeResponse', 'bidi', streaming);
  return server;
}
