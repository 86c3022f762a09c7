// 3.1: nothing of a request is read before its user has logged in, and then it is paid for as it comes.
import type { Readable } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import {
  type Metadata,
  ServerInterceptingCall,
  type ServerInterceptingCallInterface,
  type ServerInterceptor,
  status,
} from '@grpc/grpc-js';
import { Admission } from '../serving/admission.js';
import { DROPPED } from '../serving/interference.js';
import type { AgentServices } from '../serving/services.js';
import { TlsLogin } from '../serving/tls-login.js';
import type { Call } from './call.js';
import type { Connections } from './connections.js';
import { GnmiError, statusOf } from './errors.js';

/** A frame is held as it came, and joined with the others. */
const COPIES_OF_A_FRAME = 2;
const SMALLEST_FRAME_PAID = 16;

const unauthenticated = (message: string) => new GnmiError(status.UNAUTHENTICATED, message);

function credentialsIn(metadata: Metadata) {
  const [name, password] = ['username', 'password'].map((key) => metadata.get(key)[0]?.toString());
  return name === undefined || password === undefined ? undefined : { name, password };
}

/** `calls` gets each call that is let in, by the metadata that its handler is given. */
export function admitting(
  services: AgentServices,
  connections: Connections,
  calls: WeakMap<Metadata, Call>,
): ServerInterceptor {
  const login = new TlsLogin(services, {
    protocol: 'gnmi',
    advice: 'Log in with the metadata "username" and "password", or with a client certificate.',
    refusal: unauthenticated,
  });

  async function admit(
    base: ServerInterceptingCallInterface,
    metadata: Metadata,
    rpc: string,
  ): Promise<Call> {
    const socket: TLSSocket | undefined = connections.find(base.getConnectionInfo());
    if (!socket) throw unauthenticated('The connection has ended.');
    const session = await login.sessionFor(socket, credentialsIn(metadata));
    connections.loggedIn(socket, session.user);
    if ((await services.interference?.admits(rpc)) === false) {
      socket.destroy();
      throw new GnmiError(status.UNAVAILABLE, DROPPED);
    }
    return { services, session, admission: new Admission(services, session) };
  }

  return ({ path }, base) => {
    const refuse = (error: unknown) => base.sendStatus(statusOf(error, services.log));
    let call: Call | undefined;
    let isOver = false;
    const pay = ({ admission }: Call) => {
      let received = 0;
      admission.begin();
      // gRPC tells of a message only once it has all of it, and has no other way to its frames.
      (base as unknown as { stream: Readable }).stream.on('data', ({ length }: Buffer) => {
        try {
          // Polls, of which there can be any number, are smaller.
          if (length >= SMALLEST_FRAME_PAID) admission.charge(COPIES_OF_A_FRAME * length);
          if (path.endsWith('/Set')) admission.checkWrite([], (received += length));
        } catch (error) {
          refuse(error);
        }
      });
    };
    return new ServerInterceptingCall(base, {
      start: (next) =>
        next({
          onReceiveMetadata(metadata, proceed) {
            admit(base, metadata, path.slice(path.lastIndexOf('/') + 1))
              .then((admitted) => {
                if (isOver) return;
                calls.set(metadata, (call = admitted));
                pay(admitted);
                proceed(metadata);
              })
              .catch(refuse);
          },
          // It is called however the RPC ends.
          onCancel() {
            isOver = true;
            call?.admission.release();
          },
        }),
    });
  };
}
