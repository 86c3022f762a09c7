import { valueIn } from '../../datastore/tree/named-child.js';
import type { Branch } from '../../yang/data/tree.js';
import type { NetconfServer } from '../netconf/server.js';
import { CALL_HOME_PORTS, type CallHomeProtocol } from '../netconf/transport/call-home.js';
import type { AgentServices } from '../serving/services.js';
import type { Destination, ReceiverTransport } from './transport.js';

function clientOf({ subscription, receiver }: Destination) {
  const settings = valueIn<Branch>(receiver, 'call-home');
  const protocol = valueIn<CallHomeProtocol>(settings, 'protocol') ?? 'ssh';
  return {
    protocol,
    host: valueIn<string>(settings, 'host') ?? '',
    port: valueIn<number>(settings, 'port') ?? CALL_HOME_PORTS[protocol],
    localAddress: valueIn<string>(subscription, 'source-address'),
  };
}

/** The client gets the notifications in its first session, in which it may also send requests. */
export function callHomeTransport(
  { tls }: AgentServices,
  netconf: Promise<NetconfServer>,
): ReceiverTransport {
  return {
    faultOf: (destination) =>
      clientOf(destination).protocol === 'tls' && !tls.clients
        ? 'It would log in with a certificate, so the agent needs --client-ca.'
        : undefined,

    async connect(destination, signal) {
      const { session, hangUp } = await (await netconf).call(clientOf(destination), signal);
      return {
        session: session.identity,
        encoding: 'xml',
        send: (text) => session.notify(text),
        close: hangUp,
      };
    },
  };
}
