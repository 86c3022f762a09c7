import { SetupError } from '../../datastore/setup-error.js';

/** Words the errors of listening, or passes on any other. */
export function explainListenError(error: unknown, flag: string): never {
  const { code, address, port, syscall } = error as NodeJS.ErrnoException & {
    address?: string;
    port?: number;
  };
  if (syscall !== 'listen' && syscall !== 'getaddrinfo') throw error;
  if (code === 'EADDRINUSE') {
    throw new SetupError(
      `Port ${port} on ${address} is in use: stop what uses it, or change ${flag}.`,
    );
  }
  if (code === 'EACCES') {
    throw new SetupError(
      `Port ${port} needs root or CAP_NET_BIND_SERVICE: grant it, or set ${flag} above 1023.`,
    );
  }
  throw new SetupError(
    `The address to listen on is not one of this machine's (${code}): change --listen.`,
  );
}
